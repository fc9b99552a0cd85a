package plot

import (
	"math"
)

// Fit is the evidence behind an estimate between two windows.
type Fit struct {
	Name       string
	T1, T2     float64 // the windows' centres, s
	Estimate   Estimate
	FMin, FMax float64 // the band used, Hz

	Frequency    []float64
	Upper, Lower []float64 // amplitude spectra
	Fitted       []float64 // the model's ln(Lower / Upper), NaN outside the band

	InvQ, Misfit []float64
}

// FitFigure draws the two spectra, their ratio with the fitted line, and the misfit against Q. The frequency axis
// ends at fmax, or if that is zero well beyond the band.
func FitFigure(fit Fit, fmax float64) *Figure {
	if fmax == 0 {
		fmax = spanOf(fit.Frequency).high
		if fit.FMax > 0 {
			fmax = min(fmax, 1.8*fit.FMax)
		}
	}
	x := frequencyAxis(max(fmax, math.SmallestNonzeroFloat32))
	panels := []*panel{fit.spectra(x), fit.ratio(x)}
	for _, p := range panels {
		p.box("Band used", sand, fit.FMin, fit.FMax, p.y.from, p.y.to)
	}
	if len(fit.InvQ) > 0 {
		panels = append(panels, searchPanel("Misfit", fit.InvQ, fit.Misfit, fit.Estimate))
	}
	f := newFigure(fit.Estimate.String(), 100+420*len(panels), 560, panels...)
	f.Note = fit.Name
	return f
}

func (fit Fit) spectra(x axis) *panel {
	const deepest = 100 // dB
	peak := spanOf(fit.Upper, fit.Lower).high
	var shown span
	levels := func(amplitudes []float64) []float64 {
		out := make([]float64, len(amplitudes))
		for i, a := range amplitudes {
			if out[i] = 20 * math.Log10(a/peak); fit.Frequency[i] > 0 && fit.Frequency[i] <= x.to {
				shown.include(max(out[i], -deepest))
			}
		}
		return out
	}
	upper, lower := levels(fit.Upper), levels(fit.Lower)
	p := newChart("Spectra", x, linearAxis("Amplitude (dB)", shown))
	name := func(window string, time float64) string {
		if size, unit := timeUnit(fit.T2); finite(time) {
			return window + ", " + figures(time/size) + " " + unit
		}
		return window
	}
	p.curve(name("Upper window", fit.T1), solid(blue, 2), fit.Frequency, upper)
	p.curve(name("Lower window", fit.T2), solid(orange, 2), fit.Frequency, lower)
	return p
}

func (fit Fit) ratio(x axis) *panel {
	ratio, shown := make([]float64, len(fit.Frequency)), spanOf(fit.Fitted)
	for i, f := range fit.Frequency {
		// The band sets the scale: outside it the ratio is that of two noises.
		if ratio[i] = math.Log(fit.Lower[i] / fit.Upper[i]); f <= or(fit.FMax, x.to) && f >= or(fit.FMin, 0) {
			shown.include(ratio[i])
		}
	}
	low, high := shown.padded(0.4)
	p := newChart("Spectral ratio", x, axis{label: "ln(lower / upper)", from: low, to: high})
	p.curve("Measured", solid(slate, 1.5), fit.Frequency, ratio)
	if spanOf(fit.Fitted).set {
		p.curve("Fitted", solid(ink, 2.5), fit.Frequency, fit.Fitted)
	}
	return p
}

// reciprocalAxis is even in 1/Q, as searches are, and labelled in Q, which grows to the right.
func reciprocalAxis(label string, least, most float64) axis {
	a := axis{label: label, from: most, to: least}
	a.marks = func(count int) []tick {
		var ticks []tick
		nearest := least
		if least <= 0 && most > 0 {
			ticks, nearest = append(ticks, tick{0, "∞"}), 0.5*(most-least)/float64(count)
		}
		if most <= nearest || nearest <= 0 {
			return ticks
		}
		for _, t := range spacedTicks(1/most, 1/nearest, count, func(q float64) float64 { return a.share(1 / q) }) {
			ticks = append(ticks, tick{1 / t.at, t.label})
		}
		return ticks
	}
	return a
}

// searchPanel draws what a search over 1/Q measured, and the estimate that came of it.
func searchPanel(measure string, invQ, values []float64, e Estimate) *panel {
	least, most := spanOf(invQ).padded(0)
	p := newChart(measure+" against Q", reciprocalAxis("Q (even in 1/Q)", least, most), linearAxis(measure, spanOf(values)))
	if least < 0 {
		p.box("Negative Q", mist, least, 0, p.y.from, p.y.to)
	}
	p.box("95 % interval", sky, 1/e.Low, or(1/e.High, 0), p.y.from, p.y.to)
	p.curve("", solid(ink, 2), invQ, values)
	if e.Q > 0 {
		p.vertical("Estimate", dashed(blue, 1.5), 1/e.Q)
	}
	return p
}
