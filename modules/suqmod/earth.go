package main

import (
	"math"

	"suq/flow"
	"suq/internal/synthetic"
	"suq/sutrace"
)

const (
	// firstLineY keeps coordinates from being all zero, which means unset.
	firstLineY = 1000
	// Coordinates are stored in centimetres, which bounds a survey's size in metres.
	coordinateScalar, widestSurvey = -100, 1e7
)

// A survey is a grid of midpoints over the layered earth.
type survey struct {
	*recording
	traces, lines *flow.Param[int]
	dx, lensQ     *flow.Param[float64]
	out           *flow.Param[string]
}

func declareSurvey(p *flow.Program, r *recording) *survey {
	return &survey{
		recording: r,
		traces:    declareTraces(p),
		lines:     p.Int("lines", 1, "lines side by side").Range(1, 1e5),
		dx:        p.Float("dx", 12.5, "distance between midpoints, and between lines").Unit("m").Range(0.01, 1e4),
		lensQ:     p.Float("lensq", 25, "Q in the lens; 0 leaves the lens out").Range(0, 1e6),
		out:       declareOut(p),
	}
}

func declareTraces(p *flow.Program) *flow.Param[int] {
	return p.Int("traces", 400, "midpoints on a line").Range(1, 1e7)
}

func declareOut(p *flow.Program) *flow.Param[string] {
	return p.Choice("out", "data", []string{"data", "lossless", "reflectivity", "q", "velocity"},
		"the data; the same without loss or noise; or, for each midpoint, the earth's reflectivity, interval Q or interval velocity")
}

func declareLine(p *flow.Program, r *recording) func(*flow.Job) error {
	s := declareSurvey(p, r)
	return func(job *flow.Job) error { return s.shoot(job, []float64{0}, nil, s.reflections) }
}

func (s *survey) earth() synthetic.Earth {
	return synthetic.Earth{
		Seed: s.random(), NS: s.ns.Value, Dt: s.interval(),
		Traces: s.traces.Value, Lines: s.lines.Value, LensQ: s.lensQ.Value,
	}
}

// A response returns what a midpoint records at each offset, free of noise.
type response func(recorder *synthetic.Recorder, trace, line int, offsets []float64) [][]float32

func (s *survey) reflections(recorder *synthetic.Recorder, trace, line int, offsets []float64) (gather [][]float32) {
	column := s.earth().Column(trace, line)
	if s.out.Value == "lossless" {
		clear(column.TStar)
	}
	for _, offset := range offsets {
		gather = append(gather, recorder.Convolve(column.AtOffset(offset, s.interval())))
	}
	return gather
}

// truth is the response that gives the earth itself, or nil if out= asks for data.
func (s *survey) truth() response {
	if s.out.Value == "data" || s.out.Value == "lossless" {
		return nil
	}
	return func(_ *synthetic.Recorder, trace, line int, _ []float64) [][]float32 {
		c := s.earth().Column(trace, line)
		return [][]float32{map[string][]float32{"reflectivity": c.Reflectivity, "q": c.Q, "velocity": c.Velocity}[s.out.Value]}
	}
}

// shoot writes a gather for each midpoint, line by line. reshape, if not nil, changes the wavelet.
func (s *survey) shoot(job *flow.Job, offsets []float64, reshape func(synthetic.Wavelet) synthetic.Wavelet, respond response) error {
	traces, lines := s.traces.Value, s.lines.Value
	switch {
	case s.lensQ.Value > 0 && s.lensQ.Value < 1:
		return s.lensQ.Errorf("must be 0, or at least 1")
	case float64(max(traces, lines))*s.dx.Value > widestSurvey || traces*lines > math.MaxInt32:
		return flow.Usagef("the survey is too large for the header's words: lower traces=, lines= or dx=")
	}
	wavelet, err := s.wavelet(s.ns.Value, s.interval())
	if err != nil {
		return err
	}
	if reshape != nil {
		wavelet = reshape(wavelet)
	}
	if truth := s.truth(); truth != nil {
		respond, offsets = truth, []float64{0}
	}
	// Noise is alike on all traces, and is set against the deep signal beside the lens.
	probe := respond(s.newRecorder(s.ns.Value, s.interval(), wavelet), traces/8, lines/2, offsets[:1])[0]
	signal := synthetic.RMS(probe[len(probe)/2:])

	return s.write(job, traces*lines, wavelet, func(recorder *synthetic.Recorder, i int) (gather []*sutrace.Trace, _ error) {
		for k, data := range respond(recorder, i%traces, i/traces, offsets) {
			if s.out.Value == "data" {
				s.addNoise(i*len(offsets)+k, data, signal)
			}
			t := s.newTrace(data)
			s.place(t, i, offsets[k])
			gather = append(gather, t)
		}
		return gather, nil
	})
}

// place sets the header of a trace at the i-th midpoint.
func (s *survey) place(t *sutrace.Trace, i int, offset float64) {
	trace, line := i%s.traces.Value, i/s.traces.Value
	x, y := float64(trace)*s.dx.Value, firstLineY+float64(line)*s.dx.Value
	t.SetInt(sutrace.CDP, i+1)
	t.Set(sutrace.Offset, offset)
	t.SetInt(sutrace.Scalco, coordinateScalar)
	t.SetScaled(sutrace.Sx, x-offset/2)
	t.SetScaled(sutrace.Gx, x+offset/2)
	t.SetScaled(sutrace.Sy, y)
	t.SetScaled(sutrace.Gy, y)
	if s.lines.Value > 1 {
		t.SetInt(sutrace.Iline, line+1)
		t.SetInt(sutrace.Xline, trace+1)
	}
}
