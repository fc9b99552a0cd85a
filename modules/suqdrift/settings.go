package main

import (
	"math"
	"slices"

	"suq/flow"
	"suq/internal/welllog"
	"suq/internal/welllog/drift"
	"suq/modules/internal/given"
)

type settings struct {
	las, checkshots, deviation, like, levels *flow.Param[string]
	method, out, wave, phase                 *flow.Param[string]
	curve, curveUnit, density                *flow.Param[string]
	times, timeUnit                          *flow.Param[string]

	zq, tlog, drift, band                     *flow.Param[[]float64]
	flog, fseis, pickError, qp, vsvp          *flow.Param[float64]
	gap, elevation, ttop, dt, waveletDuration *flow.Param[float64]
	ns                                        *flow.Param[int]

	units given.Units
	table given.Table
}

func declare(p *flow.Program) *settings {
	var s settings
	none := math.NaN()
	s.las = p.InFile("las", "the logs, as LAS 1.2, 2.0 or 3.0")
	s.checkshots = p.InFile("checkshots", "a table of depth and time")
	s.zq = p.Floats("zq", nil, "the depths of the layers' tops").Unit("m").Default("one layer").Range(-1e5, 1e5)
	s.method = p.Choice("method", "drift", []string{"drift", "model", "tie"}, "how Q is found")
	s.flog = p.Float("flog", 12000, "the sonic tool's frequency").Unit("Hz").Range(1, 1e7)
	s.fseis = p.Float("fseis", 50, "the check shots' frequency").Unit("Hz").Range(0.1, 1e6)
	s.pickError = p.Float("error", 0.0005, "the least standard deviation of a one-way check-shot time").Unit("s").Range(1e-9, 1)
	s.wave = p.Choice("wave", "p", []string{"p", "s"}, "the wave of the check shots, and so which sonic is read")

	p.Group("From numbers")
	s.tlog = p.Floats("tlog", nil, "one-way sonic time across each layer").Unit("s").Range(1e-9, 100)
	s.drift = p.Floats("drift", nil, "seismic less sonic time across each layer, or across the whole of las=").Unit("s").Range(-100, 100)
	s.ttop = p.Float("ttop", none, "two-way time of the top, without check shots").Unit("s").Range(0, 100).Default("0, or from the log's first velocity")
	s.qp = p.Float("qp", none, "a known Q of P waves, to turn into Qs").Range(1, 1e6)
	s.vsvp = p.Float("vsvp", none, "Vs over Vp, for Qs").Range(0.01, math.Sqrt(0.75)).Default("from the shear sonic")

	p.Group("Where the files leave doubt")
	s.curve = p.String("curve", "", "the sonic curve").Default("DTCO, DT, AC, VP and the like")
	s.curveUnit = p.Choice("curveunit", "", []string{"us/ft", "us/m", "m/s", "km/s", "ft/s"}, "its unit").Default("the file's")
	s.density = p.String("density", "", "the density curve").Default("RHOB, DEN and the like")
	s.gap = p.Float("gap", 10, "the longest gap in a curve that is bridged").Unit("m").Range(0, 1e5)
	s.times = p.Choice("times", "", []string{"oneway", "twoway"}, "what the check shots' times are")
	s.timeUnit = p.Choice("timeunit", "", []string{"s", "ms"}, "their unit")
	s.deviation = p.InFile("deviation", "a table of md with tvd or inclination, if neither file gives both depths")
	s.elevation = p.Float("elevation", none, "height of the log's zero above the datum of tvdss").Unit("m").Range(-1e5, 1e5).Default("the log's EKB")
	s.units = given.DeclareUnits(p)

	p.Group("Synthetics")
	s.band = p.Floats("band", []float64{10, 95}, "corners of the Butterworth wavelet").Unit("Hz").Range(0.5, 2000)
	s.phase = p.Choice("phase", "minimum", []string{"minimum", "zero"}, "its phase")
	s.waveletDuration = p.Float("length", 0.16, "length of the wavelet that a tie finds; half of it is the largest shift").Unit("s").Positive()

	p.Group("Output")
	s.out = p.Choice("out", "q", []string{"q", "qs", "reflectivity", "synthetic", "tie"}, "the traces to write")
	s.table = given.DeclareTable(p)
	s.levels = p.OutFile("levels", "drift and its fit at each check shot, as CSV for suqplot kind=drift")
	s.like = p.InFile("like", "traces whose first gives the output its header, and so its place, and its sampling")
	s.dt = p.Float("dt", none, "sample interval").Default("the input's, or else 0.002")
	s.ns = p.Int("ns", 0, "number of samples").Range(1, math.MaxUint16).Default("past the base of the log")
	return &s
}

