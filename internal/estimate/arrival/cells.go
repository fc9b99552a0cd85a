package arrival

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/ray"
)

// cells divide a well into flat slabs of constant velocity.
type cells struct {
	edges    []float64 // m; from the source's depth down to the deepest receiver
	slowness []float64 // s/m
}

// newCells puts an edge at each top and at the first receiver, and enough between
// them to follow the velocity. Depths are sorted, and the source lies above them.
func newCells(source float64, depths, tops []float64) *cells {
	const mostCells, levelsInCell = 40, 3
	levels := slices.Compact(slices.Clone(depths))
	first, last := levels[0], levels[len(levels)-1]
	size := (last - first) / float64(min(max(len(levels)/levelsInCell, 1), mostCells))
	fixed := []float64{first, last}
	for _, top := range tops {
		if top > first && top < last {
			fixed = append(fixed, top)
		}
	}
	slices.Sort(fixed)
	c := &cells{edges: []float64{source, first}}
	for i, base := range fixed[1:] {
		parts := max(int(math.Round((base-fixed[i])/size)), 1)
		c.edges = append(c.edges, floats.Span(make([]float64, parts+1), fixed[i], base)[1:parts]...)
		c.edges = append(c.edges, base)
	}
	c.slowness = make([]float64, len(c.edges)-1)
	return c
}

// path returns the time that the direct ray to a receiver spends in each cell.
func (c *cells) path(depth, offset float64) []float64 {
	layers := make(ray.Layers, len(c.slowness))
	for k, s := range c.slowness {
		layers[k] = ray.Layer{Time: s * max(min(depth, c.edges[k+1])-c.edges[k], 0), Velocity: 1 / s}
	}
	return layers.Times(layers.Slowness(offset))
}

// time is the vertical one-way time from depth zero. The end cells reach as far as needed.
func (c *cells) time(depth float64) float64 {
	last := len(c.slowness) - 1
	beyond := min(depth, c.edges[0])*c.slowness[0] + max(depth-c.edges[last+1], 0)*c.slowness[last]
	return beyond + floats.Sum(c.path(depth, 0))
}

// fit finds the slownesses from the arrival times, which are good to about sd
// seconds, by bending rays through each model in turn. It reports false if it cannot.
func (c *cells) fit(levels []Level, arrivals []Arrival, sd float64) bool {
	const (
		bendings = 5
		contrast = 0.5 // of the mean slowness, between neighbouring cells
		fastest  = 0.1 // share of the mean slowness that no cell goes below
	)
	deepest := arrivals[len(arrivals)-1]
	mean := max(deepest.Time, sd) / math.Hypot(levels[deepest.Trace].Depth-c.edges[0], levels[deepest.Trace].Offset)
	for k := range c.slowness {
		c.slowness[k] = mean
	}
	for range bendings {
		r, bent := newRegression(len(arrivals), len(c.slowness)), false
		for j, a := range arrivals {
			level := levels[a.Trace]
			floats.DivTo(r.design.RawRowView(j), c.path(level.Depth, level.Offset), c.slowness)
			r.y[j], r.sd[j], bent = a.Time, sd, bent || level.Offset != 0
		}
		for k := range len(c.slowness) - 1 {
			r.tie(k, contrast*mean)
		}
		s := r.solve()
		if s == nil {
			return false
		}
		for k := range c.slowness {
			c.slowness[k] = max(s.x[k], fastest*mean)
		}
		if !bent {
			break
		}
	}
	return true
}
