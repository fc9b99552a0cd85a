package flow

import (
	"os"

	"suq/sutrace"
)

// A Cut says how a program's input may be cut into shards that run apart. The zero
// Cut says that it may not.
type Cut struct {
	// By is "trace", or the header word that the traces of a gather or line share.
	By string `json:"by,omitempty"`

	// With By "trace", Step and Overlap describe sliding ensembles: one of Step+Overlap
	// traces starts every Step traces of a line, for as long as they fit. Line is the
	// header word that a line shares; empty if the stream is one line; or "auto" for
	// the word that the first traces suggest, which each shard then gets as linekey=.
	Step    int    `json:"step,omitempty"`
	Overlap int    `json:"overlap,omitempty"`
	Line    string `json:"line,omitempty"`

	Keeps      bool `json:"keeps,omitempty"`      // one trace comes out for each that goes in, with its header
	Sum        bool `json:"sum,omitempty"`        // the shards' outputs are added, not joined
	Unnumbered bool `json:"unnumbered,omitempty"` // the result does not depend on firsttrace=
}

// WholeVariable is the environment variable in which suqflow names the file that stdin
// is a shard of. Choices that a program makes from the first traces, such as the header
// words that give a place, are then made from that file's, and so alike in every shard.
const WholeVariable = "SUQ_WHOLE"

// peekAtWhole returns the first traces of the file that stdin is a shard of, if it is one.
func peekAtWhole(opt sutrace.Options) ([]sutrace.Trace, error) {
	name := os.Getenv(WholeVariable)
	if name == "" {
		return nil, nil
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	opt.Skipped = 0
	whole, err := sutrace.NewReader(file, opt)
	if err != nil {
		return nil, named(name, err)
	}
	return whole.Peek(), nil
}