func (s *settings) validate() error {
	switch zq, band := s.zq.Value, s.band.Value; {
	case s.flog.Value <= s.fseis.Value:
		return flow.Usagef("flog=%g must be above fseis=%g; both are in Hz", s.flog.Value, s.fseis.Value)
	case len(zq) > drift.MaxLayers:
		return s.zq.Errorf("has more than the %d layers allowed", drift.MaxLayers)
	case !slices.IsSorted(zq) || len(slices.Compact(slices.Clone(zq))) < len(zq):
		return s.zq.Errorf("the depths must increase")
	case len(band) != 2 || band[0] >= band[1]:
		return s.band.Errorf("give two rising frequencies")
	case s.method.Value == "model" && band[1] >= s.flog.Value:
		return s.band.Errorf("must lie below flog=%g", s.flog.Value)
	case s.wave.Value == "s" && (s.vsvp.Given() || s.qp.Given() || s.out.Value == "qs"):
		return s.wave.Errorf("measures Qs itself; vsvp=, qp= and out=qs derive it from P waves")
	case s.out.Value == "tie" && s.method.Value != "tie":
		return s.out.Errorf("needs method=tie")
	case s.method.Value == "tie" && (s.like.Given() || s.ns.Given()):
		return flow.Usagef("with method=tie, the trace on stdin gives the output its sampling; leave out like= and ns=")
	case s.levels.Given() && (!s.checkshots.Given() || s.method.Value == "tie" || s.out.Value == "reflectivity"):
		return s.levels.Errorf("needs a fit to checkshots=, by method=drift or model")
	case s.las.Given():
		return s.validateLog()
	}
	return s.validateNumbers()
}

func (s *settings) validateLog() error {
	switch {
	case s.tlog.Given() || s.qp.Given():
		return flow.Usagef("give las=, tlog= or qp=, but only one of them")
	case s.checkshots.Given() && (s.drift.Given() || s.ttop.Given()):
		return flow.Usagef("checkshots= gives the drift and the times; leave out drift= and ttop=")
	case s.drift.Given() && (len(s.drift.Value) > 1 || len(s.zq.Value) > 0):
		return s.drift.Errorf("one drift across the log gives one layer; layers need checkshots=")
	case s.out.Value == "reflectivity" && s.table.Given():
		return s.table.Errorf("out=reflectivity estimates nothing")
	case !s.checkshots.Given() && !s.drift.Given() && s.method.Value != "tie" && s.out.Value != "reflectivity" && s.out.Value != "synthetic":
		return flow.Usagef("a log alone gives no Q; add checkshots=FILE, drift=SECONDS, or method=tie with the trace at the well")
	}
	return nil
}

func (s *settings) validateNumbers() error {
	switch {
	case s.checkshots.Given() || s.zq.Given() || s.method.Value != "drift" || s.out.Value != "q" && s.out.Value != "qs":
		return flow.Usagef("check shots, layers, synthetics and ties need the logs; give las=FILE")
	case s.qp.Given() && (s.tlog.Given() || s.drift.Given()):
		return flow.Usagef("give qp=, or tlog= and drift=, but not both")
	case !s.qp.Given() && (!s.tlog.Given() || !s.drift.Given()):
		return flow.Usagef("give las= and checkshots=, or tlog= and drift=, or qp= and vsvp=")
	case (s.qp.Given() || s.out.Value == "qs") && !s.vsvp.Given():
		return flow.Usagef("Qs needs vsvp=, the ratio of Vs to Vp")
	case len(s.tlog.Value) != len(s.drift.Value):
		return flow.Usagef("tlog= has %d values and drift= has %d; give one of each for every layer", len(s.tlog.Value), len(s.drift.Value))
	}
	for i, tlog := range s.tlog.Value {
		if math.Abs(s.drift.Value[i]) >= tlog {
			return s.drift.Errorf("is as long as tlog=%g; both are in seconds", tlog)
		}
	}
	return nil
}

func (s *settings) dispersion() drift.Dispersion {
	return drift.Dispersion{FLog: s.flog.Value, FSeis: s.fseis.Value}
}

func (s *settings) choices() welllog.Choices {
	c := welllog.Choices{
		Shear: s.wave.Value == "s", Curve: s.curve.Value, CurveUnit: s.curveUnit.Value, Density: s.density.Value,
		Second: map[string]float64{"s": 1, "ms": 1e-3}[s.timeUnit.Value],
		Ways:   map[string]float64{"oneway": 1, "twoway": 2}[s.times.Value],
		MaxGap: s.gap.Value,
	}
	if s.units.Given() {
		c.Length = s.units.Metres()
	}
	if s.gap.Given() {
		c.MaxGap *= s.units.Metres()
	}
	if s.elevation.Given() {
		c.Elevation = new(s.elevation.Value * s.units.Metres())
	}
	return c
}
