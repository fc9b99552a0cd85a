package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"suq/flow"
	"suq/internal/place"
	"suq/sutrace"
)

// A finder picks the sites of at= out of a stream. It holds only the traces that may be
// near one: half a width behind, and those of sites not yet complete.
type finder struct {
	in     flow.Traces
	reach  int // traces on each side of a place
	key    place.Key
	line   sutrace.Word
	byLine bool
	wanted map[place.Point]bool // X by key, and Y the iline if byLine

	behind    []*sutrace.Trace
	shared    int    // the Number of the last trace that a site holds
	open      []site // oldest first
	complete  int    // of those
	low, high float64
	err       error // that ended the stream
}

func (c places) newFinder(in stream) *finder {
	f := &finder{in: in, reach: c.width.Value / 2, byLine: c.atLine.Given(), wanted: map[place.Point]bool{}}
	f.low, f.high = math.Inf(1), math.Inf(-1)
	var first []*sutrace.Trace
	for i := range in.Peek() {
		first = append(first, &in.Peek()[i])
	}
	if f.line = c.sliding().Line; c.lineKey.Value == "" {
		f.line = flow.FindGrid(first).Line
	}
	switch cdp := first[0].Get(sutrace.CDP); {
	case c.key.Given():
		f.key = place.ByWord(c.key.Value)
	case f.byLine:
		f.key = place.ByWord(sutrace.Xline)
	case slices.ContainsFunc(first, func(t *sutrace.Trace) bool { return t.Get(sutrace.CDP) != cdp }), len(first) == 1 && cdp != 0:
		f.key = place.CDP
	default:
		f.key = place.Number
	}
	for i, x := range c.at.Value {
		p := place.Point{X: x}
		if f.byLine {
			p.Y = c.atLine.Value[i%len(c.atLine.Value)]
		}
		f.wanted[p] = true
	}
	return f
}

// next returns a site once its last trace has come.
func (f *finder) next() (site, error) {
	for f.complete == 0 && f.err == nil {
		var t *sutrace.Trace
		if t, f.err = f.in.Next(); f.err == nil {
			f.add(t)
		} else if errors.Is(f.err, io.EOF) {
			f.complete = len(f.open)
		}
	}
	if f.complete == 0 {
		return site{}, f.ending()
	}
	s := f.open[0]
	f.open, f.complete = slices.Delete(f.open, 0, 1), f.complete-1
	return s, nil
}

func (f *finder) add(t *sutrace.Trace) {
	if n := len(f.behind); n > 0 && f.line != (sutrace.Word{}) && t.Get(f.line) != f.behind[n-1].Get(f.line) {
		f.behind, f.complete = f.behind[:0], len(f.open)
	}
	kept := new(sutrace.Trace)
	if len(f.behind) > f.reach {
		if f.behind[0].Number > f.shared {
			kept = f.behind[0]
		}
		f.behind = slices.Delete(f.behind, 0, 1)
	}
	kept.CopyFrom(t)

	p := f.key.Of(t)
	if f.low, f.high = min(f.low, p.X), max(f.high, p.X); f.byLine {
		p.Y = t.Get(sutrace.Iline)
	}
	if f.wanted[p] {
		delete(f.wanted, p)
		f.open = append(f.open, site{slices.Clone(f.behind), len(f.behind)})
	}
	f.behind = append(f.behind, kept)
	for i := f.complete; i < len(f.open); i++ {
		s := &f.open[i]
		if s.traces, f.shared = append(s.traces, kept), t.Number; len(s.traces) > s.middle+f.reach {
			f.complete = i + 1
		}
	}
}

// ending is io.EOF if the stream ended well and held every place.
func (f *finder) ending() error {
	if !errors.Is(f.err, io.EOF) || len(f.wanted) == 0 {
		return f.err
	}
	p := slices.MinFunc(slices.Collect(maps.Keys(f.wanted)), func(a, b place.Point) int {
		return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
	})
	where := fmt.Sprintf("%.10g", p.X)
	if f.byLine {
		where += fmt.Sprintf(" on iline %.10g", p.Y)
	}
	return fmt.Errorf("no trace is at %s; at= goes by %s, which runs from %.10g to %.10g", where, f.key, f.low, f.high)
}
