package main

import (
	"fmt"
	"math"

	"suq/flow"
	"suq/internal/scan"
	"suq/internal/table"
	"suq/modules/internal/given"
	"suq/sutrace"
)

// outputs are the parameters that name what is written beside the Q traces.
type outputs struct {
	table         given.Table
	scores, panel *flow.Param[string]
	panels        *flow.Param[int]
	gain          *flow.Param[float64]
}

func declareOutputs(p *flow.Program) (o outputs) {
	defer p.Group(p.Group("Output"))
	o.table = given.DeclareTable(p)
	o.scores = p.OutFile("scores", "every trial's score and cut-off, as CSV for suqplot kind=scan")
	o.panel = p.OutFile("panel", "the traces of each place, compensated and balanced, for picking by eye")
	o.panels = p.Int("npanel", 7, "how many trials panel shows, around the picks").Range(2, 50)
	o.gain = p.Float("gain", 40, "the largest gain in panels and in migration").Unit("dB").Range(1, 100)
	p.Validate(func() error {
		for _, file := range []*flow.Param[string]{o.scores, o.panel} {
			if file.Value == "-" {
				return file.Errorf("stdout carries the Q traces or the table; name a file")
			}
		}
		return nil
	})
	return o
}

// A result is the scan of a site.
type result struct {
	site
	scan.Result
	panels []panel
}

// A panel is the samples of a site's traces under one trial.
type panel struct {
	invQ   float64
	traces [][]float32
}

// addPanels gives a result the panels that are to be written, if any.
func (w *writer) addPanels(r *result, compensated func(trial int) ([][]float32, error)) error {
	for _, trial := range r.Shown(w.panels, w.options) {
		traces, err := compensated(trial)
		if err != nil {
			return fmt.Errorf("the panels around trace %d: %w", r.place().Number, err)
		}
		r.Balance(traces, r.place().Dt)
		r.panels = append(r.panels, panel{w.options.Trials()[trial], traces})
	}
	return nil
}

// A writer writes results, and keeps count of what the user should hear about.
type writer struct {
	estimates *given.Estimates
	scores    *table.Writer
	panel     *sutrace.Writer
	options   scan.Options
	panels    int // at each place

	places, empty, beyond, unrelated int
}

func (o outputs) open(job *flow.Job, like sutrace.Format, first []sutrace.Trace, options scan.Options) (w *writer, err error) {
	w = &writer{options: options}
	if w.estimates, err = o.table.Open(job, like, first); err != nil {
		return nil, err
	}
	if o.scores.Given() {
		out, err := job.Create(o.scores.Value)
		if err != nil {
			return nil, err
		}
		if w.scores, err = table.NewWriter(out, "trial_invq", "score", "cutoff", "pick_invq", "pick_invq_sd"); err != nil {
			return nil, err
		}
	}
	if o.panel.Given() {
		w.panels = o.panels.Value
		w.panel, err = job.CreateTraces(o.panel.Value, like.Derived())
	}
	return w, err
}

func (w *writer) write(r result) error {
	w.places++
	count := func(n *int, happened bool) {
		if happened {
			*n++
		}
	}
	count(&w.empty, len(r.Windows) == 0)
	count(&w.beyond, r.Beyond)
	count(&w.unrelated, r.Unrelated && len(r.Windows) > 0)
	if err := w.estimates.Write(r.place(), r.Rows); err != nil {
		return err
	}
	if err := w.writeScores(r); err != nil {
		return err
	}
	return w.writePanels(r)
}

func (w *writer) writeScores(r result) error {
	if w.scores == nil {
		return nil
	}
	var rows []table.Row
	row, trials := table.NewRow(), w.options.Trials()
	row.Place = w.estimates.Columns.Of(r.place())
	for _, window := range r.Windows {
		for k, invQ := range trials {
			row.T1, row.T2, row.Extra = window.Start, window.End, map[string]float64{
				"trial_invq": invQ, "score": window.Score[k], "cutoff": window.CutOff[k],
				"pick_invq": window.Pick, "pick_invq_sd": window.PickSD,
			}
			rows = append(rows, row)
		}
	}
	return w.scores.Write(rows...)
}

func (w *writer) writePanels(r result) error {
	var t sutrace.Trace
	for n, panel := range r.panels {
		q := 1 / panel.invQ
		if math.IsInf(q, 0) {
			q = 0
		}
		for i, data := range panel.traces {
			t.CopyFrom(r.traces[i])
			t.SetInt(sutrace.Fldr, r.place().Number)
			t.SetInt(sutrace.Ep, n+1)
			t.Set(sutrace.Offset, q)
			copy(t.Data, data)
			if err := w.panel.Write(&t); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *writer) report(job *flow.Job) {
	job.Logf("places scanned: %d, with %d trials from Q %g to %g", w.places, w.options.NQ, w.options.QMin, w.options.QMax)
	warn := func(n int, what string) {
		if n > 0 {
			job.Warnf("at %d of %d places %s", n, w.places, what)
		}
	}
	warn(w.empty, "the windows hold no usable signal, so the Q trace is zero")
	warn(w.beyond, fmt.Sprintf("the picks reach the least trial, Q %g; lower qmin=", w.options.QMin))
	warn(w.unrelated, "the traces are too few or too unlike to part signal from noise, so the spectrum's floor stands for the noise")
}
