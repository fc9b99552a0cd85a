package place

import (
	"math"
	"slices"

	"suq/internal/dsp"
	"suq/internal/table"
	"suq/sutrace"
)

// Known lists the places at which something is known, as a given key reads them.
type Known func(Key) []Point

// KnownTraces is for Q or velocity traces.
func KnownTraces(traces []sutrace.Trace) Known {
	return func(k Key) []Point {
		points := make([]Point, len(traces))
		for i := range traces {
			points[i] = k.Described(&traces[i])
		}
		return points
	}
}

// KnownRows is for the places of a table.
func KnownRows(rows []table.Place) Known {
	return func(k Key) []Point {
		points := make([]Point, len(rows))
		for i, row := range rows {
			points[i] = k.OfRow(row)
		}
		return points
	}
}

var headerKeys = []Key{Lines, Centre, Midpoint, CDP}

// Choose returns the first key that plausibly tells the known places apart and is
// set in the data, of which it gets the first traces. ok is false if there are
// several places and no key at all can read them.
func Choose(known Known, data []sutrace.Trace) (key Key, ok bool) {
	var doubtful, trusted []Key
	counts, most, together := map[Key]int{}, 0, false
	for _, k := range headerKeys {
		places, here := known(k), pointsOf(k, data)
		if !k.set(places) || !k.set(here) {
			continue
		}
		switch counts[k] = len(distinct(places)); {
		case counts[k] == 1:
			together = together || len(distinct(here)) > 1 && k.orderly(data)
		case k.orderly(data) && within(places, here[0], 100) && !k.patchy(places) && !k.patchy(here):
			trusted, most = append(trusted, k), max(most, counts[k])
		default:
			doubtful = append(doubtful, k)
		}
	}
	for _, k := range trusted {
		if 2*counts[k] > most {
			return k, true
		}
	}
	numbers := known(Number)
	numbered := !slices.ContainsFunc(numbers, func(p Point) bool { return !p.Valid() })
	switch {
	case len(doubtful) > 0 && (!numbered || countsFromOne(numbers)):
		return doubtful[0], true
	case len(numbers) <= 1, together && len(doubtful) == 0:
		return Key{}, true
	case numbered && keptTracl(known, data):
		return ByWord(sutrace.Tracl), true
	}
	return Number, numbered
}

// Lone returns the key that finds a single known place among the data, or the zero Key.
func Lone(known Known, data []sutrace.Trace) Key {
	for _, k := range headerKeys {
		if here := pointsOf(k, data); k.set(known(k)) && k.set(here) && len(distinct(here)) > 1 && k.orderly(data) {
			return k
		}
	}
	if known(Number)[0].Valid() {
		return Number
	}
	return Key{}
}

// keptTracl recognises data that were windowed after their tracl was copied to the known traces.
func keptTracl(known Known, data []sutrace.Trace) bool {
	tracl := ByWord(sutrace.Tracl)
	places, here := known(tracl), pointsOf(tracl, data)
	return len(data) > 0 && slices.Equal(places, known(Number)) && !slices.Equal(here, pointsOf(Number, data)) &&
		here[0].X > 0 && len(distinct(here)) == len(here) && within(places, here[0], 0.5)
}

// countsFromOne is true of numbers that say only where the traces lie in their own file.
func countsFromOne(numbers []Point) bool {
	for i, p := range numbers {
		if p.X != float64(i+1) {
			return false
		}
	}
	return true
}

func pointsOf(k Key, traces []sutrace.Trace) []Point {
	points := make([]Point, len(traces))
	for i := range traces {
		points[i] = k.Of(&traces[i])
	}
	return points
}

func distinct(points []Point) []Point {
	return slices.Compact(slices.SortedFunc(slices.Values(points), compare))
}

// Larger values are not places. SU's floats d2 and f2, read as line numbers, all are.
const (
	maxLineNumber = 5e6
	maxExtent     = 2e7
)

// set reports whether points hold more than zeros, and nothing absurd.
func (k Key) set(points []Point) bool {
	some := false
	for _, p := range points {
		if !p.Valid() || k == Lines && max(math.Abs(p.X), math.Abs(p.Y)) > maxLineNumber ||
			k == Centre && p.minus(points[0]).length() > maxExtent {
			return false
		}
		some = some || p != Point{}
	}
	return some
}

