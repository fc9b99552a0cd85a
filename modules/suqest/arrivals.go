package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"

	"suq/flow"
	"suq/internal/estimate"
	"suq/internal/estimate/arrival"
	"suq/internal/table"
	"suq/modules/internal/given"
	"suq/sutrace"
)

// arrivals is what the modes share that follow events from trace to trace.
type arrivals struct {
	*common
	length, smooth *flow.Param[float64]
	key            *flow.Param[sutrace.Word]
	file, fit      *flow.Param[string]
	units          given.Units
}

func declareArrivals(p *flow.Program, c *common) arrivals {
	defer p.Group(p.Group("VSPs and CMP gathers"))
	return arrivals{
		common: c,
		length: p.Float("length", 0, "of the window around each arrival").Unit("s").Positive().Default("5 periods in a VSP, up to 4 in a gather"),
		smooth: p.Float("smooth", 0, "width of a running mean over the spectra").Unit("Hz").Range(0, 1e15),
		key:    p.Word("gatherkey", "", "the header word that a gather or VSP shares").Default("cdp for gathers; a VSP is the whole stream"),
		file:   p.OutFile("arrivals", "each arrival's time, and its loss as measured and as fitted, as CSV"),
		fit:    declareFit(p),
		units:  given.DeclareUnits(p),
	}
}

func (a arrivals) validate() error {
	if a.method.Value == "ml" {
		return a.method.Errorf("is for stacks; pulse is its like for separate arrivals")
	}
	return nil
}

func (a arrivals) options() arrival.Options {
	return arrival.Options{
		CompareOptions: estimate.CompareOptions{FMin: a.fmin.Value, FMax: a.fmax.Value, Smooth: a.smooth.Value},
		Method:         a.method.Value, Window: a.length.Value, Evidence: a.fit.Given(),
	}
}

// An estimator measures one gather, given with and without headers. It belongs to one goroutine.
type estimator func(gather []*sutrace.Trace, traces []arrival.Trace) (outcome, error)

// outcome is what one gather gives.
type outcome struct {
	arrival.Result
	depths []float64 // of a VSP's receivers, m
	gather []*sutrace.Trace
}

// stream estimates each gather and writes its Q trace and tables. extra names the mode's own columns.
func (a arrivals) stream(job *flow.Job, in *sutrace.Reader, key sutrace.Word, newEstimator func() estimator, extra ...string) error {
	out, err := a.table.Open(job, in.Format(), in.Peek(), extra...)
	if err != nil {
		return err
	}
	list, err := a.openList(job)
	if err != nil {
		return err
	}
	writeFits, err := openFits(job, a.fit)
	if err != nil {
		return err
	}
	worker := func() func([]*sutrace.Trace) (outcome, error) {
		estimate := newEstimator()
		return func(gather []*sutrace.Trace) (o outcome, err error) {
			traces, err := a.samples(gather)
			if err == nil {
				o, err = estimate(gather, traces)
			}
			o.gather = gather
			return o, err
		}
	}
	var warning string
	measured := false
	err = flow.Gathers(job.Threads, in, key, worker, func(o outcome) error {
		if o.Warning != "" && warning == "" {
			warning = fmt.Sprintf("from trace %d: %s", o.gather[0].Number, o.Warning)
		}
		measured = measured || slices.ContainsFunc(o.Rows, func(r table.Row) bool { return !math.IsNaN(r.InvQ) })
		job.Logf("from trace %d: %d arrivals on %d traces, in windows of %.3g s", o.gather[0].Number, len(o.Arrivals), len(o.gather), o.Length)
		at := o.gather[len(o.gather)/2]
		return cmp.Or(list(o), writeFits(out.Columns.Of(at), o.Rows, o.Fits), out.Write(at, o.Rows))
	})
	if warning != "" {
		job.Warnf("%s", warning)
	} else if err == nil && !measured {
		job.Warnf("no event could be followed from trace to trace, so there is no estimate")
	}
	return err
}

// samples returns a gather's traces without their headers.
func (a arrivals) samples(gather []*sutrace.Trace) ([]arrival.Trace, error) {
	const shortestWindow = 8 // samples
	first := gather[0]
	switch record := float64(len(first.Data)) * first.Dt; {
	case a.fmin.Value >= 0.5/first.Dt:
		return nil, a.fmin.Errorf("is above the Nyquist frequency, %g Hz", 0.5/first.Dt)
	case a.length.Given() && (a.length.Value > record || a.length.Value < shortestWindow*first.Dt):
		return nil, a.length.Errorf("must be from %d samples to the trace's %g s", shortestWindow, record)
	}
	traces := make([]arrival.Trace, len(gather))
	for j, t := range gather {
		if math.Abs(t.Dt-first.Dt) > 1e-6*first.Dt {
			return nil, fmt.Errorf("trace %d is sampled every %g s and trace %d every %g s; resample them alike", t.Number, t.Dt, first.Number, first.Dt)
		}
		if traces[j] = (arrival.Trace{Data: t.Data, T0: t.T0, Dt: t.Dt}); t.Dead() {
			clear(t.Data)
		}
		traces[j].Centre()
	}
	return traces, nil
}

// openList returns the function that adds a gather's arrivals to arrivals=.
func (a arrivals) openList(job *flow.Job) (func(outcome) error, error) {
	if !a.file.Given() {
		return func(outcome) error { return nil }, nil
	}
	file, err := job.Create(a.file.Value)
	if err != nil {
		return nil, err
	}
	w := csv.NewWriter(file)
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }
	return func(o outcome) error {
		var lines [][]string
		for _, found := range o.Arrivals {
			t, depth := o.gather[found.Trace], ""
			if o.depths != nil {
				depth = number(o.depths[found.Trace])
			}
			lines = append(lines, []string{
				strconv.Itoa(t.Number), strconv.Itoa(found.Event + 1), depth, number(a.units.Offset(&t.Header)),
				number(found.Time), number(found.TStar), number(found.SD), number(found.Fitted),
			})
		}
		return w.WriteAll(lines)
	}, w.Write([]string{"trace", "event", "z", "offset", "time", "tstar", "tstar_sd", "fitted"})
}

// rising refuses a list whose values do not rise, or are too many to be layers.
func rising(p *flow.Param[[]float64]) error {
	const mostLayers = 200
	if len(p.Value) > mostLayers {
		return p.Errorf("may have at most %d values", mostLayers)
	}
	if !given.Rising(p.Value) {
		return p.Errorf("must rise")
	}
	return nil
}
