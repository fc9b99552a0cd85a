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

// fitPair fits the arrivals in two windows of every trace together, if they are alike.
func (m pulseFit) fitPair(p *Problem) (table.Row, bool) {
	row, s := p.Row(0, 1), m.survey(p)
	defer s.fft.Return()
	c := s.pair(0, 1)
	if row.Status != "" || c == nil || s.well != nil {
		return row, false
	}
	fading := fadingOf(c)
	if _, isolated := c.delay(fading); !isolated {
		return row, false
	}
	windows, starts := c.arrivals()
	fit, ok := pulse.Arrivals(windows, pulse.Options{Dt: p.Dt, FMin: p.FMin, FMax: p.FMax})
	if !ok {
		return row, false
	}
	delays, path := make([]float64, len(windows)/2), make([][]float64, len(windows))
	period := float64(dsp.PowerOfTwo(len(windows[0]))) * p.Dt
	for i := range delays {
		delays[i] = starts[2*i+1] - starts[2*i] + math.Remainder(fit.Arrivals[2*i+1].Delay-fit.Arrivals[2*i].Delay, period)
		path[2*i], path[2*i+1] = []float64{0}, []float64{delays[i]}
	}
	invQ, covariance, ok := fit.Regress(path)
	if !ok {
		return row, false
	}
	variance := covariance.At(0, 0)
	if len(delays) > 1 { // thin beds that all traces share do not average out like noise
		r := spectralRatio(c)
		variance += 2 * fading * c.cell * floats.Dot(r.lower, r.lower) / square(dsp.Median(delays))
	}
	row.FMin, row.FMax = fit.FMin, fit.FMax
	row.Estimate(invQ[0], math.Sqrt(variance))
	return row, true
}

// arrivals returns the upper and the lower window of each trace in turn, padded at
// both ends to one length, and the time at which each starts.
func (c *pair) arrivals() (windows [][]float64, starts []float64) {
	n := max(c.Windows[c.index[0]].Samples(c.Dt), c.Windows[c.index[1]].Samples(c.Dt))
	for _, trace := range c.common() {
		for _, j := range c.index {
			t, samples, window := c.Traces[trace], c.Cut(trace, c.Windows[j]), make([]float64, n)
			pad := (n - len(samples)) / 2
			floats.Scale(t.Scale, dsp.Convert(window[pad:], samples))
			windows, starts = append(windows, window), append(starts, t.T0+float64(c.first(trace, c.Windows[j])-pad)*c.Dt)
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

// isolatedArrivals centres a window on each arrival that stands far above all else near it.
func (p *Problem) isolatedArrivals() []Window {
	const (
		contrast = 20   // of the arrival's power over that of the median sample around it
		faintest = 1e-6 // of the strongest arrival's power; what is weaker is rounding
	)
	var found []Window
	var heights []float64
	for _, w := range p.Windows {
		energy := p.energy(w)
		at, n := floats.MaxIdx(energy), len(energy)
		if at < n/4 || at >= n/4+n/2 { // a neighbouring window has it nearer its middle
			continue
		}
		shift := float64(at-n/2) * p.Dt
		w = Window{w.Start + shift, w.End + shift}
		if energy = p.energy(w); floats.MaxIdx(energy) == n/2 {
			if height := energy[n/2]; height > contrast*dsp.Median(energy) {
				found, heights = append(found, w), append(heights, height)
			}
		}
	}
	var arrivals []Window
	for j, w := range found {
		if heights[j] > faintest*floats.Max(heights) {
			arrivals = append(arrivals, w)
		}
	}
	return arrivals
}

// energy is the ensemble's sum of squares at each sample of a window.
func (p *Problem) energy(w Window) []float64 {
	energy := make([]float64, max(1, w.Samples(p.Dt)))
	for i, t := range p.Traces {
		for k, v := range p.Cut(i, w) {
			energy[k] += square(float64(v) * t.Scale)
		}
	}
	return energy
}
