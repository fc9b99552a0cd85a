package flow

import (
	"cmp"
	"math"

	"suq/sutrace"
)

// GridProbe is how many traces at the start of a stream FindGrid looks at.
const GridProbe = 64

// A Grid says where a stream breaks into lines, and where a trace lies on its line.
// The zero Grid is one line.
type Grid struct {
	Line sutrace.Word // changes from one line to the next

	station   sutrace.Word // counts along a line
	increment float64      // of station, from one trace to the next
	origin    [2]float64   // the first midpoint, on a grid that only coordinates show
	along     [2]float64   // and the step to the next
}

// FindGrid recognises a volume by its inline and crossline numbers: one holds while
// the other counts. Anything else, a vendor's values in those bytes or a crooked
// line through a volume, is one line.
func FindGrid(first []*sutrace.Trace) Grid {
	for _, line := range []sutrace.Word{sutrace.Iline, sutrace.Xline} {
		if g := gridBy(line, first); g.increment != 0 {
			return g
		}
	}
	return Grid{}
}

// gridBy returns the grid whose lines a word tells apart. Its increment is zero
// unless the inline or crossline number counts along them.
func gridBy(line sutrace.Word, first []*sutrace.Trace) Grid {
	const largestIncrement = 100
	g := Grid{Line: line, station: sutrace.Xline}
	if line == sutrace.Xline {
		g.station = sutrace.Iline
	}
	first = first[:min(len(first), GridProbe)]
	votes, moves := map[float64]int{}, 0
	crossed := map[float64]bool{} // steps of station that came with a change of line
	var usual float64
	for i := 1; i < len(first); i++ {
		step := first[i].Get(g.station) - first[i-1].Get(g.station)
		if first[i].Get(line) != first[i-1].Get(line) {
			crossed[step], moves = true, moves+1
		} else if step != 0 {
			votes[step], moves = votes[step]+1, moves+1
			if votes[step] > votes[usual] {
				usual = step
			}
		}
	}
	if 2*(votes[usual]+votes[-usual]) >= moves && math.Abs(usual) <= largestIncrement && !crossed[usual] {
		g.increment = usual
	}
	return g
}

// gridOfMidpoints takes the direction of the lines from the first midpoints.
func gridOfMidpoints(first []*sutrace.Trace) (g Grid) {
	g.origin[0], g.origin[1] = coordinates(&first[0].Header)
	// A long run gives the direction despite the rounding of coordinates.
	for steps, i := 0.0, 1; i < len(first); i++ {
		x, y := coordinates(&first[i].Header)
		if lastX, lastY := coordinates(&first[i-1].Header); x == lastX && y == lastY {
			continue
		}
		if g.breaks(&first[i-1].Header, &first[i].Header) {
			break
		}
		steps = max(steps+1, math.Round(g.project(&first[i].Header)[0]))
		g.along = [2]float64{(x - g.origin[0]) / steps, (y - g.origin[1]) / steps}
	}
	return g
}

// coordinates are the midpoint's, or else SEG-Y's for the CDP.
func coordinates(h *sutrace.Header) (x, y float64) {
	if x, y = h.Midpoint(); x == 0 && y == 0 && h.Kind() == sutrace.SEGY {
		return h.Scaled(sutrace.CDPX), h.Scaled(sutrace.CDPY)
	}
	return x, y
}

// project returns a midpoint's distance along and across the lines, in traces.
func (g Grid) project(h *sutrace.Header) [2]float64 {
	x, y := coordinates(h)
	x, y = x-g.origin[0], y-g.origin[1]
	norm := cmp.Or(g.along[0]*g.along[0]+g.along[1]*g.along[1], 1)
	return [2]float64{(x*g.along[0] + y*g.along[1]) / norm, (y*g.along[0] - x*g.along[1]) / norm}
}

// breaks reports whether a new line starts between two traces.
func (g Grid) breaks(before, after *sutrace.Header) bool {
	if g.Line != (sutrace.Word{}) {
		return before.Get(g.Line) != after.Get(g.Line)
	}
	return g.along != [2]float64{} && math.Abs(g.project(after)[1]-g.project(before)[1]) > 0.4
}

// position is where a trace lies on its line, in traces, given how many came before it there.
func (g Grid) position(h *sutrace.Header, index int) int {
	switch {
	case g.increment != 0:
		return int(math.Round(h.Get(g.station) / g.increment))
	case g.along != [2]float64{}:
		return int(math.Round(g.project(h)[0]))
	}
	return index
}

// String says what tells the lines apart.
func (g Grid) String() string {
	switch {
	case g.Line != sutrace.Word{}:
		return "a new line starts where " + g.Line.String() + " changes"
	case g.along != [2]float64{}:
		return "a new line starts where the midpoint moves sideways"
	}
	return "the input is one line"
}
