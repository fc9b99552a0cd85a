package main

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"suq/flow"
	"suq/internal/table"
	"suq/internal/welllog/drift"
	"suq/modules/internal/given"
	"suq/sutrace"
)

const (
	usualDt = 0.002 // s
	tail    = 0.2   // seconds that a trace goes on below the log, to hold the last wavelet
)

// readGrid takes the trace at the well, the first of like=, or a new one.
func (r *run) readGrid() error {
	var in interface {
		flow.Traces
		Format() sutrace.Format
	}
	var err error
	switch {
	case r.method.Value == "tie":
		in, err = r.Input()
	case r.like.Given():
		in, err = r.Open(r.like.Value)
	default:
		return r.newGrid()
	}
	if err != nil {
		return err
	}
	first, err := in.Next()
	if err != nil {
		return err
	}
	r.grid, r.format = first.Clone(), in.Format()
	if r.method.Value != "tie" {
		return nil
	}
	if _, err = in.Next(); err == nil {
		return errors.New("the input has more than one trace; cut out the one at the well, as with suwind")
	} else if !errors.Is(err, io.EOF) {
		return err
	}
	if r.grid.Dead() {
		return errors.New("the trace at the well is dead")
	}
	return nil
}

func (r *run) newGrid() error {
	ns, dt := float64(r.ns.Value), cmp.Or(r.dt.Value, usualDt)
	if dt < 1e-6 || dt > 0.065 {
		return r.dt.Errorf("does not fit a trace header, which holds 1e-06 to 0.065 s")
	}
	if !r.ns.Given() {
		end := orZero(r.ttop.Value)
		for i, tlog := range r.tlog.Value {
			end += 2 * (tlog + r.drift.Value[i])
		}
		if r.well != nil {
			end = 2 * r.well.Time(r.well.Span().Base)
		}
		if ns = math.Ceil((max(end, 0) + tail) / dt); !(ns < math.MaxUint16) {
			return r.dt.Errorf("needs more than %d samples to reach %.3g s", math.MaxUint16, end)
		}
	}
	r.grid = sutrace.NewTrace(int(ns), dt)
	r.grid.SetInt(sutrace.Tracl, 1)
	return nil
}

func (r *run) sampling() drift.Sampling {
	return drift.Sampling{T0: r.grid.T0, Dt: r.grid.Dt, NS: len(r.grid.Data)}
}

func (r *run) write() error {
	if r.levels.Given() {
		if err := r.writeLevels(); err != nil {
			return err
		}
	}
	switch r.out.Value {
	case "reflectivity":
		return r.writeTraces(drift.Reflectivity(r.well, r.sampling()))
	case "qs":
		if err := r.turnToShear(); err != nil {
			return err
		}
	}
	if err := r.writeEstimates(); err != nil || r.table.Value == "-" {
		return err
	}
	switch r.out.Value {
	case "synthetic":
		return r.writeTraces(r.model().Synthetic(r.layers, r.sampling()))
	case "tie":
		return r.writeTie()
	}
	return nil
}

// turnToShear makes the rows hold Qs. Their times stay those of P waves.
func (r *run) turnToShear() error {
	found := false
	for i := range r.rows {
		row := &r.rows[i]
		if vsvp, ok := row.Extra["vsvp"]; ok {
			row.InvQ, row.InvQSD, found = row.InvQ/drift.QsOverQp(vsvp), row.InvQSD/drift.QsOverQp(vsvp), true
		} else {
			row.InvQ, row.InvQSD, row.Status = math.NaN(), math.NaN(), table.Dead
		}
	}
	if !found {
		return fmt.Errorf("%s has no shear sonic over the layers; give vsvp=", r.las.Value)
	}
	return nil
}

func (r *run) writeEstimates() error {
	extra := slices.DeleteFunc([]string{"tlog", "drift", "vsvp", "qs", "correlation"}, func(name string) bool {
		return !slices.ContainsFunc(r.rows, func(row table.Row) bool { _, ok := row.Extra[name]; return ok })
	})
	data := []sutrace.Trace{*r.grid}
	open := func() (*given.Estimates, error) { return r.table.Open(r.Job, r.format, data, extra...) }
	if r.out.Value == "synthetic" || r.out.Value == "tie" {
		open = func() (*given.Estimates, error) { return r.table.OpenAlone(r.Job, data, extra...) }
	}
	estimates, err := open()
	if err != nil {
		return err
	}
	return estimates.Write(r.grid, r.rows)
}

func (r *run) writeTie() error {
	ns := len(r.grid.Data)
	recorded, synthetic, lossless := make([]float32, ns), make([]float32, ns), make([]float32, ns)
	for _, tied := range r.ties {
		for i := range tied.Synthetic {
			at := tied.First + i
			recorded[at], synthetic[at], lossless[at] = r.grid.Data[at], float32(tied.Synthetic[i]), float32(tied.Lossless[i])
		}
	}
	return r.writeTraces(recorded, synthetic, lossless)
}

func (r *run) writeTraces(all ...[]float32) error {
	out, err := r.Output(r.format.Derived())
	if err != nil {
		return err
	}
	t := r.grid.Clone()
	t.SetInt(sutrace.Trid, sutrace.TridSeismic)
	for i, data := range all {
		t.Data = data
		t.SetInt(sutrace.Tracf, i+1)
		if err := out.Write(t); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) writeLevels() error {
	out, err := r.Create(r.levels.Value)
	if err != nil {
		return err
	}
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', 7, 64) }
	lines := [][]string{{"z", "time", "sonic", "drift", "fit", "stretch", "layer", "q"}}
	for _, p := range drift.Curve(r.well, r.layers) {
		q := ""
		if l := r.layers[p.Layer]; newRow(0, 0, l).Status == table.OK {
			q = number(1 / l.InvQ)
		}
		lines = append(lines, []string{
			number(p.Depth), number(p.Time), number(p.Time - p.Drift), number(p.Drift), number(p.Fitted),
			strconv.Itoa(p.Stretch + 1), strconv.Itoa(p.Layer + 1), q,
		})
	}
	return csv.NewWriter(out).WriteAll(lines)
}
