package scan

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
	"suq/internal/estimate"
)

// parabola gives the value, at the middle one of seven traces, of the parabola that
// fits them best. The fit is the signal and the rest is noise (the local
// polynomial approximation that the paper takes from Lu and others).
var parabola = [...]float64{-2. / 21, 3. / 21, 6. / 21, 7. / 21, 6. / 21, 3. / 21, -2. / 21}

const (
	// PolynomialTraces is the number of neighbours under one polynomial.
	PolynomialTraces = len(parabola)
	// fitShare is the share of random noise's power that the fit takes for signal.
	fitShare = 7. / 21

	// Traces are unrelated if in no window this share of the power follows the fit.
	relatedShare = 0.3

	// A window holds only the tails of events if it is this much weaker than one
	// of its neighbours, or if its energy is this share of its length off centre.
	quietShare, quietReach = 3e-3, 3
	offCentre              = 0.2
)

// A separator measures the stacked spectra of signal and noise in windows of one length.
type separator struct {
	fft       *dsp.FFT
	taper     []float64
	dt        float64
	unrelated bool

	samples []float64
	spectra [][]complex128 // of the live traces
}

func newSeparator(n int, dt float64) *separator {
	return &separator{fft: dsp.NewFFT(n), taper: dsp.Hann(n), dt: dt}
}

// all measures the windows, and returns those that hold events.
func (p *separator) all(s Section, spans []estimate.Window) []*window {
	var windows []*window
	p.unrelated = true
	for _, span := range spans {
		w := &window{Window: span}
		if p.measure(s, w) {
			windows = append(windows, w)
			p.unrelated = p.unrelated && floats.Sum(w.signal) < relatedShare*floats.Sum(w.power)
		}
	}
	var loud []*window
	for j, w := range windows {
		loudest := 0.0
		for _, near := range windows[max(j-quietReach, 0):min(j+quietReach+1, len(windows))] {
			loudest = max(loudest, near.energy)
		}
		if w.energy > quietShare*loudest && math.Abs(w.time-w.Centre()) < offCentre*(w.End-w.Start) {
			p.finish(w)
			loud = append(loud, w)
		}
	}
	return loud
}

// again measures a window on another panel of the same place, along the same dips.
func (p *separator) again(s Section, w *window) spectrum {
	other := &window{Window: w.Window, shifts: w.shifts}
	if !p.measure(s, other) {
		return w.spectrum
	}
	p.finish(other)
	return other.spectrum
}

func (p *separator) finish(w *window) {
	if p.unrelated {
		w.splitAtFloor(w.power)
	}
	w.settle(w.power)
}

// leastRatio is the ratio of signal to noise at which a frequency becomes usable.
// The floor of a spectrum is a rough measure of its noise, and needs a wider margin.
func (p *separator) leastRatio() float64 {
	if p.unrelated {
		return 6
	}
	return 1
}

// measure fills in a window's spectra, and reports whether any trace is live in it.
func (p *separator) measure(s Section, w *window) bool {
	bins := p.fft.Bins()
	w.spectrum = spectrum{df: 1 / (float64(p.fft.Len()) * p.dt), signal: make([]float64, bins), noise: make([]float64, bins)}
	w.power = make([]float64, bins)
	spectra := p.transform(s, w)
	traces, fits := len(spectra), len(spectra)-PolynomialTraces+1
	if traces == 0 {
		return false
	}
	w.time = w.Start + w.time/float64(traces)*p.dt
	w.energy /= float64(traces)
	floats.Scale(1/float64(traces), w.power)
	if fits < 1 {
		return true
	}
	if len(w.shifts) != traces {
		w.shifts = p.followDip(spectra)
	}
	for i, x := range spectra {
		advance(x, 2*math.Pi*w.shifts[i]/float64(p.fft.Len()))
	}
	for i := range fits {
		w.addFit(spectra[i : i+PolynomialTraces])
	}
	floats.Scale(1/float64(fits), w.signal)
	floats.Scale(1/float64(fits)/(1-fitShare), w.noise)
	floats.AddScaled(w.signal, -fitShare, w.noise)
	return true
}

// transform returns the spectra of the live traces, and adds their power, energy
// and centre of energy to the window's. Each is scaled to unit energy, so that no
// burst of noise rules the stack.
func (p *separator) transform(s Section, w *window) [][]complex128 {
	live := 0
	for i := range s.Traces {
		if !s.Live(i, w.Window) {
			continue
		}
		p.samples = dsp.Convert(p.samples, s.Cut(i, w.Window))
		if len(p.samples) != len(p.taper) {
			continue
		}
		removeMean(p.samples)
		var energy, moment float64
		for k, weight := range p.taper {
			x := p.samples[k] * weight
			p.samples[k] = x
			energy += x * x
			moment += x * x * float64(k)
		}
		if energy == 0 {
			continue
		}
		w.energy += energy * s.Traces[i].Scale * s.Traces[i].Scale
		w.time += moment / energy
		floats.Scale(1/math.Sqrt(energy), p.samples)
		if live == len(p.spectra) {
			p.spectra = append(p.spectra, nil)
		}
		p.spectra[live] = p.fft.Forward(p.spectra[live], p.samples)
		for k, z := range p.spectra[live] {
			w.power[k] += dsp.Abs2(z)
		}
		live++
	}
	return p.spectra[:live]
}

// addFit adds the power of the polynomial's value at the middle of seven aligned
// traces to the signal, and that of the residual to the noise.
func (s *spectrum) addFit(x [][]complex128) {
	times := func(a float64, z complex128) complex128 { return complex(a*real(z), a*imag(z)) }
	for k, middle := range x[3] {
		fit := times(parabola[3], middle) + times(parabola[2], x[2][k]+x[4][k]) +
			times(parabola[1], x[1][k]+x[5][k]) + times(parabola[0], x[0][k]+x[6][k])
		s.signal[k] += dsp.Abs2(fit)
		s.noise[k] += dsp.Abs2(middle - fit)
	}
}

// advance moves a trace earlier, by the given phase for each step of frequency.
func advance(spectrum []complex128, phase float64) {
	step, turn := cmplx.Rect(1, phase), complex(1, 0)
	for k := range spectrum {
		spectrum[k] *= turn
		turn *= step
	}
}

func removeMean(x []float64) {
	floats.AddConst(-floats.Sum(x)/float64(max(len(x), 1)), x)
}
