package main

import (
	"math"
	"slices"

	"suq/flow"
	"suq/internal/place"
	"suq/internal/synthetic"
	"suq/modules/internal/given"
	"suq/sutrace"
)

// trials are the tests of Cheng and Margrave, "Q estimation by a match-filter method":
// each trace is one trial, with noise set against its own rms value.
type trials struct {
	*recording
	traces    *flow.Param[int]
	out, beds *flow.Param[string]
	times     *flow.Param[[]float64]
	q         *given.Q
}

// trialQ is the paper's, and holds unless Q is given.
const trialQ = 80

func declarePair(p *flow.Program, r *recording) func(*flow.Job) error {
	m := &trials{
		recording: r, traces: declareTraces(p), out: declareOut(p),
		beds: p.Choice("beds", "two", []string{"two", "random", "flat"},
			"the reflectors at t; white reflectivity, drawn anew for each trace; or one such series under all"),
		times: p.Floats("t", []float64{0.4, 0.8}, "two-way times of the reflectors of beds=two").Unit("s").Range(0, math.MaxFloat32),
		q:     given.DeclareQ(p),
	}
	return m.run
}

func (m *trials) run(job *flow.Job) error {
	switch end := float64(m.ns.Value-1) * m.interval(); {
	case m.out.Value == "velocity":
		return m.out.Errorf("model=pair has no velocities")
	case m.beds.Value != "two" && m.times.Given():
		return m.times.Errorf("is for beds=two")
	case m.beds.Value == "two" && slices.Max(m.times.Value) > end:
		return flow.Usagef("the reflector at %g s lies below the record, which ends at %g s; change t= or ns=", slices.Max(m.times.Value), end)
	}
	field, err := m.q.Open(job, []sutrace.Trace{*m.blank(0), *m.blank(1)})
	if err != nil {
		return err
	}
	return m.write(job, m.traces.Value, nil, func(recorder *synthetic.Recorder, i int) ([]*sutrace.Trace, error) {
		t := m.blank(i)
		invQ, err := field.NewSampler().Interval(t, place.AxisOf(t))
		if err != nil {
			return nil, err
		}
		if !m.q.Given() {
			invQ = slices.Repeat([]float32{1.0 / trialQ}, len(invQ))
		}
		t.Data = m.record(recorder, i, invQ)
		return []*sutrace.Trace{t}, nil
	})
}

// blank returns trial i's trace, without samples yet.
func (m *trials) blank(i int) *sutrace.Trace {
	t := sutrace.NewTrace(m.ns.Value, m.interval())
	t.Number = i + 1
	t.SetInt(sutrace.CDP, i+1)
	return t
}

// record returns what out= asks of trial i.
func (m *trials) record(recorder *synthetic.Recorder, i int, invQ []float32) []float32 {
	const lossless = 10000 // the Q that stands for none
	ns, dt := len(invQ), m.interval()
	data, tstar := make([]float32, ns), make([]float64, ns)
	switch m.out.Value {
	case "q":
		for k := range data {
			data[k] = min(1/invQ[k], lossless)
		}
		return data
	case "data":
		for k := 1; k < ns; k++ {
			tstar[k] = tstar[k-1] + float64(invQ[k-1])*dt
		}
	case "reflectivity":
		recorder = m.newRecorder(ns, dt, synthetic.Spike())
	}
	switch m.beds.Value {
	case "two":
		var arrivals []synthetic.Arrival
		for _, time := range m.times.Value {
			k := int(time / dt)
			arrivals = append(arrivals, synthetic.Arrival{Time: time, TStar: tstar[k] + (tstar[min(k+1, ns-1)]-tstar[k])*(time/dt-float64(k)), Amplitude: 1})
		}
		data = recorder.Arrivals(arrivals...)
	case "random":
		data = recorder.Convolve(m.random().Reflectivity(i, ns), tstar)
	default:
		data = recorder.Convolve(m.random().Reflectivity(0, ns), tstar)
	}
	if m.out.Value == "data" {
		m.addNoise(i, data, synthetic.RMS(data))
	}
	return data
}
