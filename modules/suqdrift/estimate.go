package main

import (
	"fmt"
	"math"
	"slices"

	"suq/flow"
	"suq/internal/table"
	"suq/internal/welllog"
	"suq/internal/welllog/drift"
	"suq/sutrace"
)

// A run is the parameters, and what has been made of them so far.
type run struct {
	*settings
	*flow.Job

	grid   *sutrace.Trace // gives the output its header and sampling
	format sutrace.Format

	well   *welllog.Well // nil when Q comes from numbers alone
	layers []drift.Layer
	ties   []drift.Tied
	rows   []table.Row
}

func (r *run) run() (err error) {
	if r.las.Given() {
		if r.well, err = r.readWell(); err != nil {
			return err
		}
		r.describe(r.well)
	}
	if err := r.readGrid(); err != nil {
		return err
	}
	switch {
	case r.well == nil:
		r.fromNumbers()
	case r.out.Value != "reflectivity":
		if err := r.fromWell(); err != nil {
			return err
		}
	}
	return r.write()
}

// fromNumbers stacks the layers from ttop= down.
func (r *run) fromNumbers() {
	top := orZero(r.ttop.Value)
	if r.qp.Given() {
		row := newRow(top, top+r.grid.Dt, drift.Layer{InvQ: 1 / r.qp.Value})
		row.InvQSD = math.NaN()
		r.add(row, r.vsvp.Value)
	}
	for i, tlog := range r.tlog.Value {
		l := drift.Layer{Sonic: tlog, Drift: r.drift.Value[i]}
		l.InvQ, l.SD = r.dispersion().InvQ(tlog, l.Drift), r.dispersion().InvQ(tlog, math.Sqrt2*r.pickError.Value)
		row := newRow(top, top+2*(tlog+l.Drift), l)
		r.warnIfBound(fmt.Sprintf("tlog=%g", tlog), row, l)
		r.add(row, r.vsvp.Value)
		top = row.T2
	}
}

func (r *run) fromWell() error {
	w, span := r.well, r.well.Shot()
	if r.method.Value == "tie" {
		if span = w.Span(); !r.zq.Given() {
			span, _ = drift.Longest(w, span)
		}
	}
	tops := []float64{span.Top}
	if r.zq.Given() {
		tops = slices.Clone(r.zq.Value)
		for i := range tops {
			tops[i] *= r.units.Metres()
		}
	}
	if tops[0] >= span.Base {
		return r.zq.Errorf("lies below the data, which span %s; for feet, give units=ft", depths(span))
	}
	if n, _ := slices.BinarySearch(tops, span.Base); n < len(tops) {
		r.Warnf("the data span %s, so the layers from %g m down are left out", depths(span), tops[n])
		tops = tops[:n]
	}
	r.layers = drift.Layers(tops, span.Base)
	if r.method.Value == "tie" {
		if err := r.tie(); err != nil {
			return err
		}
	} else {
		r.fit()
	}
	for i, l := range r.layers {
		row := newRow(2*w.Time(l.Top), 2*w.Time(l.Base), l)
		row.Z1, row.Z2 = l.Top, l.Base
		if r.ties != nil && l.Sonic > 0 {
			row.Extra["correlation"] = r.ties[i].Correlation
		}
		r.warnIfBound(depths(l.Span), row, l)
		vsvp := r.vsvp.Value
		if !r.vsvp.Given() {
			vsvp = w.VsOverVp(l.Span)
		}
		r.add(row, vsvp)
	}
	return nil
}

