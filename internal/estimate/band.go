package estimate

import (
	"slices"

	"gonum.org/v1/gonum/stat"
)

// fewestBins is the narrowest band that has a slope worth measuring.
const fewestBins = 4

// Band is the noise in each window, and where the signal stands clear of it.
// Both are indexed like [Spectra.Power].
type Band struct {
	Noise  [][]float64 // expected power of the noise
	Usable [][]bool    // false in noise, in notches, past a high cut and outside the user's limits
}

// Shared lists the bins that are usable in both of two windows.
func (b *Band) Shared(upper, lower int) []int {
	var bins []int
	for k, usable := range b.Usable[upper] {
		if usable && b.Usable[lower][k] {
			bins = append(bins, k)
		}
	}
	return bins
}

// Band searches the spectra for the noise and the usable band.
func (p *Problem) Band() *Band {
	if p.band != nil {
		return p.band
	}
	s := p.Spectra()
	p.band = &Band{}
	for _, power := range s.Power {
		floor, peak := stat.Mean(power[len(power)*3/4:], nil), slices.Max(power)
		noise, usable := make([]float64, len(power)), make([]bool, len(power))
		for k := range power {
			f, level := s.Frequency(k), stat.Mean(power[max(0, k-2):min(len(power), k+3)], nil)
			noise[k] = floor
			usable[k] = k > 1 && level > max(3*floor, 1e-5*peak) && f >= p.FMin && (p.FMax == 0 || f <= p.FMax)
		}
		p.band.Noise, p.band.Usable = append(p.band.Noise, noise), append(p.band.Usable, usable)
	}
	return p.band
}