// patchy reports whether some traces lack the coordinates that the others have.
func (k Key) patchy(points []Point) bool {
	others := slices.DeleteFunc(distinct(points), func(p Point) bool { return p == Point{} })
	return slices.Contains(points, Point{}) && len(others) > 1 && k.unsetAtOrigin(others)
}

// unsetAtOrigin reports whether zeros, among such places, likely mean that there are none.
func (k Key) unsetAtOrigin(places []Point) bool {
	return (k == Centre || k == Midpoint) && !within(places, Point{}, 0.5)
}

// orderly tells places from a vendor's own values in bytes 181 to 196: places
// advance by even steps, where the traces are in order at all.
func (k Key) orderly(data []sutrace.Trace) bool {
	if k != Lines && k != Centre {
		return true
	}
	points, cdps := pointsOf(k, data), pointsOf(CDP, data)
	if len(distinct(points)) == 1 {
		return len(distinct(cdps)) == 1
	}
	return evenSteps(points, k == Lines) || !evenSteps(cdps, true)
}

// evenSteps asks of line numbers that most steps are the same, and of coordinates
// that most are about as long as the others and go on in the same direction.
func evenSteps(points []Point, exact bool) bool {
	points = slices.Compact(points)
	if len(points) < 6 {
		return true
	}
	lengths := make([]float64, len(points)-1)
	for i := range lengths {
		lengths[i] = points[i+1].minus(points[i]).length()
	}
	usual, even, onward := dsp.Median(slices.Clone(lengths)), 0, 0
	for i, length := range lengths {
		if length == usual || !exact && math.Abs(length-usual) <= 0.3*usual {
			even++
		}
		if i == 0 || points[i+1].minus(points[i]).dot(points[i].minus(points[i-1])) > 0 {
			onward++
		}
	}
	// Two or three short lines side by side turn back often, but by one step.
	return 10*even >= 7*len(lengths) && 2*onward >= len(lengths) || evenPairs(points)
}

// evenPairs recognises a narrow grid, in which every step recurs a few traces later.
func evenPairs(points []Point) bool {
	for period := 2; period <= 4 && 2*period < len(points); period++ {
		shift, same := points[period].minus(points[0]), true
		for i := period; i < len(points) && same; i++ {
			same = points[i].minus(points[i-period]).minus(shift).length() < 0.2*shift.length()
		}
		if same {
			return true
		}
	}
	return false
}

// within reports whether p is no farther from the points than margin times their extent.
func within(points []Point, p Point, margin float64) bool {
	low, high := bounds(points)
	nearest := Point{min(max(p.X, low.X), high.X), min(max(p.Y, low.Y), high.Y)}
	return p.minus(nearest).length() <= margin*high.minus(low).length()
}

func bounds(points []Point) (low, high Point) {
	low, high = points[0], points[0]
	for _, p := range points {
		low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
	}
	return low, high
}

// Columns says which header words of a stream are fit for a table's place columns.
type Columns struct{ lines, centre bool }

// NewColumns judges from the stream's first traces.
func NewColumns(data []sutrace.Trace) Columns {
	fit := func(k Key) bool { return k.set(pointsOf(k, data)) && k.orderly(data) }
	return Columns{lines: fit(Lines), centre: fit(Centre)}
}

// Of returns the place columns of a trace.
func (c Columns) Of(t *sutrace.Trace) table.Place {
	row := table.NewRow().Place
	if t.Number > 0 {
		row.Trace = float64(t.Number)
	}
	row.CDP = t.Get(sutrace.CDP)
	if c.lines {
		row.Iline, row.Xline = t.Get(sutrace.Iline), t.Get(sutrace.Xline)
	}
	if p := Centre.Of(t); c.centre {
		row.X, row.Y = p.X, p.Y
	} else if p = Midpoint.Of(t); p != (Point{}) || t.Get(sutrace.Scalco) != 0 {
		row.X, row.Y = p.X, p.Y
	}
	return row
}
