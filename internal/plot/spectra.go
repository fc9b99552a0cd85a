package plot

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"suq/internal/bandwidth"
)

// SpectraFigure draws each window's spectrum before and after, with its band. The frequency axis ends at fmax, or
// if that is zero where the spectra have died away.
func SpectraFigure(changes []bandwidth.Change, fmax float64) *Figure {
	const floor, ceiling = -50.0, 4.0 // dB
	if len(changes) == 0 {
		p := newChart("", frequencyAxis(cmp.Or(fmax, 100)), axis{label: "Amplitude (dB)", from: floor, to: ceiling})
		p.remark(noSpectrum)
		return newFigure("", 800, 560, p)
	}
	level := changes[0].Level
	bottom := min(floor, -level-10)
	if fmax == 0 {
		fmax = highestFrequency(changes, bottom)
	}
	var panels []*panel
	for i, c := range changes {
		p := newChart(WindowName(c.After.Window), frequencyAxis(fmax),
			axis{label: "Amplitude (dB, from each spectrum's peak)", from: bottom, to: ceiling})
		p.sharesY, p.note = i > 0, BandNote(c)
		before, after := c.Bands()
		if len(c.Before.Power) > 0 {
			p.addSpectrum("Before", blue, c.Before)
			p.addSpectrum("After", orange, c.After)
			p.addChange(before, after)
		} else {
			p.addSpectrum("Spectrum", blue, c.After)
			p.box("Band", sky, after.Low, after.High, bottom, ceiling)
		}
		if slices.Contains(c.After.Signal, false) {
			p.curve("Mostly noise", dashed(slate, 1), nil, nil)
		}
		p.horizontal("", solid(slate, 1), -level)
		panels = append(panels, p)
	}
	f := newFigure("", min(500+300*len(panels), 1800), 560, panels...)
	f.Note = BandRule(changes)
	return f
}

// highestFrequency is the last at which any spectrum is on the chart, and not far beyond the widest band.
func highestFrequency(changes []bandwidth.Change, bottom float64) float64 {
	var visible, bands, nyquist span
	for _, c := range changes {
		for _, s := range []bandwidth.Spectrum{c.Before, c.After} {
			frequencies, levels := decibels(s)
			nyquist.include(frequencies...)
			bands.include(s.Band(c.Level).High)
			for i, level := range levels {
				if level > bottom {
					visible.include(frequencies[i])
				}
			}
		}
	}
	if !nyquist.set {
		return 100
	}
	return min(nyquist.high, 1.05*visible.high, max(2*bands.high, nyquist.high/20))
}

func decibels(s bandwidth.Spectrum) (frequencies, levels []float64) {
	peak := s.Peak()
	for i, power := range s.Power {
		frequencies, levels = append(frequencies, float64(i)*s.Df), append(levels, 10*math.Log10(power/s.Power[peak]))
	}
	return frequencies, levels
}

// addChange shades the frequencies that are in both bands, and at each end those that are in only one.
func (p *panel) addChange(before, after bandwidth.Band) {
	shade := func(label string, fill color.Color, low, high float64) {
		if high > low {
			p.box(label, fill, low, high, p.y.from, p.y.to)
		}
	}
	shade("Band kept", sky, max(before.Low, after.Low), min(before.High, after.High))
	shade("Gained", sand, max(before.High, after.Low), after.High)
	shade("Gained", sand, after.Low, min(before.Low, after.High))
	shade("Lost", mist, max(after.High, before.Low), before.High)
	shade("Lost", mist, before.Low, min(after.Low, before.High))
}

// addSpectrum draws signal boldly and noise as a thin broken line.
func (p *panel) addSpectrum(label string, colour color.Color, s bandwidth.Spectrum) {
	frequencies, levels := decibels(s)
	signal, noisy := make([]float64, len(levels)), false
	for i, level := range levels {
		if signal[i] = level; !s.IsSignal(i) {
			signal[i], noisy = math.NaN(), true
		}
	}
	p.curve(label, solid(colour, 2.2), frequencies, signal)
	if noisy {
		p.curve("", dashed(colour, 1), frequencies, levels)
	}
}
