package flow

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
