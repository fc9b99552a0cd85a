package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"suq/flow"
	"suq/internal/dsp"
	"suq/internal/estimate/arrival"
	"suq/sutrace"
)

// vsp is the mode for the direct arrivals in a well.
type vsp struct {
	arrivals
	tops         *flow.Param[[]float64]
	datum        *flow.Param[float64]
	wave         *flow.Param[string]
	pick         *flow.Param[sutrace.Word]
	median, ends *flow.Param[int]
}

func declareVSP(p *flow.Program, c *common) mode {
	shared := declareArrivals(p, c)
	defer p.Group(p.Group("VSPs"))
	return &vsp{
		arrivals: shared,
		tops:     p.Floats("zq", nil, "depths of the layers' tops").Unit("m").Range(0, 1e6).Default("a smooth profile"),
		datum:    p.Float("datum", 0, "elevation of depth zero").Unit("m").Default("selev"),
		wave:     p.Choice("wave", "first", []string{"first", "strongest"}, "the arrival to follow; S from a horizontal source is the strongest"),
		pick:     p.Word("pickkey", "", "header word with the arrival's time in ms, or 0 if unpicked"),
		median:   p.Int("median", 0, "levels in a median filter that removes upgoing waves, such as 9").Range(0, 99),
		ends:     p.Int("ends", 0, "use only the spectral ratio of this many receivers at each end of a layer, as at Ross Lake").Range(0, flow.MaxGatherTraces),
	}
}

func (v *vsp) validate() error {
	if v.ends.Value > 0 && v.method.Given() && v.method.Value != "ratio" {
		return v.ends.Errorf("is a spectral ratio, and takes no other method=")
	}
	return cmp.Or(rising(v.tops), v.arrivals.validate())
}

func (v *vsp) cut() flow.Cut {
	if v.key.Given() {
		return flow.Cut{By: v.key.Value.String()}
	}
	return flow.Cut{}
}

func (v *vsp) run(job *flow.Job) error {
	in, err := job.Input()
	if err != nil {
		return err
	}
	estimate := func(gather []*sutrace.Trace, traces []arrival.Trace) (outcome, error) {
		return v.estimate(job, gather, traces)
	}
	return v.stream(job, in, v.key.Value, func() estimator { return estimate }, "tstar")
}

func (v *vsp) estimate(job *flow.Job, gather []*sutrace.Trace, traces []arrival.Trace) (o outcome, err error) {
	if !slices.ContainsFunc(gather, func(t *sutrace.Trace) bool { return t.Get(sutrace.Gelev) != 0 }) {
		return o, errors.New("the traces have no depths: gelev is zero; set it with sushw")
	}
	if err := oneComponent(gather); err != nil {
		return o, err
	}
	metres := v.units.Metres()
	levels, sources := make([]arrival.Level, len(gather)), make([]float64, len(gather))
	for j, t := range gather {
		surface := t.Scaled(sutrace.Selev)
		sources[j] = t.Scaled(sutrace.Sdepth) * metres
		if v.datum.Given() {
			if surface != 0 {
				sources[j] += (v.datum.Value - surface) * metres
			}
			surface = v.datum.Value
		}
		levels[j] = arrival.Level{Trace: traces[j], Depth: (surface - t.Scaled(sutrace.Gelev)) * metres, Offset: v.units.Offset(&t.Header)}
	}
	source := dsp.Median(sources)
	if err := v.rough(gather, levels); err != nil {
		return o, err
	}
	if gather[len(gather)/2].Get(sutrace.Gelev) > 0 && arrival.UpsideDown(levels, source) {
		job.Logf("arrivals get later as gelev grows, so gelev is the depth")
		for j, t := range gather {
			levels[j].Depth = t.Scaled(sutrace.Gelev) * metres
		}
	}
	well := arrival.VSP{Options: v.options(), Source: source, Median: v.median.Value, Ends: v.ends.Value}
	for _, top := range v.tops.Value {
		well.Tops = append(well.Tops, top*metres)
	}
	for _, l := range levels {
		o.depths = append(o.depths, l.Depth)
	}
	const advice = "if gelev is an elevation, give the surface's as datum="
	if o.Result, err = well.Estimate(levels); errors.Is(err, arrival.ErrUpsideDown) {
		err = fmt.Errorf("%w; %s", err, advice)
	}
	if shallowest := slices.Min(o.depths); shallowest < min(source, 0) {
		o.Warning = fmt.Sprintf("receivers up to %g m above the surface are left out; %s", -shallowest, advice)
	}
	return o, err
}

// oneComponent refuses a mix of the sensors that SEG-Y tells apart in trid.
func oneComponent(gather []*sutrace.Trace) error {
	const pressure, lastRotated = 11, 17
	kept := 0
	for _, t := range gather {
		if trid := t.Int(sutrace.Trid); trid >= pressure && trid <= lastRotated {
			if kept = cmp.Or(kept, trid); trid != kept {
				return fmt.Errorf("the traces mix components (trid %d and %d); choose one, as with suwind key=trid", kept, trid)
			}
		}
	}
	return nil
}

// rough gives each level its pick from the header, or else from the data.
func (v *vsp) rough(gather []*sutrace.Trace, levels []arrival.Level) error {
	arrival.Rough(levels, v.wave.Value == "strongest")
	if !v.pick.Given() {
		return nil
	}
	picked := false
	for j, t := range gather {
		time := t.Scaled(v.pick.Value) / 1000
		if time == 0 {
			continue
		}
		if time < t.T0 || time > levels[j].End() {
			return fmt.Errorf("the pick in %s, %g ms, lies outside trace %d", v.pick.Value, 1000*time, t.Number)
		}
		levels[j].Pick, picked = time, true
	}
	if !picked {
		return fmt.Errorf("pickkey=%s is zero on every trace; leave it out to have the arrivals picked", v.pick.Value)
	}
	return nil
}
