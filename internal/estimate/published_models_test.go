package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"suq/internal/synthetic"
	"suq/internal/table"
)

// The models of Cheng and Margrave's numerical tests.
const (
	chengDt      = 0.002
	chengQ       = 80.0
	chengSamples = 751
)

var (
	aroundEvents = []Window{{0.34, 0.54}, {0.74, 0.94}}
	inThinBeds   = []Window{{0.1, 0.5}, {0.9, 1.3}}
)

// experiment is a set of noise-free traces, and how to look at them.
type experiment struct {
	traces   [][]float32
	snr      float64 // zero is no noise
	ensemble int     // traces to a trial; zero is one
	windows  []Window
	sliding  bool
	well     func(trace int) *Trace // the reflectivity under a trace; may be nil
}

// eventPairs repeats a trace with reflections at 0.4 and 0.8 s.
func eventPairs(count int, source synthetic.Wavelet) [][]float32 {
	trace := synthetic.NewRecorder(1001, chengDt, source).Arrivals(
		synthetic.Arrival{Time: 0.4, TStar: 0.4 / chengQ, Amplitude: 1},
		synthetic.Arrival{Time: 0.8, TStar: 0.8 / chengQ, Amplitude: 1})
	return slices.Repeat([][]float32{trace}, count)
}

// thinBeds gives each trace a random reflectivity of its own, under layers of the given tops and Q.
func thinBeds(count int, source synthetic.Wavelet, tops, q []float64) [][]float32 {
	recorder, traces := synthetic.NewRecorder(chengSamples, chengDt, source), make([][]float32, count)
	tstar := synthetic.TStar(chengSamples, chengDt, tops, q)
	for i := range traces {
		traces[i] = recorder.Convolve(synthetic.Seed(1).Reflectivity(i, chengSamples), tstar)
	}
	return traces
}

// problems adds the noise, and returns a problem for each trial.
func (e experiment) problems() []*Problem {
	var problems []*Problem
	for i, clean := range e.traces {
		if i%max(1, e.ensemble) == 0 {
			problems = append(problems, &Problem{Ensemble: Ensemble{Dt: chengDt}, Windows: e.windows, Sliding: e.sliding})
		}
		data, p := slices.Clone(clean), problems[len(problems)-1]
		if e.well != nil {
			p.Reflectivity = e.well(i)
		}
		if e.snr > 0 {
			synthetic.Seed(2).AddNoise(i, data, synthetic.RMS(data)/e.snr)
		}
		p.Traces = append(p.Traces, NewTrace(data, 0))
	}
	return problems
}

// outcome sums up a method's rows. Scatter is that of 1/Q, scaled to Q = 80.
type outcome struct {
	q, scatter        float64
	answered, covered float64 // shares of the rows, and of the answers whose 95 % interval holds 80
}

func (e experiment) run(method string) outcome {
	var rows []table.Row
	for _, p := range e.problems() {
		rows = append(rows, Named(method).Estimate(p)...)
	}
	var invQ []float64
	var covered float64
	for _, row := range rows {
		if !math.IsNaN(row.InvQ) {
			if invQ = append(invQ, row.InvQ); math.Abs(row.InvQ-1/chengQ) <= 1.96*row.InvQSD {
				covered++
			}
		}
	}
	mean, sd := stat.PopMeanStdDev(invQ, nil)
	return outcome{1 / mean, sd * chengQ * chengQ, float64(len(invQ)) / float64(len(rows)), covered / float64(len(invQ))}
}

func halfOverlapping(length float64) (windows []Window) {
	for start := 0.0; start+length <= chengSamples*chengDt; start += length / 2 {
		windows = append(windows, Window{start, start + length})
	}
	return windows
}
