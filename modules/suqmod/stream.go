package main

import (
	"suq/flow"
	"suq/internal/dsp"
	"suq/internal/place"
	"suq/internal/synthetic"
	"suq/modules/internal/given"
	"suq/sutrace"
)

// streamModel is the one model that reads traces.
const streamModel = "stream"

func declareStream(p *flow.Program, r *recording) func(*flow.Job) error {
	q := given.DeclareQ(p)
	p.Validate(func() error {
		if r.ns.Given() {
			return r.ns.Errorf("is for a model that reads no traces, such as model=line")
		}
		if err := q.Require(); err != nil {
			return flow.Usagef("%w, or choose a model that reads no traces, such as model=line", err)
		}
		return nil
	})
	return func(job *flow.Job) error {
		in, err := job.Input()
		if err != nil {
			return err
		}
		field, err := q.Open(job, in.Peek())
		if err != nil {
			return err
		}
		return job.Filter(func() func(*sutrace.Trace) error {
			return (&attenuator{recording: r, q: field.NewSampler()}).attenuate
		})
	}
}

// An attenuator turns reflectivity into traces, for one goroutine.
type attenuator struct {
	*recording
	q        *given.QSampler
	recorder *synthetic.Recorder
	sampling place.Axis // of recorder
	tstar    []float64
}

func (a *attenuator) attenuate(t *sutrace.Trace) error {
	if sampling := (place.Axis{Dt: t.Dt, N: len(t.Data)}); sampling != a.sampling {
		wavelet, err := a.wavelet(sampling.N, sampling.Dt)
		if err != nil {
			return err
		}
		a.recorder, a.sampling = a.newRecorder(sampling.N, sampling.Dt, wavelet), sampling
	}
	tstar, err := a.q.TStar(t, place.AxisOf(t))
	if err != nil {
		return err
	}
	a.tstar = dsp.Convert(a.tstar, tstar)
	copy(t.Data, a.recorder.Convolve(t.Data, a.tstar))
	a.addNoise(t.Number-1, t.Data, synthetic.RMS(t.Data))
	return nil
}
