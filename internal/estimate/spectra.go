package estimate

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Spectra holds each window's Hann-tapered power spectrum, averaged over the
// ensemble's scaled traces. White noise of unit variance has unit power.
type Spectra struct {
	Df    float64     // bin spacing, Hz; bin 0 is 0 Hz
	Power [][]float64 // by window and bin; zeros for a window with no traces
	Count []int       // how many traces each window averages
}

// Frequency is that of a bin, in hertz.
func (s *Spectra) Frequency(bin int) float64 { return float64(bin) * s.Df }

// Spectra returns the windows' spectra, on the frequencies of the longest one.
func (p *Problem) Spectra() *Spectra {
	if p.spectra != nil {
		return p.spectra
	}
	n := 2
	for _, w := range p.Windows {
		n = max(n, w.Samples(p.Dt))
	}
	s := &Spectra{Df: 1 / (float64(n) * p.Dt)}
	fft, x, c := fourier.NewFFT(n), make([]float64, n), make([]complex128, n/2+1)
	for j, w := range p.Windows {
		power, members, taper := make([]float64, n/2), p.Members(j), hann(w.Samples(p.Dt))
		clear(x)
		for _, i := range members {
			for k, v := range p.Cut(i, w) {
				x[k] = float64(v) * p.Traces[i].Scale * taper[k]
			}
			for k, v := range fft.Coefficients(c, x)[:n/2] {
				power[k] += (real(v)*real(v) + imag(v)*imag(v)) / float64(len(members))
			}
		}
		s.Power, s.Count = append(s.Power, power), append(s.Count, len(members))
	}
	p.spectra = s
	return s
}

// hann is the Hann taper of n samples, with unit energy.
func hann(n int) []float64 {
	taper := make([]float64, n)
	for i := range taper {
		s := math.Sin(math.Pi * (float64(i) + 0.5) / float64(n))
		taper[i] = s * s * math.Sqrt(8/(3*float64(n)))
	}
	return taper
}
