package main

import (
	"suq/flow"
	"suq/internal/synthetic"
)

func declareOffsets(p *flow.Program) *flow.Param[[]float64] {
	return p.Floats("offsets", []float64{100, 300, 500, 700, 900, 1100}, "from source to receiver, along the line").Unit("m").Range(-1e5, 1e5)
}

func declarePrestack(p *flow.Program, r *recording) func(*flow.Job) error {
	s, offsets := declareSurvey(p, r), declareOffsets(p)
	return func(job *flow.Job) error { return s.shoot(job, offsets.Value, nil, s.reflections) }
}

func declareDiffractors(p *flow.Program, r *recording) func(*flow.Job) error {
	s, offsets := declareSurvey(p, r), declareOffsets(p)
	at := p.Floats("xpoint", nil, "the points' distances from the start of the middle line").Unit("m").Default("three, one under the lens").Range(-widestSurvey, widestSurvey)
	times := p.Floats("tpoint", nil, "their vertical two-way times, or one for all").Unit("s").Default("just below the lens").Positive()

	return func(job *flow.Job) error {
		earth, dx := s.earth(), s.dx.Value
		length, record := float64(earth.Traces-1)*dx, float64(earth.NS)*earth.Dt
		if !at.Given() {
			at.Value = []float64{0.25 * length, 0.5 * length, 0.75 * length}
		}
		if !times.Given() {
			times.Value = []float64{0.53 * record}
		}
		if n := len(times.Value); n != 1 && n != len(at.Value) {
			return times.Errorf("needs one time, or one for each of the %d points of xpoint=", len(at.Value))
		}
		var points []synthetic.Diffractor
		for i, x := range at.Value {
			time := times.Value[i%len(times.Value)]
			if time > record {
				return times.Errorf("lies below the record, which ends at %g s", record)
			}
			points = append(points, synthetic.Diffractor{Trace: x / dx, Line: float64(earth.Lines / 2), Time: time})
		}
		return s.shoot(job, offsets.Value, earth.Diffracted, s.diffractions(points))
	}
}

func (s *survey) diffractions(points []synthetic.Diffractor) response {
	return func(recorder *synthetic.Recorder, trace, line int, offsets []float64) (gather [][]float32) {
		arrivals := make([]synthetic.Arrival, len(points))
		for _, offset := range offsets {
			for i, point := range points {
				arrivals[i] = s.earth().Diffraction(point, trace, line, offset, s.dx.Value)
				if s.out.Value == "lossless" {
					arrivals[i].TStar = 0
				}
			}
			gather = append(gather, recorder.Arrivals(arrivals...))
		}
		return gather
	}
}
