package main

import (
	"fmt"
	"math"
	"slices"

	"suq/flow"
	"suq/internal/attenuation"
	"suq/internal/dsp"
	"suq/internal/place"
	"suq/modules/internal/given"
	"suq/sutrace"
)

func (in parameters) run(job *flow.Job) error {
	traces, err := job.Input()
	if err != nil {
		return err
	}
	q, err := in.q.Open(job, traces.Peek())
	if err != nil {
		return err
	}
	var velocities *given.VelocityField
	if in.velocities.Given() {
		if velocities, err = in.velocities.Open(job, traces.Peek()); err != nil {
			return err
		}
	}
	cutOffs, err := in.cutOffs.Open(job, traces.Peek())
	if err != nil {
		return err
	}
	bank := attenuation.NewBank(attenuation.Options{Gain: in.gain.Value, FRef: in.fref.Value, FMax: in.fmax.Value, Mode: modes[in.mode.Value]})
	return job.Filter(func() func(*sutrace.Trace) error {
		w := worker{in: in, filter: bank.NewFilter(), q: q.NewSampler()}
		if velocities != nil {
			w.velocities = velocities.NewSampler()
		}
		if cutOffs != nil {
			w.cutOffs = cutOffs.NewSampler()
		}
		return w.compensate
	})
}

// A worker compensates traces on one goroutine.
type worker struct {
	in         parameters
	filter     *attenuation.Filter
	q          *given.QSampler
	velocities *given.VelocitySampler // nil for vertical paths
	cutOffs    *place.Sampler         // nil without cutoffs=
	tstar      []float32
}

func (w *worker) compensate(t *sutrace.Trace) error {
	tstar, err := w.loss(t)
	if err != nil {
		return err
	}
	var fmax []float32
	if w.cutOffs != nil {
		if fmax, err = w.cutOffs.At(t, place.AxisOf(t)); err != nil {
			return err
		}
	}
	mute := slices.IndexFunc(t.Data, func(v float32) bool { return v != 0 })
	if err := w.filter.Apply(t.Data, t.Data, t.Dt, tstar, fmax); err != nil {
		return fmt.Errorf("trace %d: %w", t.Number, err)
	}
	if w.in.keepMute.Value {
		clear(t.Data[:mute])
	}
	return nil
}

// loss returns t* at each sample.
func (w *worker) loss(t *sutrace.Trace) ([]float32, error) {
	offset := t.Get(sutrace.Offset) * w.in.velocities.Units.Metres()
	if w.velocities == nil || offset == 0 {
		return w.q.TStar(t, place.AxisOf(t))
	}
	samples := math.Ceil(max(t.T0/t.Dt, 0)) + float64(len(t.Data)) + 1
	if samples > 4*sutrace.MaxSamples {
		return nil, fmt.Errorf("trace %d starts %g samples after time zero; check delrt and dt", t.Number, t.T0/t.Dt)
	}
	axis, column := place.Axis{Dt: t.Dt, N: int(samples)}, attenuation.Column{Dt: t.Dt}
	var err error
	if column.InvQ, err = w.q.Effective(t, axis); err != nil {
		return nil, err
	}
	if column.Sloth, err = w.velocities.Sloth(t, axis); err != nil {
		return nil, err
	}
	if w.tstar = dsp.Resize(w.tstar, len(t.Data)); w.in.nmo.Value {
		column.AfterNMO(w.tstar, t.T0, offset, w.in.stretch.Value)
	} else {
		column.BeforeNMO(w.tstar, t.T0, offset)
	}
	return w.tstar, nil
}
