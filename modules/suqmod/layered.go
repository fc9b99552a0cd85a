package main

import (
	"math"
	"slices"

	"suq/flow"
	"suq/internal/synthetic"
	"suq/sutrace"
)

// rocks are the velocity and Q of flat layers.
type rocks struct {
	velocity *flow.Param[[]float64]
	q        *flow.Param[[][]float64]
}

func declareRocks(p *flow.Program) rocks {
	return rocks{
		velocity: p.Floats("vint", []float64{1508, 2000, 2132, 3015}, "each layer's velocity; q= gives its Q, or else 80,120,160,200").Unit("m/s").Range(10, 3e8),
		q:        p.Lists("q", "each layer's Q"), // shared with given.DeclareQ, which limits it
	}
}

// values returns the velocity and Q of as many layers as edges has times or depths.
// One value serves for all.
func (r rocks) values(edges *flow.Param[[]float64]) (velocity, q []float64, err error) {
	n := len(edges.Value)
	if !slices.IsSorted(edges.Value) || len(slices.Compact(slices.Clone(edges.Value))) < n {
		return nil, nil, edges.Errorf("must rise")
	}
	velocity, q = r.velocity.Value, []float64{80, 120, 160, 200}
	if r.q.Given() {
		q = r.q.Value[len(r.q.Value)-1]
	}
	for _, list := range []*[]float64{&velocity, &q} {
		if len(*list) == 1 {
			*list = slices.Repeat(*list, n)
		}
	}
	if len(velocity) != n || len(q) != n {
		return nil, nil, flow.Usagef("%d layers need as many values in vint= and q=, or one for all; they have %d and %d", n, len(velocity), len(q))
	}
	return velocity, q, nil
}

// stations returns the positions that a parameter gives as first, last and step.
func stations(p *flow.Param[[]float64]) (at []float64, err error) {
	const most = 100_000
	if len(p.Value) != 3 {
		return nil, p.Errorf("needs the first, the last and the step")
	}
	first, step := p.Value[0], p.Value[2]
	steps := (p.Value[1] - first) / step
	if !(steps >= 0 && steps < most) {
		return nil, p.Errorf("must reach the last from the first in fewer than %d steps", most)
	}
	for i := range int(steps+1e-9) + 1 {
		at = append(at, first+float64(i)*step)
	}
	return at, nil
}

// isolated returns the trace, counted from 0, that holds the arrivals, with noise set against its own rms value.
func (r *recording) isolated(recorder *synthetic.Recorder, trace int, arrivals []synthetic.Arrival) *sutrace.Trace {
	data := recorder.Arrivals(arrivals...)
	r.addNoise(trace, data, synthetic.RMS(data))
	return r.newTrace(data)
}

func declareVSP(p *flow.Program, r *recording) func(*flow.Job) error {
	tops := p.Floats("zq", []float64{0, 700, 1100, 1500}, "depth of each layer's top, from 0").Unit("m").Range(0, 1e5)
	rocks := declareRocks(p)
	depths := p.Floats("depths", []float64{200, 2000, 15}, "the first and last receiver, and the step").Unit("m").Range(-1e5, 1e5)
	offset := p.Float("offset", 0, "from the well to the source").Unit("m").Range(-1e5, 1e5)
	reflection := p.Float("reflection", 0.05, "the coefficient at each top, for upgoing waves").Range(-1, 1)

	return func(job *flow.Job) (err error) {
		well := synthetic.Well{Top: tops.Value, Offset: math.Round(offset.Value), Reflection: reflection.Value}
		if well.Velocity, well.Q, err = rocks.values(tops); err != nil {
			return err
		}
		at, err := stations(depths)
		switch {
		case err != nil:
			return err
		case well.Top[0] != 0:
			return tops.Errorf("must start at 0")
		case slices.Min(at) <= 0:
			return depths.Errorf("must lie below the surface")
		}
		return r.write(job, len(at), nil, func(recorder *synthetic.Recorder, i int) ([]*sutrace.Trace, error) {
			t := r.isolated(recorder, i, well.Arrivals(at[i]))
			t.SetInt(sutrace.Fldr, 1)
			t.SetInt(sutrace.CDP, 1)
			t.Set(sutrace.Offset, well.Offset)
			t.SetInt(sutrace.Scalel, coordinateScalar)
			t.SetScaled(sutrace.Gelev, -at[i])
			return []*sutrace.Trace{t}, nil
		})
	}
}

func declareCMP(p *flow.Program, r *recording) func(*flow.Job) error {
	bases := p.Floats("tint", []float64{0.5, 0.9, 1.3, 1.7}, "two-way time of each layer's base").Unit("s").Positive()
	rocks := declareRocks(p)
	spread := p.Floats("spread", []float64{25, 1500, 25}, "the first and last offset, and the step").Unit("m").Range(-1e5, 1e5)
	gathers := p.Int("gathers", 1, "how many, alike but for their noise").Range(1, 1e7)

	return func(job *flow.Job) (err error) {
		strata := synthetic.Strata{Base: bases.Value}
		if strata.Velocity, strata.Q, err = rocks.values(bases); err != nil {
			return err
		}
		at, err := stations(spread)
		if err != nil {
			return err
		}
		return r.write(job, gathers.Value*len(at), nil, func(recorder *synthetic.Recorder, i int) ([]*sutrace.Trace, error) {
			offset := math.Round(at[i%len(at)]) // as the header holds it
			t := r.isolated(recorder, i, strata.Arrivals(offset))
			t.SetInt(sutrace.CDP, i/len(at)+1)
			t.Set(sutrace.Offset, offset)
			return []*sutrace.Trace{t}, nil
		})
	}
}
