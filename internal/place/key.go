package place

import (
	"math"

	"suq/internal/table"
	"suq/sutrace"
)

// A Point is a place in the units of its Key. Y is zero for a key of one word.
type Point struct{ X, Y float64 }

func (p Point) minus(q Point) Point   { return Point{p.X - q.X, p.Y - q.Y} }
func (p Point) dot(q Point) float64   { return p.X*q.X + p.Y*q.Y }
func (p Point) cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }
func (p Point) length() float64       { return math.Hypot(p.X, p.Y) }

// Valid is false for a point that a key could not read.
func (p Point) Valid() bool { return !math.IsNaN(p.X+p.Y) && !math.IsInf(p.X+p.Y, 0) }

var nowhere = Point{math.NaN(), math.NaN()}

type keyKind int

const (
	onePlace keyKind = iota
	lines
	centre
	midpoint
	word
	number
)

// A Key is a way to read a place from a header. The zero Key puts all traces at one place.
type Key struct {
	kind keyKind
	word sutrace.Word
}

// The keys that [Choose] tries.
var (
	Lines    = Key{kind: lines}    // inline and crossline
	Centre   = Key{kind: centre}   // SEG-Y's CDP coordinates
	Midpoint = Key{kind: midpoint} // of source and receiver
	CDP      = ByWord(sutrace.CDP)
	Number   = Key{kind: number} // position in the stream
)

// ByWord returns the key that reads one header word, with its scalar.
func ByWord(w sutrace.Word) Key { return Key{word, w} }

func (k Key) String() string {
	return [...]string{"nothing (one place)", "iline and xline", "cdpx and cdpy", "the midpoint", k.word.String(), "the trace's number"}[k.kind]
}

// Of returns the place of a trace of the data.
func (k Key) Of(t *sutrace.Trace) Point {
	switch k.kind {
	case lines:
		return Point{t.Get(sutrace.Iline), t.Get(sutrace.Xline)}
	case centre:
		if t.Kind() != sutrace.SEGY {
			return nowhere
		}
		return Point{t.Scaled(sutrace.CDPX), t.Scaled(sutrace.CDPY)}
	case midpoint:
		x, y := t.Midpoint()
		return Point{x, y}
	case word:
		return Point{X: t.Scaled(k.word)}
	case number:
		return Point{X: float64(t.Number)}
	}
	return Point{}
}

// Described returns the place that a Q or velocity trace describes. It differs from
// Of for the key Number alone: the number is that of the data trace it was made from.
func (k Key) Described(t *sutrace.Trace) Point {
	switch {
	case k.kind != number:
		return k.Of(t)
	case stamped(&t.Header):
		return Point{X: t.Get(stampHigh)*65536 + t.Get(stampLow)}
	case t.Get(sutrace.Tracl) > 0:
		return Point{X: t.Get(sutrace.Tracl)}
	}
	return k.Of(t)
}

// OfRow returns the place of a table's row.
func (k Key) OfRow(p table.Place) Point {
	switch {
	case k.kind == onePlace:
		return Point{}
	case k == Lines:
		return pair(p.Iline, p.Xline)
	case k == Centre, k == Midpoint:
		return pair(p.X, p.Y)
	case k == CDP:
		return Point{X: p.CDP}
	case k == Number, k.word == sutrace.Tracl:
		return Point{X: p.Trace}
	case k.word == sutrace.Iline:
		return Point{X: p.Iline}
	case k.word == sutrace.Xline:
		return Point{X: p.Xline}
	case k.word == sutrace.CDPX, k.word == sutrace.Sx, k.word == sutrace.Gx:
		return Point{X: p.X}
	case k.word == sutrace.CDPY, k.word == sutrace.Sy, k.word == sutrace.Gy:
		return Point{X: p.Y}
	}
	return nowhere
}

// pair takes a column that is left out for zero, as a header would hold it.
func pair(x, y float64) Point {
	switch {
	case math.IsNaN(y):
		return Point{X: x}
	case math.IsNaN(x):
		return Point{Y: y}
	}
	return Point{x, y}
}

// A trace that stands for another keeps that one's number in bytes 233 to 238, which
// both formats leave unassigned, unless tracl already says it.
var (
	stampHigh, _ = sutrace.Lookup("unass1")
	stampLow, _  = sutrace.Lookup("unass2")
	stampMark, _ = sutrace.Lookup("unass3")
)

const stampValue = 0x4e4e // "NN" in either byte order

func stamped(h *sutrace.Header) bool { return h.Int(stampMark) == stampValue }

// Stamp makes a trace's header remember its Number, for [Key.Described].
func Stamp(t *sutrace.Trace) {
	if t.Number <= 0 || t.Int(sutrace.Tracl) == t.Number && !stamped(&t.Header) {
		return
	}
	t.SetInt(stampHigh, t.Number>>16)
	t.SetInt(stampLow, t.Number&0xffff)
	t.SetInt(stampMark, stampValue)
}
