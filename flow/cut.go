package flow

// A Cut says how a program's input may be cut into shards that run apart. The zero
// Cut says that it may not.
type Cut struct {
	By         string `json:"by,omitempty"`         // "trace", or the header word that a gather or line shares
	Line       string `json:"line,omitempty"`       // the header word at whose change Step starts again
	Step       int    `json:"step,omitempty"`       // shards start at multiples of this many of By
	Overlap    int    `json:"overlap,omitempty"`    // how many more of By a shard needs past its end
	Keeps      bool   `json:"keeps,omitempty"`      // one trace comes out for each that goes in
	Sum        bool   `json:"sum,omitempty"`        // the shards' outputs are added, not joined
	Unnumbered bool   `json:"unnumbered,omitempty"` // the result does not depend on firsttrace=
}
