package estimate

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

// Equations are those of Cheng and Margrave, "Q estimation by a match-filter method".

func init() {
	register("match", pairwise{measure: matchFilter, prepare: takeMultitaperSpectra, bias: 0.03})
}

// DefaultNW gives match three tapers.
const DefaultNW = 2

func takeMultitaperSpectra(s *survey) {
	for j := range s.views {
		if v, set := &s.views[j], s.slepians(j); v.power != nil {
			set.dropLeaky(v)
			v.own = s.corrected(func(s *survey, j int) []float64 { return s.meanPower(j, set.tapers...) }, j, v.noise)
		}
	}
}

// matcher compares the upper wavelet, after a trial loss, with the lower.
//
// Convolving minimum-phase wavelets adds their log spectra, and by Parseval's theorem
// the misfit of eq. 16 can be summed over frequency. So all it needs is the quotient
// of the two wavelets: the minimum-phase filter with the quotient of their amplitudes.
type matcher struct {
	*pair
	source []float64 // the upper window's unsmoothed signal power, in every bin
	kernel []float64 // of the lower window's tapers
	energy []float64 // of the lower wavelet after the band-pass, summing to 1
	share  []float64 // the signal's, in the lower window's power

	atPilot  []float64 // the blurred source after the pilot's loss
	mismatch []float64 // the log power of that wavelet over the lower one's

	whole, work []float64
	spectrum    []complex128
}

// matchFilter searches for the loss that turns the upper window's minimum-phase
// wavelet into the lower's (eqs. 14 to 18).
func matchFilter(c *pair) reading {
	m := newMatcher(c)
	step := 1 / (2 * math.Pi * (c.f[len(c.f)-1] - c.f[0])) // tilts the band by one neper of power
	tstar := dsp.Minimise(m.misfit, c.pilot, step/2, step/200)
	r := c.ofRatio(tstar, m.influence())
	r.misfit = m.misfit
	return r
}

func newMatcher(c *pair) *matcher {
	upper, n := c.view[0], len(c.f)
	m := &matcher{
		pair: c, source: make([]float64, len(upper.power)), kernel: c.slepians(c.index[1]).kernel,
		energy: make([]float64, n), share: make([]float64, n),
		whole: make([]float64, len(upper.power)), spectrum: make([]complex128, len(upper.power)),
	}
	for k, power := range upper.power {
		m.source[k] = max(power-upper.noise[k], 0)
	}
	// Both wavelets go through one band-pass, which favours each frequency as far as it can be
	// trusted. On dense reflections that whitens them, like the paper's spiking deconvolution.
	for i, signal := range c.expected[1] {
		m.share[i] = signal / (signal + c.noise[1][i])
		m.energy[i] = square(m.share[i]) / (2*c.noise[1][i]/signal/float64(len(c.view[1].members)) + max(c.fading, leastFading))
	}
	floats.Scale(1/floats.Sum(m.energy), m.energy)
	m.atPilot = m.blurred(c.pilot, m.kernel)
	m.mismatch = m.compare()
	return m
}

// compare attenuates the upper multitaper spectrum by the pilot's loss, adds the lower window's
// noise as the earth did, and returns the logarithm of that over the lower multitaper spectrum.
func (m *matcher) compare() []float64 {
	model, target := m.inBand(m.view[0].own), m.inBand(m.view[1].own)
	floats.Sub(model, m.noise[0])
	keepPositive(model, m.noise[0])
	keepPositive(target, m.noise[1])
	floats.Mul(model, m.atPilot)
	floats.Div(model, m.blurred(0, m.slepians(m.index[0]).kernel))
	var have, want float64
	for i, energy := range m.energy {
		w := energy / m.expected[1][i]
		have, want = have+w*model[i], want+w*max(target[i]-m.noise[1][i], 0)
	}
	tapers := float64(len(m.slepians(m.index[1]).tapers))
	for i := range model {
		// A mean logarithm lies below that of the mean, and further in the noisier window.
		sag := square(m.share[i]) * (m.noiseVariance(1, i) - m.noiseVariance(0, i)) / (2 * tapers)
		model[i] = math.Log((model[i]*want/have+m.noise[1][i])/target[i]) - sag
	}
	return model
}

// blurred is the source's power in the band after a loss, smoothed as tapers would.
// Smoothing first and attenuating after, as eqs. 11 and 12 have it, raises Q.
func (m *matcher) blurred(tstar float64, kernel []float64) []float64 {
	last := m.bins[len(m.bins)-1]
	factor, decay := math.Exp(-2*math.Pi*m.df*tstar), 1.0
	for k, power := range m.source {
		m.whole[k] = power * decay
		if k < last || factor < 1 { // a negative trial must not raise the noise beyond the band
			decay *= factor
		}
	}
	blurred, nyquist := make([]float64, len(m.bins)), len(m.whole)-1
	for i, k := range m.bins {
		blurred[i] = kernel[0]*m.whole[k] + math.SmallestNonzeroFloat32
		for d := 1; d < len(kernel); d++ { // the spectrum is mirrored at both ends
			blurred[i] += kernel[d] * (m.whole[max(k-d, d-k)] + m.whole[min(k+d, 2*nyquist-k-d)])
		}
	}
	return blurred
}

// misfit is eq. 16 as a share of the wavelet's energy. As printed it shrinks with the
// wavelet, and so favours any great loss. The signal's share stays at the pilot's for
// a like reason: a great loss would hide the upper spectrum's scatter under the noise.
func (m *matcher) misfit(tstar float64) float64 {
	model := logQuotient(m.blurred(tstar, m.kernel), m.atPilot)
	level := floats.Dot(model, m.energy)
	for i, change := range model {
		model[i] = (m.mismatch[i] + m.share[i]*(change-level)) / 2
	}
	var product complex128
	var energy float64
	for i, phase := range m.minimumPhase(model) {
		amplitude := math.Exp(model[i])
		product += cmplx.Rect(m.energy[i]*amplitude, phase)
		energy += m.energy[i] * amplitude * amplitude
	}
	return 1 - square(real(product))/energy // with the best scale, eq. 18
}

// minimumPhase is the Hilbert transform of a log amplitude (eq. 14), which is taken
// as zero outside the band and fades into that as the signal does into the noise.
func (m *matcher) minimumPhase(logAmplitude []float64) []float64 {
	clear(m.spectrum)
	for i, k := range m.bins {
		m.spectrum[k] = complex(logAmplitude[i], 0)
	}
	m.work = m.fft.Inverse(m.work, m.spectrum)
	m.work[0] = 0
	m.spectrum = m.fft.Forward(m.spectrum, m.work[:len(m.work)/2])
	phase := make([]float64, len(m.bins))
	for i, k := range m.bins {
		phase[i] = 2 * imag(m.spectrum[k])
	}
	return phase
}

// influence is how the best match follows the log ratio, to first order: through
// the amplitude, and through the phase that goes with it.
func (m *matcher) influence() []float64 {
	tilt := make([]float64, len(m.f))
	middle := floats.Dot(m.energy, m.f)
	for i, f := range m.f {
		tilt[i] = (f - middle) * m.share[i]
	}
	phase := m.minimumPhase(tilt)
	floats.Mul(phase, m.energy)
	floats.Mul(tilt, m.energy)
	floats.Sub(tilt, m.minimumPhase(phase)) // Hilbert's transform is its own transpose but for the sign
	floats.AddScaled(tilt, -floats.Sum(tilt), m.energy)
	floats.Mul(tilt, m.share)
	return tilt
}