func orZero(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

func (r *run) fit() {
	drift.Fit(r.well, r.layers, r.dispersion(), r.pickError.Value)
	var frequencies []float64
	if r.method.Value == "model" {
		frequencies = r.model().Match(r.layers)
	}
	for i, l := range r.layers {
		switch {
		case l.Sonic == 0:
			r.Warnf("%s: no two check shots have unbroken sonic between them here", depths(l.Span))
		case frequencies != nil && math.IsNaN(frequencies[i]):
			r.Warnf("%s: the log reflects nothing to model, so Q is the formula's at fseis=%g", depths(l.Span), r.fseis.Value)
		case frequencies != nil:
			r.Logf("%s: the synthetic's events travel at the speed of %.3g Hz", depths(l.Span), frequencies[i])
		}
	}
}

func (r *run) model() drift.Model {
	return drift.Model{Well: r.well, Dispersion: r.dispersion(), Low: r.band.Value[0], High: r.band.Value[1], ZeroPhase: r.phase.Value == "zero"}
}

func (r *run) tie() error {
	if n := r.waveletDuration.Value / r.grid.Dt; n > drift.MaxWavelet || n < 2 {
		return r.waveletDuration.Errorf("is %.0f samples; it must be from 2 to %d", n, drift.MaxWavelet)
	}
	t := drift.Tie{Well: r.well, Dispersion: r.dispersion(), Sampling: r.sampling(), Trace: r.grid.Data, Length: r.waveletDuration.Value}
	r.ties = make([]drift.Tied, len(r.layers))
	if err := flow.Parallel(r.Threads, len(r.layers), func(_, i int) error {
		r.ties[i] = t.Layer(&r.layers[i])
		return nil
	}); err != nil {
		return err
	}
	short := fmt.Sprintf("the live part of the trace and the unbroken sonic must share %.2g s or more (see length=)", 2.5*t.Length)
	if !slices.ContainsFunc(r.layers, func(l drift.Layer) bool { return l.Sonic > 0 }) {
		all := r.well.Span()
		return fmt.Errorf("nothing to tie: %s, and the log lies from %.3f to %.3f s", short, 2*r.well.Time(all.Top), 2*r.well.Time(all.Base))
	}
	for i, l := range r.layers {
		if l.Sonic == 0 {
			r.Warnf("%s: %s", depths(l.Span), short)
		} else if math.IsNaN(l.InvQ) {
			r.Warnf("%s: the best tie, a correlation of %.2f, is no better than chance (%.2f), so it gives no Q",
				depths(l.Span), r.ties[i].Correlation, r.ties[i].Chance)
		}
	}
	return nil
}

func newRow(t1, t2 float64, l drift.Layer) table.Row {
	row := table.NewRow()
	row.T1, row.T2, row.Extra = t1, t2, map[string]float64{}
	switch {
	case !math.IsNaN(l.InvQ):
		row.Estimate(l.InvQ, l.SD)
		if l.Sonic > 0 {
			row.Extra["tlog"], row.Extra["drift"] = l.Sonic, l.Drift
		}
	case l.Sonic > 0:
		row.Status = table.Noise
	default:
		row.Status = table.Dead
	}
	return row
}

// add keeps a row, with Qs if Vs/Vp is known.
func (r *run) add(row table.Row, vsvp float64) {
	if !math.IsNaN(vsvp) {
		row.Extra["vsvp"] = vsvp
		if row.InvQ > 0 {
			row.Extra["qs"] = drift.QsOverQp(vsvp) / row.InvQ
		}
	}
	r.rows = append(r.rows, row)
}

// warnIfBound says in words why a layer has no Q.
func (r *run) warnIfBound(where string, row table.Row, l drift.Layer) {
	if row.Status != table.Bound || r.lossless() {
		return
	}
	subject, ms := "the check shots are", 1e3*l.Drift
	if r.method.Value == "tie" {
		subject = "the seismic trace is"
	}
	if _, low, _ := row.Q(); l.Drift < 0 {
		r.Warnf("%s: %s faster than the sonic (drift %.2g ms), which absorption cannot cause, so there is no Q to give", where, subject, ms)
	} else {
		r.Warnf("%s: a drift of %.2g ms is within its error of none, and shows only that Q is above %.3g", where, ms, low)
	}
}

// lossless reports whether there is a log but no drift, as for a plain synthetic.
func (r *run) lossless() bool {
	return r.las.Given() && !r.checkshots.Given() && !r.drift.Given() && r.method.Value != "tie"
}
