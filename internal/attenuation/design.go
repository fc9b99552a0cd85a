package attenuation

import (
	"cmp"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

// nodes is how many values of t* a cell is fitted at. The terms past maxTerms show
// whether the polynomial has converged.
const nodes = maxTerms + 1

// tolerance is the size of a filter weight that may be left out. The rms error
// against the defining integral comes to about ten times this.
const tolerance = 5e-5

// A designer is the scratch storage for making cells. Inside it, time is in samples.
type designer struct {
	terms    [nodes][]float64 // Chebyshev coefficients, in t*, of the impulse response
	spectra  [nodes][]complex128
	response []float64
	sparse   sparse
}

func (d *designer) design(o Options, key cellKey) *tapList {
	r := response{
		stabiliser: NewStabiliser(o.Gain), fref: cmp.Or(o.FRef*key.dt, 0.5), fmax: key.fmax * key.dt,
		amplitude: o.Mode != Phase && o.Gain > 0, phase: o.Mode != Amplitude,
	}
	centre, half := key.centre(), key.halfWidth()
	n := r.length(centre+half, int(key.size))
	d.sample(r, n, centre, half)
	d.transform(n)

	// Where the filter rings it also amplifies, and so hides a larger error. The longer
	// it is, the more weights lie just below the limit.
	gain := norm(d.terms[0])
	smooth := tolerance / math.Sqrt(1+centre/20)
	rough := smooth * math.Sqrt(max(gain, 1))
	if key.level > 0 && norm(d.terms[maxTerms]) > 10*rough {
		return nil
	}
	list := d.sparse.taps(d.terms[:maxTerms], int(key.size), smooth, rough)
	list.scale, list.shift = float32(1/(key.dt*half)), float32(-centre/half)
	return list
}

func norm(x []float64) float64 { return math.Sqrt(floats.Dot(x, x)) }

// response is the inverse filter, with frequencies in cycles a sample.
type response struct {
	stabiliser       Stabiliser
	fref, fmax       float64
	amplitude, phase bool
}

// length returns a period that holds the core, wherever dispersion moves it, and
// the tail until what is left of it has an rms below 2e-4.
func (r response) length(tstar float64, size int) int {
	reach := math.Pow(920*tstar, 2./3) + tstar*(4+math.Abs(math.Log(0.5/r.fref))/math.Pi)
	if r.fmax > 0 && r.amplitude {
		reach = max(reach, min(80/r.fmax, 2*float64(size)))
	}
	return dsp.PowerOfTwo(2 * max(int(reach), 128))
}

// The response has a kink at Nyquist, and a jump unless fref is there, which would
// make it ring for ever. From 0.8 of Nyquist it fades into its own mirror image.
const (
	fadeWidth = 0.038
	lastFaded = 0.62
)

// sample fills spectra with the response at the Chebyshev nodes of a cell.
func (d *designer) sample(r response, n int, centre, half float64) {
	var offsets, losses, steps [nodes]float64
	for j := range nodes {
		offsets[j] = half * math.Cos(math.Pi*(float64(j)+0.5)/nodes)
		losses[j], steps[j] = 1, math.Exp(-math.Pi*(centre+offsets[j])/float64(n))
		d.spectra[j] = resize(d.spectra[j], n/2+1)
		clear(d.spectra[j])
	}
	s := float64(r.stabiliser)
	var turns [nodes]complex128
	for k := range int(lastFaded * float64(n)) {
		f := float64(k) / float64(n)
		weight, dispersion, kept := 1.0, 0.0, CutOff(f, r.fmax)
		if f > 1-lastFaded {
			weight = math.Erfc((f-0.5)/fadeWidth) / 2
		}
		if r.phase {
			dispersion = Dispersion(f, r.fref)
		}
		// The nodes lie in pairs about the centre.
		turns[nodes/2] = cmplx.Rect(weight, -centre*dispersion)
		for j := range nodes / 2 {
			turn := cmplx.Rect(1, -offsets[j]*dispersion)
			turns[j], turns[nodes-1-j] = turns[nodes/2]*turn, turns[nodes/2]*cmplx.Conj(turn)
		}
		for j, h := range turns {
			if b := losses[j]; r.amplitude && kept > 0 && b > 1e-9*s {
				gain := (b + s) / (b*b + s)
				if kept < 1 {
					gain = math.Exp(kept * math.Log(gain))
				}
				h, losses[j] = complex(gain*real(h), gain*imag(h)), b*steps[j]
			}
			if k <= n/2 {
				d.spectra[j][k] += h
			}
			if k >= n/2 {
				d.spectra[j][n-k] += cmplx.Conj(h)
			}
		}
	}
}

// transform turns the spectra at the nodes into terms, with lag zero in the middle.
func (d *designer) transform(n int) {
	fft := dsp.Borrow(n)
	defer fft.Return()
	for m := range nodes {
		d.terms[m] = resize(d.terms[m], n)
		clear(d.terms[m])
	}
	for j, spectrum := range d.spectra {
		d.response = fft.Inverse(d.response, spectrum)
		for m, term := range d.terms {
			weight := math.Cos(math.Pi*float64(m)*(float64(j)+0.5)/nodes) * min(float64(m+1), 2) / nodes
			floats.AddScaled(term[n/2:], weight, d.response[:n/2])
			floats.AddScaled(term[:n/2], weight, d.response[n/2:])
		}
	}
}

// resize leaves room for the filters of a usual trace, which grow as it goes down.
// Touching fresh memory is much of the time of a short run.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		s = make([]T, max(n, 2048))
	}
	return s[:n]
}
