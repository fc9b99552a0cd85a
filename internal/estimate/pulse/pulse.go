// Package pulse measures attenuation from isolated arrivals of one source.
//
// The complex spectrum of arrival j is fitted by
//
//	a_j S(f) exp(-2 pi i f tau_j) H(f, t*_j)
//
// where H is the earth filter, and the source S is free at every frequency. Both
// the loss of high frequencies and the dispersion count, and frequencies are
// weighted by the noise that the fit leaves, so the estimate comes near the
// Cramer-Rao bound and a stationary filter does not change it.
package pulse

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/attenuation"
	"suq/internal/dsp"
)

const (
	taperShare    = 0.2 // of a window; light, since a taper that reaches the pulse reshapes it
	shortestPulse = 8   // samples
	fewestBins    = 4
	reweightings  = 2
	mostSweeps    = 30
	settled       = 1e-4 // radians, or relative amplitude, that a step changes a spectrum by
)

// Options describe the windows.
type Options struct {
	Dt         float64   // sample interval, s
	FMin, FMax float64   // limits on the band, Hz; zero leaves a limit to the fit
	Noise      []float64 // each window's noise variance, to any common factor; nil means equal
}

// Arrival is what the fit finds in one window. The source takes up whatever all
// arrivals share, so only differences and ratios between them have meaning.
type Arrival struct {
	TStar, SD float64 // loss and its standard deviation, s; SD is infinite for an empty window
	Delay     float64 // s, at the Nyquist frequency
	Scale     float64 // negative for a reversed arrival
	Misfit    float64 // share of the window's energy, in the band, that the fit leaves
}

// Fit is the best model of a set of arrivals.
type Fit struct {
	Arrivals   []Arrival
	FMin, FMax float64 // the band that counted, Hz

	f, dispersion []float64      // by bin
	data, path    [][]complex128 // by arrival and bin: spectra, and the filters that turn the source into them
	source        []complex128
	trust         []float64 // by arrival: the inverse of its noise variance
	weight        []float64 // by bin: the inverse of the noise, faded out where the source is weak
	noise         []float64 // by bin, for an arrival of unit trust
	padding       float64   // bins for each independent frequency
	kept          float64   // share of the noise's energy that the taper keeps
	inflation     float64   // turns the inverse of the information into a variance
}

// Arrivals fits two or more untapered windows of one length, each holding one
// arrival anywhere inside it. It reports false if they share no usable band.
func Arrivals(windows [][]float64, o Options) (*Fit, bool) {
	if len(windows) < 2 || len(windows[0]) < shortestPulse {
		return nil, false
	}
	fft := dsp.Borrow(dsp.PowerOfTwo(len(windows[0])))
	defer fft.Return()
	fit := transform(fft, windows, o)
	if fit == nil {
		return nil, false
	}
	fit.start(fft)
	for range reweightings {
		fit.descend(true)
		if !fit.reweigh(o) {
			return nil, false
		}
		fit.align(fft)
	}
	fit.descend(true)
	return fit, fit.appraise()
}

// transform starts a fit from the windows' spectra, or returns nil if there is nothing to fit.
func transform(fft *dsp.FFT, windows [][]float64, o Options) *Fit {
	n, bins := len(windows[0]), fft.Bins()
	fit := &Fit{
		Arrivals: make([]Arrival, len(windows)), trust: make([]float64, len(windows)),
		f: make([]float64, bins), dispersion: make([]float64, bins), weight: make([]float64, bins),
		noise: make([]float64, bins), source: make([]complex128, bins), padding: float64(fft.Len()) / float64(n),
	}
	for k := 1; k < bins-1; k++ {
		fit.f[k] = float64(k) / (float64(fft.Len()) * o.Dt)
		fit.dispersion[k] = attenuation.Dispersion(fit.f[k], 0.5/o.Dt)
		if o.allows(fit.f[k]) {
			fit.weight[k] = 1
		}
	}
	taper, live := dsp.Tukey(n, taperShare), 0
	fit.kept = floats.Dot(taper, taper) / float64(n)
	var tapered []float64
	for j, window := range windows {
		tapered = dsp.Tapered(tapered, window, taper)
		fit.data, fit.path = append(fit.data, fft.Forward(nil, tapered)), append(fit.path, make([]complex128, bins))
		if slices.Max(window) > slices.Min(window) {
			live++
			fit.trust[j] = 1
			if o.Noise != nil && o.Noise[j] > 0 {
				fit.trust[j] = 1 / o.Noise[j]
			}
		}
	}
	if live < 2 {
		return nil
	}
	return fit
}

func (o Options) allows(f float64) bool { return f > 0 && f >= o.FMin && (o.FMax == 0 || f <= o.FMax) }

// descend solves in turn for the source and for each arrival, until nothing moves.
// Unless losses are free, only scales and delays change.
func (fit *Fit) descend(free bool) {
	for range mostSweeps {
		fit.solveSource()
		var moved float64
		for j := range fit.Arrivals {
			moved = max(moved, fit.step(j, free))
			fit.trace(j, false)
		}
		if moved < settled {
			break
		}
	}
	for j := range fit.Arrivals {
		fit.trace(j, true)
	}
	fit.solveSource()
}

// trace sets arrival j's filter from its parameters, everywhere or only in the band.
func (fit *Fit) trace(j int, everywhere bool) {
	a := fit.Arrivals[j]
	decay, amplitude := math.Exp(-math.Pi*fit.f[1]*a.TStar), a.Scale
	for k, f := range fit.f {
		if everywhere || fit.weight[k] > 0 {
			fit.path[j][k] = cmplx.Rect(amplitude, a.TStar*fit.dispersion[k]-2*math.Pi*f*a.Delay)
		}
		amplitude *= decay
	}
}

// solveSource finds the least-squares source for the present filters.
func (fit *Fit) solveSource() {
	for k := range fit.source {
		var sum complex128
		for j, trust := range fit.trust {
			sum += scaled(fit.data[j][k]*cmplx.Conj(fit.path[j][k]), trust)
		}
		fit.source[k] = 0
		if exposure := fit.exposure(k); exposure > 0 {
			fit.source[k] = scaled(sum, 1/exposure)
		}
	}
}

// exposure is how strongly the arrivals together record the source at bin k.
func (fit *Fit) exposure(k int) (sum float64) {
	for j, trust := range fit.trust {
		sum += trust * dsp.Abs2(fit.path[j][k])
	}
	return sum
}

func scaled(z complex128, by float64) complex128 { return complex(real(z)*by, imag(z)*by) }
