package main

import (
	"cmp"

	"suq/flow"
	"suq/internal/estimate/arrival"
	"suq/modules/internal/given"
	"suq/sutrace"
)

// gathers is the mode for CMP gathers before moveout correction.
type gathers struct {
	arrivals
	times           *flow.Param[[]float64]
	ray, overburden *flow.Param[string]
	velocities      *given.Velocities
}

func declareGathers(p *flow.Program, c *common) mode {
	g := &gathers{arrivals: declareArrivals(p, c)}
	defer p.Group(p.Group("CMP gathers"))
	g.times = p.Floats("t0", nil, "zero-offset times of the reflections, each the base of a layer").Unit("s").Positive().Default("tint")
	g.ray = p.Choice("ray", "snell", []string{"snell", "straight", "redatum"}, "fit all layers at once along bent rays, or strip them along straight ones or by redatuming")
	g.overburden = p.Choice("overburden", "interval", []string{"interval", "rms"}, "the velocities that ray=redatum goes down through")
	g.velocities = given.DeclareVelocities(p)
	return g
}

func (g *gathers) validate() error {
	if err := g.velocities.Require(); err != nil {
		return err
	}
	if !g.times.Given() {
		g.times = g.velocities.Bases
	}
	if !g.times.Given() {
		return flow.Usagef("mode=cmp needs the reflections' zero-offset times: give t0=, or tint= with vint=")
	}
	if g.overburden.Given() && g.ray.Value != "redatum" {
		return g.overburden.Errorf("needs ray=redatum")
	}
	return cmp.Or(rising(g.times), g.arrivals.validate())
}

func (g *gathers) word() sutrace.Word {
	if g.key.Given() {
		return g.key.Value
	}
	return sutrace.CDP
}

func (g *gathers) cut() flow.Cut { return flow.Cut{By: g.word().String()} }

func (g *gathers) rays() arrival.Rays {
	if g.overburden.Value == "rms" {
		return arrival.RedatumRMS
	}
	return map[string]arrival.Rays{"snell": arrival.Snell, "straight": arrival.Straight, "redatum": arrival.Redatum}[g.ray.Value]
}

func (g *gathers) run(job *flow.Job) error {
	in, err := job.Input()
	if err != nil {
		return err
	}
	if err := g.units.RequireOffsets(in.Peek()); err != nil {
		return err
	}
	field, err := g.velocities.Open(job, in.Peek())
	if err != nil {
		return err
	}
	return g.stream(job, in, g.word(), func() estimator {
		sampler := field.NewSampler()
		return func(gather []*sutrace.Trace, traces []arrival.Trace) (o outcome, err error) {
			layers, err := sampler.Layers(gather[len(gather)/2], g.times.Value)
			if err != nil {
				return o, err
			}
			offsets := make([]float64, len(gather))
			for j, t := range gather {
				offsets[j] = g.units.Offset(&t.Header)
			}
			o.Result, err = arrival.Gather{Options: g.options(), Layers: layers, Rays: g.rays()}.Estimate(traces, offsets)
			return o, err
		}
	})
}
