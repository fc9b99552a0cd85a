package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
	"suq/internal/estimate/pulse"
	"suq/internal/table"
)

func init() { register("pulse", pulseFit{pairwise{measure: spectralRatio}}) }

// pulseFit fits the complex spectra of isolated arrivals; see package pulse. Where
// reflections overlap, phase tells nothing of the loss, and what is left of the fit
// is the weighted spectral ratio.
type pulseFit struct{ pairwise }

// Estimate implements [Method].
func (m pulseFit) Estimate(p *Problem) []table.Row {
	if p.Sliding {
		if rows := m.betweenArrivals(p); rows != nil {
			return rows
		}
	} else if row, ok := m.fitPair(p); ok {
		return []table.Row{row}
	}
	return m.pairwise.Estimate(p)
}

// fitPair fits the arrivals in two windows of every trace together, if they are isolated.
func (m pulseFit) fitPair(p *Problem) (row table.Row, ok bool) {
	traces := shared(p.Members(0), p.Members(1))
	if len(traces) == 0 || p.Reflectivity != nil {
		return row, false
	}
	plain := p.standsOut(p.Windows[0]) && p.standsOut(p.Windows[1])
	var tuning float64
	if !plain || len(traces) > 1 {
		var alike bool
		if tuning, alike = m.compareSpectra(p); !plain && !alike {
			return row, false
		}
	}
	windows, starts := p.arrivals(traces)
	fit, ok := pulse.Arrivals(windows, pulse.Options{Dt: p.Dt, FMin: p.FMin, FMax: p.FMax})
	if !ok {
		return row, false
	}
	path, period := make([][]float64, len(windows)), float64(dsp.PowerOfTwo(len(windows[0])))*p.Dt
	for i := 0; i < len(path); i += 2 {
		delay := starts[i+1] - starts[i] + math.Remainder(fit.Arrivals[i+1].Delay-fit.Arrivals[i].Delay, period)
		path[i], path[i+1] = []float64{0}, []float64{delay}
	}
	invQ, covariance, ok := fit.Regress(path)
	if !ok {
		return row, false
	}
	variance := covariance.At(0, 0)
	if len(traces) > 1 { // thin beds that all traces share do not average out like noise
		variance += tuning
	}
	row = table.NewRow()
	row.T1, row.T2, row.FMin, row.FMax = p.Windows[0].Centre(), p.Windows[1].Centre(), fit.FMin, fit.FMax
	row.Estimate(invQ[0], math.Sqrt(variance))
	return row, true
}

// compareSpectra reports whether two windows hold the same waveform but for a loss,
// and the variance that the difference between their thin beds gives 1/Q.
func (m pulseFit) compareSpectra(p *Problem) (tuning float64, alike bool) {
	s := m.survey(p)
	defer s.fft.Return()
	c := s.pair(0, 1)
	if c == nil {
		return 0, false
	}
	fading, r := fadingOf(c), spectralRatio(c)
	delay, alike := c.delay(fading)
	return 2 * fading * c.cell * floats.Dot(r.lower, r.lower) / square(delay), alike
}

// arrivals returns the upper and the lower window of each trace in turn, padded at
// both ends to one length, and the time at which each starts.
func (p *Problem) arrivals(traces []int) (windows [][]float64, starts []float64) {
	n := max(p.Windows[0].Samples(p.Dt), p.Windows[1].Samples(p.Dt))
	for _, trace := range traces {
		for _, w := range p.Windows {
			t, samples, window := p.Traces[trace], p.Cut(trace, w), make([]float64, n)
			pad := (n - len(samples)) / 2
			floats.Scale(t.Scale, dsp.Convert(window[pad:], samples))
			windows, starts = append(windows, window), append(starts, t.T0+float64(p.first(trace, w)-pad)*p.Dt)
		}
	}
	return windows, starts
}

// betweenArrivals returns a row from each isolated arrival to the next, or nil unless
// most of them are alike.
func (m pulseFit) betweenArrivals(p *Problem) []table.Row {
	windows := p.isolatedArrivals()
	var rows []table.Row
	alike := 0
	for j := 1; j < len(windows); j++ {
		two := &Problem{Ensemble: p.Ensemble, Windows: windows[j-1 : j+1], FMin: p.FMin, FMax: p.FMax, Tuning: p.Tuning}
		row, ok := m.fitPair(two)
		if ok {
			alike++
		} else {
			row = m.pairwise.Estimate(two)[0]
		}
		rows = append(rows, row)
	}
	if 2*alike <= len(rows) {
		return nil
	}
	return rows
}
