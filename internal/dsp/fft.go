package dsp

import (
	"math/bits"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"
)

// FFT transforms real sequences of one length. A delay is exp(-2 pi i f t), and
// bin k lies at k / (Len dt) Hz. An FFT serves one goroutine at a time.
type FFT struct {
	plan interface {
		Coefficients(dst []complex128, x []float64) []complex128
		Sequence(dst []float64, spectrum []complex128) []float64
	}
	sequence []float64
	spectrum []complex128
}

// NewFFT plans transforms of n >= 1 samples. Powers of two are the quickest
// lengths, and then those that FastLen gives.
func NewFFT(n int) *FFT {
	t := &FFT{sequence: make([]float64, n), spectrum: make([]complex128, n/2+1)}
	if n >= shortestRadix4 && n == PowerOfTwo(n) {
		t.plan = newRadix4(n)
	} else {
		t.plan = fourier.NewFFT(n)
	}
	return t
}

// idle holds a pool of plans for each length.
var idle sync.Map

// Borrow is NewFFT for code with nowhere to keep a plan between calls.
func Borrow(n int) *FFT {
	if pool, ok := idle.Load(n); ok {
		return pool.(*sync.Pool).Get().(*FFT)
	}
	idle.Store(n, &sync.Pool{New: func() any { return NewFFT(n) }})
	return NewFFT(n)
}

// Return hands back a plan that came from Borrow.
func (t *FFT) Return() {
	if pool, ok := idle.Load(t.Len()); ok {
		pool.(*sync.Pool).Put(t)
	}
}

// PowerOfTwo is the least power of two from n up.
func PowerOfTwo(n int) int { return 1 << bits.Len(uint(max(n, 1)-1)) }

// FastLen is the least even length from n up with no prime factor above 5.
func FastLen(n int) int {
	for n = max(2, n+n%2); ; n += 2 {
		rest := n
		for _, p := range [...]int{2, 3, 5} {
			for rest%p == 0 {
				rest /= p
			}
		}
		if rest == 1 {
			return n
		}
	}
}

// Len is the number of samples transformed.
func (t *FFT) Len() int { return len(t.sequence) }

// Bins is the number of frequencies, from zero to Nyquist.
func (t *FFT) Bins() int { return len(t.spectrum) }

// Forward returns the spectrum of x, which is padded with zeros or cut to Len.
func (t *FFT) Forward(dst []complex128, x []float64) []complex128 {
	clear(t.sequence[copy(t.sequence, x):])
	return t.plan.Coefficients(Resize(dst, t.Bins()), t.sequence)
}

// Inverse undoes Forward, scale included. The spectrum must have Bins values.
func (t *FFT) Inverse(dst []float64, spectrum []complex128) []float64 {
	dst = t.plan.Sequence(Resize(dst, t.Len()), spectrum)
	scale := 1 / float64(t.Len())
	for i := range dst {
		dst[i] *= scale
	}
	return dst
}

// Power returns the squared magnitudes of x's spectrum.
func (t *FFT) Power(dst, x []float64) []float64 {
	dst = Resize(dst, t.Bins())
	for k, z := range t.Forward(t.spectrum, x) {
		dst[k] = Abs2(z)
	}
	return dst
}

// Autocorrelation returns the circular autocorrelation that has the given power
// spectrum, lag zero first.
func (t *FFT) Autocorrelation(dst, power []float64) []float64 {
	for k, p := range power {
		t.spectrum[k] = complex(p, 0)
	}
	return t.Inverse(dst, t.spectrum)
}
