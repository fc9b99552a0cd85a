package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"suq/flow"
	"suq/internal/estimate"
	"suq/sutrace"
)

// published holds the parameters of the methods that compare two spectra.
type published struct {
	smooth, nw, fpeak, operator *flow.Param[float64]
	degree                      *flow.Param[int]
	pairs                       *flow.Param[bool]
	reflectivity, fit           *flow.Param[string]
}

func declarePublished(p *flow.Program) published {
	return published{
		smooth:   p.Float("smooth", 0, "width of a running mean over the spectra").Unit("Hz").Range(0, 1e15).Default("the window's resolution"),
		degree:   p.Int("degree", estimate.DefaultDegree, "of polyratio's polynomial").Range(1, 9),
		nw:       p.Float("nw", estimate.DefaultNW, "time-bandwidth product of match's 2 nw - 1 tapers").Range(1, 6),
		fpeak:    p.Float("fpeak", 0, "peak frequency of the Ricker source, for method=peak").Unit("Hz").Positive().Default("found from the data"),
		operator: p.Float("operator", 0, "length of minphase's inverse operators, up to about half of the window").Unit("s").Positive().Default("0.28 of the window"),
		pairs:    p.Bool("pairs", false, "take each interval of a profile from its two windows alone, as published; sharper in time, and far noisier"),
		reflectivity: p.InFile("reflectivity",
			"one trace of a well's reflectivity in two-way time, as from suqdrift, whose local spectrum is divided out; the method then defaults to ratio"),
		fit: declareFit(p),
	}
}

// methodName is the method that the user chose, or the default.
func (m published) methodName(chosen string) string {
	switch {
	case chosen != "":
		return chosen
	case m.reflectivity.Given():
		return "ratio"
	}
	return "ml"
}

// validate refuses a parameter that the method would not use.
func (m published) validate(method string) error {
	spectral := slices.DeleteFunc(estimate.Names(), func(name string) bool { return name == "ml" })
	for _, use := range []struct {
		param interface {
			Given() bool
			Errorf(format string, args ...any) error
		}
		methods []string
	}{
		{m.smooth, spectral}, {m.pairs, spectral}, {m.reflectivity, spectral}, {m.degree, []string{"polyratio"}},
		{m.nw, []string{"match"}}, {m.fpeak, []string{"peak"}}, {m.operator, []string{"minphase"}},
	} {
		if use.param.Given() && !slices.Contains(use.methods, method) {
			return use.param.Errorf("is for method=%s, not %s", strings.Join(use.methods, "|"), method)
		}
	}
	return nil
}

// suits refuses an operator too short to shape a spectrum of data sampled every dt.
func (m published) suits(dt float64) error {
	const shortest = 8 // samples
	if m.operator.Given() && m.operator.Value < shortest*dt*(1-1e-6) {
		return m.operator.Errorf("must be at least %d samples, %.6g s", shortest, shortest*dt)
	}
	return nil
}

func (m published) tuning() estimate.Tuning {
	return estimate.Tuning{
		Smooth: m.smooth.Value, Degree: m.degree.Value, NW: m.nw.Value,
		SourcePeak: m.fpeak.Value, Operator: m.operator.Value, Unsmoothed: m.pairs.Value,
	}
}

// A well is the trace of reflectivity=.
type well struct {
	*estimate.Trace
	dt      float64
	pick    float64 // the horizon's time at the well, s
	outside func(estimate.Window)
}

// openWell reads reflectivity= for data sampled every dt. It returns nil if there is none.
func (m published) openWell(job *flow.Job, dt float64, horizon *flow.Param[sutrace.Word]) (*well, error) {
	const longest = 1 << 22 // samples, at the data's interval
	if !m.reflectivity.Given() {
		return nil, nil
	}
	file, err := job.Open(m.reflectivity.Value)
	if err != nil {
		return nil, err
	}
	t, err := file.Next()
	if err != nil {
		return nil, err
	}
	if t.Dt > 2.001*dt || endOf(t)-t.T0 > longest*dt {
		return nil, fmt.Errorf("%s is sampled every %g s, too coarsely for data sampled every %g s", file.Name, t.Dt, dt)
	}
	w := &well{Trace: estimate.NewReflectivity(t.Data, t.T0, t.Dt, dt), dt: dt}
	if w.Scale == 0 {
		return nil, fmt.Errorf("%s holds no reflection: its trace is all zero", file.Name)
	}
	if horizon.Given() {
		if w.pick = t.Scaled(horizon.Value) / 1e3; w.pick == 0 {
			return nil, fmt.Errorf("%s has no horizon in the header word that horizon= names; set it to the horizon's time at the well, in ms", file.Name)
		}
	}
	if _, err = file.Next(); err == nil {
		return nil, fmt.Errorf("%s holds more than one trace; choose the well's, as with suwind", file.Name)
	} else if !errors.Is(err, io.EOF) {
		return nil, err
	}
	var once sync.Once
	w.outside = func(window estimate.Window) {
		once.Do(func() {
			job.Warnf("%s runs from %.4g to %.4g s; windows that leave it or cross a gap, such as %.4g to %.4g s, are not corrected",
				file.Name, w.T0, w.T0+float64(len(w.Data))*dt, window.Start, window.End)
		})
	}
	return w, nil
}

// tie gives a problem the well's reflectivity, moved so that its horizon lies at datum.
func (w *well) tie(p *estimate.Problem, datum float64) {
	if w == nil {
		return
	}
	moved := *w.Trace
	moved.T0 += datum - w.pick
	p.Reflectivity = &moved
	log := estimate.Ensemble{Traces: []*estimate.Trace{&moved}, Dt: w.dt}
	if j := slices.IndexFunc(p.Windows, func(window estimate.Window) bool { return !log.Live(0, window) }); j >= 0 {
		w.outside(p.Windows[j])
	}
}
