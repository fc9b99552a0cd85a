package main

import (
	"io"
	"math"
	"slices"

	"suq/flow"
	"suq/internal/synthetic"
	"suq/sutrace"
)

const (
	defaultDt = 0.002
	// longestTrace is what an SU header can count.
	longestTrace = math.MaxUint16
)

// A recording is what all models share: the source, the sampling and the noise.
type recording struct {
	ns, seed             *flow.Param[int]
	dt, fpeak, fref, snr *flow.Param[float64]
	shape                *flow.Param[string]
	corners              *flow.Param[[]float64]
}

func declareRecording(p *flow.Program) *recording {
	r := &recording{
		ns:      p.Int("ns", 1251, "samples in a trace").Range(1, longestTrace),
		dt:      p.Float("dt", math.NaN(), "sample interval"),
		shape:   p.Choice("wavelet", "impulsive", []string{"impulsive", "ricker", "bandpass", "spike"}, "the source; impulsive is minimum phase, the others zero phase"),
		fpeak:   p.Float("fpeak", 35, "where an impulsive or Ricker source is strongest").Unit("Hz").Positive(),
		corners: p.Floats("f", []float64{5, 10, 70, 90}, "the four corners of wavelet=bandpass").Unit("Hz").Range(0, math.MaxFloat32),
		fref:    p.Float("fref", math.NaN(), "the frequency that arrives at its nominal time").Unit("Hz").Default("Nyquist").Positive(),
		snr:     p.Float("snr", math.Inf(1), "rms of the signal over that of added white noise").Range(1e-3, math.Inf(1)),
		seed:    p.Int("seed", 1, "fixes the random numbers"),
	}
	p.Validate(func() error {
		if f := r.corners.Value; len(f) != 4 || !slices.IsSorted(f) || f[0] == f[3] {
			return r.corners.Errorf("needs four rising frequencies")
		}
		return nil
	})
	return r
}

// interval is the sample interval of a model that reads no traces.
func (r *recording) interval() float64 {
	if r.dt.Given() {
		return r.dt.Value
	}
	return defaultDt
}

// wavelet returns the source, if traces of ns samples dt apart can hold it.
func (r *recording) wavelet(ns int, dt float64) (synthetic.Wavelet, error) {
	nyquist, lowest := 0.5/dt, 1/(dt*float64(max(ns, 256)))
	switch f := r.corners.Value; {
	case r.shape.Value == "spike":
		return synthetic.Spike(), nil
	case r.shape.Value == "bandpass" && (f[1] >= nyquist || f[3]-f[0] < lowest):
		return nil, r.corners.Errorf("must pass at least %.4g Hz below Nyquist (%.4g Hz)", lowest, nyquist)
	case r.shape.Value == "bandpass":
		return synthetic.Bandpass(f[0], f[1], f[2], f[3]), nil
	case r.fpeak.Value >= nyquist || r.fpeak.Value < lowest:
		return nil, flow.Usagef("fpeak=%g Hz does not suit samples %g s apart: give fpeak= from %.4g to %.4g", r.fpeak.Value, dt, lowest, nyquist)
	case r.shape.Value == "ricker":
		return synthetic.Ricker(r.fpeak.Value), nil
	}
	return synthetic.Impulsive(r.fpeak.Value), nil
}

func (r *recording) newRecorder(ns int, dt float64, wavelet synthetic.Wavelet) *synthetic.Recorder {
	recorder := synthetic.NewRecorder(ns, dt, wavelet)
	if r.fref.Given() {
		recorder.FRef = r.fref.Value
	}
	return recorder
}

func (r *recording) random() synthetic.Seed { return synthetic.Seed(r.seed.Value) }

// addNoise adds the noise of a trace, counted from 0, given the signal's rms value.
func (r *recording) addNoise(trace int, data []float32, signal float64) {
	if !math.IsInf(r.snr.Value, 1) {
		r.random().AddNoise(trace, data, signal/r.snr.Value)
	}
}

// newTrace returns a trace that holds data, at the model's sampling.
func (r *recording) newTrace(data []float32) *sutrace.Trace {
	t := sutrace.NewTrace(len(data), r.interval())
	copy(t.Data, data)
	return t
}

// A maker returns the i-th run of a model's traces, such as a gather, counted from 0.
// It is called from several goroutines, each with a recorder of its own.
type maker func(recorder *synthetic.Recorder, i int) ([]*sutrace.Trace, error)

// write makes n runs of traces and writes them in order, numbered in tracl. A nil
// wavelet is the user's.
func (r *recording) write(job *flow.Job, n int, wavelet synthetic.Wavelet, run maker) (err error) {
	if wavelet == nil {
		if wavelet, err = r.wavelet(r.ns.Value, r.interval()); err != nil {
			return err
		}
	}
	out, err := job.Output(sutrace.Format{})
	if err != nil {
		return err
	}
	type item struct {
		i      int
		traces []*sutrace.Trace
	}
	var started, written int
	next := func(it *item) error {
		if started == n {
			return io.EOF
		}
		it.i = started
		started++
		return nil
	}
	worker := func() func(*item) error {
		recorder := r.newRecorder(r.ns.Value, r.interval(), wavelet)
		return func(it *item) (err error) {
			it.traces, err = run(recorder, it.i)
			return err
		}
	}
	return flow.Ordered(job.Threads, next, worker, func(it *item) error {
		for _, t := range it.traces {
			written++
			t.SetInt(sutrace.Tracl, written)
			if err := out.Write(t); err != nil {
				return err
			}
		}
		return nil
	})
}
