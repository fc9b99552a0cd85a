package estimate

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
	bins := make([]int, 0, len(b.Usable[upper]))
	for k, usable := range b.Usable[upper] {
		if usable && b.Usable[lower][k] {
			bins = append(bins, k)
		}
	}
	return bins
}

// Band searches the spectra for the noise and the usable band. It takes both
// from the likelihood's division of each cell into signal and noise.
func (p *Problem) Band() *Band {
	if p.band != nil {
		return p.band
	}
	bins := len(p.Spectra().Power[0])
	p.band = &Band{Noise: matrix(len(p.Windows), bins), Usable: make([][]bool, len(p.Windows))}
	for j := range p.Windows {
		p.band.Usable[j] = make([]bool, bins)
	}
	if f := p.fitted(); f != nil {
		for j, window := range f.windows {
			f.describe(j, p.band.Noise[window], p.band.Usable[window])
		}
	}
	return p.band
}

// describe fills in the noise and the usable bins of one live window.
func (f *fit) describe(j int, noise []float64, usable []bool) {
	const (
		leastShare    = 0.5 // the signal is at least as strong as the noise
		leastEvidence = 2.0 // in looks; with fewer, the signal may be chance
	)
	var evidence float64
	for k := range f.stripes {
		evidence += f.looks[j][k] * square(f.signal[j][k])
	}
	bin := 0
	for k, s := range f.stripes {
		end := s.end
		if k == len(f.stripes)-1 {
			end = len(noise)
		}
		for ; bin < end; bin++ {
			noise[bin] = f.noise[j][k]*f.power[j][k]/f.ratio[j][k] + f.leak[j][k]
			usable[bin] = bin >= s.first && bin < s.end && f.signal[j][k] > leastShare && evidence > leastEvidence
		}
	}
}
