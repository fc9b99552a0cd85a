package estimate

import (
	"cmp"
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

type slepianShape struct {
	samples, transform int
	nw                 float64
}

// taperSet is a set of Slepian tapers, and the kernel with which they smooth a
// spectrum, from its middle bin outwards.
type taperSet struct {
	tapers [][]float64
	kernel []float64
}

var slepians = remembered(func(shape slepianShape) taperSet {
	// Slepian tapers stop short of zero. Softening their ends keeps the strong low
	// frequencies from leaking over the weak high ones.
	const ends, negligible = 0.2, 1e-4
	fft := dsp.NewFFT(shape.transform)
	set := taperSet{dsp.Slepian(shape.samples, shape.nw, max(1, int(2*shape.nw)-1)), make([]float64, fft.Bins())}
	for _, taper := range set.tapers {
		floats.Mul(taper, dsp.Tukey(shape.samples, ends))
		floats.Scale(1/floats.Norm(taper, 2), taper)
		floats.AddScaled(set.kernel, 1/float64(len(set.tapers)*fft.Len()), fft.Power(nil, taper))
	}
	for least := negligible * set.kernel[0]; set.kernel[len(set.kernel)-1] < least; {
		set.kernel = set.kernel[:len(set.kernel)-1]
	}
	return set
})

func (s *survey) slepians(j int) taperSet {
	return slepians(slepianShape{s.Windows[j].Samples(s.Dt), s.fft.Len(), cmp.Or(s.NW, DefaultNW)})
}

func takeMultitaperSpectra(s *survey) {
	for j := range s.views {
		if v, set := &s.views[j], s.slepians(j); v.power != nil {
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
	detail []float64 // what the multitaper spectrum has over the smoothed source
	target []float64 // the lower window's multitaper power
	energy []float64 // of the lower wavelet after the band-pass, summing to 1
	sag    []float64 // how much further the mean logarithm lies below that of the mean in the noisier, lower window
	kernel []float64 // of the lower window's tapers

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
	upper := c.view[0]
	m := &matcher{
		pair: c, source: make([]float64, len(upper.power)), whole: make([]float64, len(upper.power)),
		spectrum: make([]complex128, len(upper.power)),
		detail:   c.inBand(upper.own), target: c.inBand(c.view[1].own), energy: make([]float64, len(c.f)),
		sag: make([]float64, len(c.f)), kernel: c.slepians(c.index[1]).kernel,
	}
	for k, power := range upper.power {
		m.source[k] = max(power-upper.noise[k], 0)
	}
	floats.Sub(m.detail, c.noise[0])
	keepPositive(m.detail, c.noise[0])
	floats.Div(m.detail, m.blurred(0, c.slepians(c.index[0]).kernel))
	keepPositive(m.target, c.noise[1])
	// Both wavelets go through one band-pass, which favours each frequency as far as it can be
	// trusted. On dense reflections that whitens them, like the paper's spiking deconvolution.
	tapers, traces := float64(len(c.slepians(c.index[1]).tapers)), float64(len(c.view[1].members))
	for i, signal := range c.expected[1] {
		share := square(signal / (signal + c.noise[1][i]))
		m.energy[i] = share / (2*c.noise[1][i]/signal/traces + max(c.fading, leastFading))
		m.sag[i] = share * (c.noiseVariance(1, i) - c.noiseVariance(0, i)) / (2 * tapers)
	}
	floats.Scale(1/floats.Sum(m.energy), m.energy)
	return m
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
// wavelet, and so favours any great loss. The lower window's noise is added to the
// attenuated wavelet, as it was in the earth.
func (m *matcher) misfit(tstar float64) float64 {
	model := m.blurred(tstar, m.kernel)
	floats.Mul(model, m.detail)
	var have, want float64
	for i, energy := range m.energy {
		w := energy / m.expected[1][i]
		have, want = have+w*model[i], want+w*max(m.target[i]-m.noise[1][i], 0)
	}
	for i := range model {
		model[i] = (math.Log((model[i]*want/have+m.noise[1][i])/m.target[i]) - m.sag[i]) / 2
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
		tilt[i] = (f - middle) * m.expected[1][i] / (m.expected[1][i] + m.noise[1][i])
	}
	phase := m.minimumPhase(tilt)
	floats.Mul(phase, m.energy)
	floats.Mul(tilt, m.energy)
	floats.Sub(tilt, m.minimumPhase(phase)) // Hilbert's transform is its own transpose but for the sign
	floats.AddScaled(tilt, -floats.Sum(tilt), m.energy)
	for i, signal := range m.expected[1] {
		tilt[i] *= signal / (signal + m.noise[1][i])
	}
	return tilt
}
