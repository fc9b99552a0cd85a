package plot

import (
	"math"
	"slices"
)

// Trace is a series of samples, with the values of the header words that may label it.
type Trace struct {
	Data      []float32
	T0, Dt    float64
	Positions []float64
}

// Section gathers any number of traces, of any lengths, delays and intervals, into a bounded grid. When the
// grid is full, neighbouring cells are averaged: dropping traces instead would alias into stripes.
type Section struct {
	maxColumns, maxRows int
	top, base           float64 // the times wanted

	traces     int
	fold       int     // traces to a column
	origin, dt float64 // row i begins at origin + i dt
	rows       span    // the rows in use
	columns    []column
}

// column is the mean of some neighbouring traces.
type column struct {
	first     int // the row of values[0]
	values    []float32
	traces    int
	positions []float64 // of its first trace
}

// NewSection returns an empty section for a picture of the given size, between two times that may be infinite.
func NewSection(width, height int, top, base float64) *Section {
	// After halving, a cell is still no larger than a pixel across and half of one downward.
	return &Section{maxColumns: 2 * width, maxRows: 4 * height, top: top, base: base, fold: 1}
}

// Traces returns the number of traces added.
func (s *Section) Traces() int { return s.traces }

// Empty reports whether no sample fell between the section's times.
func (s *Section) Empty() bool { return !s.rows.set }

// Add takes the next trace, and keeps no reference to it.
func (s *Section) Add(t Trace) {
	if s.traces%s.fold == 0 {
		if len(s.columns) == s.maxColumns {
			s.halveColumns()
		}
		s.columns = append(s.columns, column{positions: slices.Clone(t.Positions)})
	}
	s.traces++
	c := &s.columns[len(s.columns)-1]
	c.traces++

	t = t.between(s.top, s.base)
	if len(t.Data) > 0 {
		s.makeRoom(t)
	}
	c.mix(s.regrid(t), 1/float32(c.traces))
}

// between returns the part of the trace from top to base.
func (t Trace) between(top, base float64) Trace {
	const slack = 1e-3 // of a sample
	index := func(i float64) int { return int(min(max(i, 0), float64(len(t.Data)))) }
	first := index(math.Ceil((top-t.T0)/t.Dt - slack))
	end := max(first, index(math.Floor((base-t.T0)/t.Dt+slack)+1))
	t.Data, t.T0 = t.Data[first:end], t.T0+float64(first)*t.Dt
	return t
}

func (s *Section) row(time float64) int { return int(math.Floor((time - s.origin) / s.dt)) }

// makeRoom coarsens the rows until the trace fits among them.
func (s *Section) makeRoom(t Trace) {
	if s.Empty() {
		s.origin, s.dt = t.T0-t.Dt/2, t.Dt
	}
	for {
		rows := s.rows
		rows.include(float64(s.row(t.T0)), float64(s.row(t.T0+float64(len(t.Data)-1)*t.Dt)))
		if rows.high-rows.low < float64(s.maxRows) {
			s.rows = rows
			return
		}
		s.halveRows()
	}
}

// regrid puts a trace on the section's rows.
func (s *Section) regrid(t Trace) column {
	if len(t.Data) == 0 {
		return column{}
	}
	c := column{first: s.row(t.T0), values: t.Data}
	if t.Dt == s.dt {
		return c
	}
	c.values = make([]float32, s.row(t.T0+float64(len(t.Data)-1)*t.Dt)-c.first+1)
	ratio := s.dt / t.Dt
	start := (s.origin + float64(c.first)*s.dt - t.T0) / t.Dt // the first row's top, in samples
	for i := range c.values {
		from := min(max(int(math.Ceil(start+float64(i)*ratio)), 0), len(t.Data)-1)
		to := min(max(int(math.Ceil(start+float64(i+1)*ratio)), from+1), len(t.Data))
		sum := 0.0
		for _, v := range t.Data[from:to] {
			sum += float64(v)
		}
		c.values[i] = float32(sum / float64(to-from))
	}
	return c
}

// mix moves the column's values towards another's by a share. Samples that either lacks count as zero.
func (c *column) mix(other column, share float32) {
	if len(c.values) == 0 {
		c.first = other.first
	}
	if len(other.values) == 0 {
		other.first = c.first
	}
	if other.first < c.first {
		c.values = append(make([]float32, c.first-other.first), c.values...)
		c.first = other.first
	}
	from := other.first - c.first
	to := from + len(other.values)
	if to > len(c.values) {
		c.values = append(c.values, make([]float32, to-len(c.values))...)
	}
	keep := 1 - share
	for _, outside := range [][]float32{c.values[:from], c.values[to:]} {
		for i := range outside {
			outside[i] *= keep
		}
	}
	shared := c.values[from:to]
	for i, v := range other.values {
		shared[i] = keep*shared[i] + share*v
	}
}

func (s *Section) halveColumns() {
	half := len(s.columns) / 2
	for i := range half {
		c := s.columns[2*i]
		c.mix(s.columns[2*i+1], 0.5)
		c.traces *= 2
		s.columns[i] = c
	}
	clear(s.columns[half:])
	s.columns, s.fold = s.columns[:half], 2*s.fold
}

func (s *Section) halveRows() {
	for i := range s.columns {
		c := &s.columns[i]
		if len(c.values) == 0 {
			continue
		}
		first := c.first >> 1
		values := make([]float32, (c.first+len(c.values)-1)>>1-first+1)
		for j, v := range c.values {
			values[(c.first+j)>>1-first] += v / 2
		}
		c.first, c.values = first, values
	}
	s.dt *= 2
	s.rows.low, s.rows.high = math.Floor(s.rows.low/2), math.Floor(s.rows.high/2)
}

// time returns the time of the middle of a row.
func (s *Section) time(row float64) float64 { return s.origin + (row+0.5)*s.dt }

// times returns the first and last time to draw.
func (s *Section) times() (top, base float64) {
	top, base = s.time(s.rows.low), s.time(s.rows.high)
	if top == base {
		return top - s.dt/2, base + s.dt/2
	}
	// The first row of a coarsened grid has its middle below the first sample.
	if first := s.origin + s.rows.low*s.dt; first <= 0 && top > 0 {
		top = 0
	}
	return top, base
}

// sample returns about the given number of values, spread over the section, leaving out zeros.
func (s *Section) sample(count int) []float64 {
	stride := len(s.columns)*int(s.rows.high-s.rows.low+1)/count + 1
	var values []float64
	for i, c := range s.columns {
		for j := i % stride; j < len(c.values); j += stride {
			if v := c.values[j]; v != 0 {
				values = append(values, float64(v))
			}
		}
	}
	return values
}
