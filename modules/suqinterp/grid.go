package main

import (
	"fmt"
	"math"
	"slices"

	"suq/flow"
	"suq/internal/dsp"
	"suq/internal/place"
	"suq/internal/qmodel"
	"suq/internal/velocity"
	"suq/modules/internal/given"
	"suq/sutrace"
)

// A grid is the file that has a trace for each trace of the output.
type grid struct {
	*flow.File
	first      []sutrace.Trace
	velocities *given.Velocities    // set if the traces are velocities
	field      *given.VelocityField // set if velocities come from elsewhere
}

func (c *parameters) openGrid(job *flow.Job) (g *grid, err error) {
	g = new(grid)
	if !c.like.Given() {
		g.velocities = c.velocities
	}
	if g.File, err = c.velocities.OpenPlaces(job, c.like); err != nil {
		return nil, err
	}
	g.first = slices.Clone(g.Peek())
	if c.like.Given() && c.velocities.Given() {
		g.field, err = c.velocities.Open(job, g.first)
	}
	return g, err
}

func (g *grid) hasVelocity() bool { return g.velocities != nil || g.field != nil }

// blank is true of the traces that pad a velocity volume to a rectangle.
func (g *grid) blank(t *sutrace.Trace) bool { return g.velocities != nil && t.Dead() }

// newVelocity returns a function, for one goroutine, that gives the interval velocities
// under a trace of the grid. They are valid until its next call, and empty if there are none.
func (g *grid) newVelocity() func(*sutrace.Trace) (qmodel.Column, error) {
	var sampler *given.VelocitySampler
	if g.field != nil {
		sampler = g.field.NewSampler()
	}
	var column qmodel.Column
	return func(t *sutrace.Trace) (_ qmodel.Column, err error) {
		column.T0, column.Dt = t.T0, t.Dt
		if sampler != nil {
			column.Values, err = sampler.Interval(t, place.AxisOf(t))
		} else if g.velocities != nil {
			var f velocity.Function
			if f, err = g.velocities.Function(t); err == nil {
				column.Values = dsp.Resize(column.Values, len(t.Data))
				err = velocity.SampleInterval(column.Values, f, t.T0, t.Dt)
			}
			if err != nil {
				err = g.errorAt(t, err)
			}
		}
		return column, err
	}
}

func (g *grid) errorAt(t *sutrace.Trace, err error) error {
	return fmt.Errorf("%s, trace %d: %w", g.Name, t.Number, err)
}

// A bookmark finds a trace of the grid again. Number is zero if there is none.
type bookmark struct {
	start    int64
	number   int
	distance float64
}

// An extent is the box around a grid's places.
type extent struct {
	low, high place.Point
	count     int
}

func (e *extent) include(p place.Point) {
	if e.count++; e.count == 1 {
		e.low, e.high = p, p
	}
	e.low = place.Point{X: min(e.low.X, p.X), Y: min(e.low.Y, p.Y)}
	e.high = place.Point{X: max(e.high.X, p.X), Y: max(e.high.Y, p.Y)}
}

// holds allows for the spacing that the places would have if they filled the box evenly.
func (e *extent) holds(p place.Point) bool {
	w, h, n := e.high.X-e.low.X, e.high.Y-e.low.Y, float64(max(e.count-1, 1))
	margin := max((w+h)/n, math.Sqrt(w*h/n), (w+h)/100)
	return margin == 0 || max(e.low.X-p.X, p.X-e.high.X, e.low.Y-p.Y, p.Y-e.high.Y) <= margin
}

// locate reads the grid through, and returns for each node of the survey the nearest
// of the traces that feel it.
func (g *grid) locate(survey place.Survey) (nearest []bookmark, box extent, err error) {
	nearest = make([]bookmark, len(survey.Nodes()))
	err = flow.Each(g, func(t *sutrace.Trace) error {
		if g.blank(t) {
			return nil
		}
		p, err := g.placeOf(t, survey.Key)
		if err != nil {
			return err
		}
		box.include(p)
		w := survey.Weights(p)
		for _, node := range w.Node[:w.N] {
			at := survey.Nodes()[node]
			if d := math.Hypot(at.X-p.X, at.Y-p.Y); nearest[node].number == 0 || d < nearest[node].distance {
				nearest[node] = bookmark{t.Start, t.Number, d}
			}
		}
		return nil
	})
	if err == nil && box.count == 0 {
		err = g.allBlank()
	}
	if err != nil {
		return nil, box, err
	}
	return nearest, box, g.Rewind()
}

func (g *grid) allBlank() error {
	return fmt.Errorf("%s holds only zeros or dead traces; velocities must be above zero", g.Name)
}

func (g *grid) placeOf(t *sutrace.Trace, key place.Key) (place.Point, error) {
	p := key.Of(t)
	if !p.Valid() {
		return p, g.errorAt(t, fmt.Errorf("%s is not a number", key))
	}
	return p, nil
}
