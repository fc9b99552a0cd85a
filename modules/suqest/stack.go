package main

import (
	"cmp"
	"fmt"
	"math"

	"suq/flow"
	"suq/internal/estimate"
	"suq/internal/table"
	"suq/sutrace"
)

// stack is the mode for reflection data without moveout.
type stack struct {
	*common
	ensembles
	windows
	beds
	published
	well *well // or nil
}

func declareStack(p *flow.Program, c *common) mode {
	defer p.Group(p.Group("Stacks"))
	return &stack{c, declareEnsembles(p), declareWindows(p), declareBeds(p), declarePublished(p), nil}
}

func (s *stack) validate() error {
	return cmp.Or(s.ensembles.validate(), s.windows.validate(), s.beds.validate(s.horizon.Given()),
		s.published.validate(s.methodName(s.method.Value)))
}

func (s *stack) cut() flow.Cut {
	if s.lateral.Given() || s.mask.Given() {
		return flow.Cut{}
	}
	return s.sliding().Cut()
}

// result is what one ensemble gives.
type result struct {
	estimate.Profile
	ensemble *flow.Ensemble
	problem  *estimate.Problem
	fits     []table.Fit // one for each row, if fit= asks
}

func (s *stack) run(job *flow.Job) error {
	in, err := job.Input()
	if err != nil {
		return err
	}
	if nyquist := 0.5 / in.Peek()[0].Dt; s.fmin.Value >= nyquist {
		return s.fmin.Errorf("is above the Nyquist frequency, %g Hz", nyquist)
	}
	sliding := s.sliding()
	if s.mask.Given() {
		if sliding.Beside, err = job.Open(s.mask.Value); err != nil {
			return err
		}
	}
	out, err := s.table.Open(job, in.Format(), in.Peek())
	if err != nil {
		return err
	}
	if err := s.suits(in.Peek()[0].Dt); err != nil {
		return err
	}
	if s.well, err = s.openWell(job, in.Peek()[0].Dt, s.horizon); err != nil {
		return err
	}
	writeFits, err := openFits(job, s.fit)
	if err != nil {
		return err
	}
	name := s.methodName(s.method.Value)
	method, account := estimate.Named(name), account{job: job, method: name}
	write := func(place *sutrace.Trace, rows []table.Row) error {
		account.add(rows)
		return out.Write(place, rows)
	}
	lateral := estimate.Lateral[*sutrace.Trace]{Sigma: pair(s.lateral.Value, 0), Emit: write}

	work := func(e *flow.Ensemble) (result, error) { return s.estimate(method, e) }
	err = flow.Ensembles(job.Threads, in, sliding, func() func(*flow.Ensemble) (result, error) { return work }, func(r result) error {
		account.begin(r.ensemble, r.problem)
		place := r.ensemble.Traces[r.ensemble.Middle]
		if err := writeFits(out.Columns.Of(place), r.Rows, r.fits); err != nil {
			return err
		}
		if s.lateral.Given() {
			return lateral.Add(place.Clone(), r.Profile)
		}
		return write(place, r.Rows)
	})
	if err = cmp.Or(err, lateral.Flush()); err == nil {
		account.end()
	}
	return err
}

// estimate poses one ensemble's problem and has the method solve it.
func (s *stack) estimate(method estimate.Method, e *flow.Ensemble) (r result, err error) {
	p := &estimate.Problem{FMin: s.fmin.Value, FMax: s.fmax.Value, Tuning: s.tuning()}
	r = result{Profile: estimate.Profile{At: e.At}, ensemble: e, problem: p}
	p.Dt, p.Offsets = e.Traces[e.Middle].Dt, e.Offsets
	for _, t := range e.Traces {
		if math.Abs(t.Dt-p.Dt) > 1e-6*p.Dt {
			return r, fmt.Errorf("trace %d is sampled every %g s and trace %d every %g s; resample them alike",
				t.Number, t.Dt, e.Traces[e.Middle].Number, p.Dt)
		}
		data := t.Data
		if t.Int(sutrace.Trid) == sutrace.TridDead {
			data = nil
		}
		p.Traces = append(p.Traces, estimate.NewTrace(data, t.T0))
	}
	r.Datum = s.hang(p, e)
	if err := s.lay(p, e.Traces[e.Middle], r.Datum); err != nil {
		return r, err
	}
	dips := s.follow(p, e.Middle)
	s.well.tie(p, r.Datum)
	r.Rows = s.masked(p, e, method)
	if s.fit.Given() {
		r.fits = estimate.Diagnose(method, p, r.Rows)
	}
	if dips != nil && s.lateral.Given() {
		for _, row := range r.Rows {
			r.Slopes = append(r.Slopes, dips.Slope((row.T1+row.T2)/2))
		}
	}
	return r, nil
}
