package dsp

import (
	"math"
	"math/cmplx"
	"slices"
)

// MinimumPhase returns the minimum-phase spectrum with the given Bins amplitudes,
// by folding the cepstrum (Kolmogorov's method). Amplitudes below floor times the
// largest are raised to that, since the phase follows their logarithm.
func (t *FFT) MinimumPhase(dst []complex128, amplitude []float64, floor float64) []complex128 {
	dst = Resize(dst, t.Bins())
	least := max(floor*slices.Max(amplitude), math.SmallestNonzeroFloat64)
	for k, a := range amplitude {
		dst[k] = complex(math.Log(max(a, least)), 0)
	}
	cepstrum := t.Inverse(t.sequence, dst)
	n := len(cepstrum)
	for i := 1; i < n-i; i++ {
		cepstrum[i], cepstrum[n-i] = 2*cepstrum[i], 0
	}
	for k, z := range t.Forward(dst, cepstrum) {
		dst[k] = cmplx.Exp(z)
	}
	return dst
}

// Levinson returns the prediction-error operator of an autocorrelation, with as
// many terms and a leading 1, and the power of the error. The operator is the
// minimum-phase inverse of the wavelet. If the autocorrelation stops being positive
// definite at some lag, the terms from there on are zero.
func Levinson(dst, autocorrelation []float64) (operator []float64, power float64) {
	a := Resize(dst, len(autocorrelation))
	clear(a)
	a[0], power = 1, autocorrelation[0]
	for m := 1; m < len(a); m++ {
		var sum float64
		for i, c := range a[:m] {
			sum += c * autocorrelation[m-i]
		}
		if math.Abs(sum) >= power {
			break
		}
		reflection := -sum / power
		for i, j := 0, m; i <= j; i, j = i+1, j-1 {
			a[i], a[j] = a[i]+reflection*a[j], a[j]+reflection*a[i]
		}
		power *= 1 - reflection*reflection
	}
	return a, power
}
