package main

import (
	"math"
	"slices"

	"suq/flow"
	"suq/internal/qfield"
	"suq/internal/scan"
)

// rules are the parameters of the trials, the windows and the picks.
type rules struct {
	pick                         *flow.Param[string]
	nq                           *flow.Param[int]
	qmin, qmax, qintmin, qintmax *flow.Param[float64]
	zeta, smooth                 *flow.Param[float64]
	window, tmin, tmax           *flow.Param[float64]
	fmin, fmax                   *flow.Param[float64]
	times                        *flow.Param[[]float64]
}

func declareRules(p *flow.Program) (r rules) {
	inf := math.Inf(1)
	defer p.Group(p.Group("Trials and picks"))
	r.qmin = p.Float("qmin", 15, "the least trial of effective Q").Range(qfield.MinQ, 1e5)
	r.qmax = p.Float("qmax", inf, "the greatest").Range(qfield.MinQ, inf)
	r.nq = p.Int("nq", 30, "number of trials, at equal steps of 1/Q").Default("30; prestack 12").Range(3, 500)
	r.pick = p.Choice("pick", string(scan.Flat), []string{string(scan.Flat), string(scan.Bandwidth)}, "the rule that scores the trials")
	r.qintmin = p.Float("qintmin", 10, "the least interval Q").Range(qfield.MinQ, 1e5)
	r.qintmax = p.Float("qintmax", 2000, "the greatest").Range(qfield.MinQ, inf)
	r.zeta = p.Float("zeta", 0.25, "the power of noise over that of signal, from the dominant frequency to the cut-off").Range(1e-6, 100)
	r.smooth = p.Float("smooth", 1, "how strongly interval Q resists change down a place").Range(1e-3, 1e3)

	p.Group("Windows")
	r.window = p.Float("window", 0, "length of the time windows").Unit("s").Default("7 cycles or more").Positive()
	r.times = p.Floats("times", nil, "their centres").Unit("s").Default("every half window").Range(1e-12, 1e4)
	r.tmin = p.Float("tmin", 0, "the regular windows start here").Unit("s").Range(0, 1e4)
	r.tmax = p.Float("tmax", inf, "and end here").Unit("s").Range(0, inf)
	r.fmin = p.Float("fmin", 0, "the lowest frequency that is measured").Unit("Hz").Range(0, 1e12)
	r.fmax = p.Float("fmax", inf, "the highest").Unit("Hz").Range(0, inf)
	return r
}

func (r rules) validate() error {
	// Limits that all but meet leave the picks no room to move.
	const room = 1.001
	switch times := r.times.Value; {
	case r.qmax.Value < room*r.qmin.Value:
		return r.qmax.Errorf("must be above qmin=%g", r.qmin.Value)
	case r.qintmax.Value < room*r.qintmin.Value:
		return r.qintmax.Errorf("must be above qintmin=%g", r.qintmin.Value)
	case min(r.qmax.Value, r.qintmax.Value) < room*max(r.qmin.Value, r.qintmin.Value):
		return flow.Usagef("no trial from qmin=%g to qmax=%g lies between qintmin=%g and qintmax=%g",
			r.qmin.Value, r.qmax.Value, r.qintmin.Value, r.qintmax.Value)
	case r.tmax.Value <= r.tmin.Value:
		return r.tmax.Errorf("must be later than tmin=%g", r.tmin.Value)
	case r.fmax.Value <= r.fmin.Value:
		return r.fmax.Errorf("must be above fmin=%g", r.fmin.Value)
	case len(times) > scan.MostWindows:
		return r.times.Errorf("has more than the %d windows allowed", scan.MostWindows)
	case !slices.IsSorted(times) || len(slices.Compact(slices.Clone(times))) < len(times):
		return r.times.Errorf("each time must be later than the one before")
	case len(times) == 1 && r.pick.Value == string(scan.Flat):
		return r.times.Errorf("pick=flat compares windows, so it needs two or more")
	}
	return nil
}

func (r rules) options() scan.Options {
	return scan.Options{
		Rule: scan.Rule(r.pick.Value), QMin: r.qmin.Value, QMax: r.qmax.Value, NQ: r.nq.Value,
		QIntMin: r.qintmin.Value, QIntMax: r.qintmax.Value, Zeta: r.zeta.Value, Smooth: r.smooth.Value,
		Window: r.window.Value, Times: r.times.Value, TMin: r.tmin.Value, TMax: r.tmax.Value,
		FMin: r.fmin.Value, FMax: r.fmax.Value,
	}
}
