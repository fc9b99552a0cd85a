package dsp

import (
	"math"
	"math/cmplx"
)

// radix4 transforms real sequences whose length is a power of two, several times
// faster than gonum's mixed-radix plan (see BenchmarkFFT), whose methods it shares.
// Even and odd samples travel as one complex sequence of half the length.
type radix4 struct {
	roots       []complex128 // exp(-2 pi i k / n) for k up to n/4
	twiddles    [][3]complex128
	work, spare []complex128
}

// shortestRadix4 is the least length that fills one butterfly.
const shortestRadix4 = 8

func newRadix4(n int) *radix4 {
	root := func(k int) complex128 { return cmplx.Rect(1, -2*math.Pi*float64(k)/float64(n)) }
	r := &radix4{
		roots: make([]complex128, n/4+1), twiddles: make([][3]complex128, n/8),
		work: make([]complex128, n/2), spare: make([]complex128, n/2),
	}
	for k := range r.roots {
		r.roots[k] = root(k)
	}
	for k := range r.twiddles {
		r.twiddles[k] = [3]complex128{root(2 * k), root(4 * k), root(6 * k)}
	}
	return r
}

// Coefficients writes the spectrum of x to dst.
func (r *radix4) Coefficients(dst []complex128, x []float64) []complex128 {
	half := len(r.work)
	for i := range r.work {
		r.work[i] = complex(x[2*i], x[2*i+1])
	}
	z := r.transform()
	dst[0], dst[half] = complex(real(z[0])+imag(z[0]), 0), complex(real(z[0])-imag(z[0]), 0)
	for k := 1; k <= half/2; k++ {
		a, b := z[k], cmplx.Conj(z[half-k])
		even, odd := halved(a+b), halved(quarterTurn(a-b)*r.roots[k])
		dst[k], dst[half-k] = even+odd, cmplx.Conj(even-odd)
	}
	return dst
}

// Sequence undoes Coefficients, but for a factor of the length.
func (r *radix4) Sequence(dst []float64, spectrum []complex128) []float64 {
	half := len(r.work)
	first, last := real(spectrum[0]), real(spectrum[half])
	r.work[0] = complex(first+last, last-first)
	for k := 1; k <= half/2; k++ { // conjugated, so that the forward transform serves
		a, b := cmplx.Conj(spectrum[k]), spectrum[half-k]
		even, odd := a+b, quarterTurn(a-b)*r.roots[k]
		r.work[k], r.work[half-k] = even+odd, cmplx.Conj(even-odd)
	}
	for i, z := range r.transform() {
		dst[2*i], dst[2*i+1] = real(z), -imag(z)
	}
	return dst
}

// transform returns the complex transform of r.work, by Stockham's ordering,
// which needs no reversal of bits.
func (r *radix4) transform() []complex128 {
	x, y := r.work, r.spare
	quarter, stride := len(x)/4, 1
	for ; stride <= quarter; stride *= 4 {
		x0, x1, x2, x3 := x[:quarter], x[quarter:][:quarter], x[2*quarter:][:quarter], x[3*quarter:][:quarter]
		for i, a := range x0 {
			block := i &^ (stride - 1)
			w, out := &r.twiddles[block], 3*block+i
			sum, difference := a+x2[i], a-x2[i]
			otherSum, otherDifference := x1[i]+x3[i], quarterTurn(x1[i]-x3[i])
			y[out] = sum + otherSum
			y[out+stride] = w[0] * (difference + otherDifference)
			y[out+2*stride] = w[1] * (sum - otherSum)
			y[out+3*stride] = w[2] * (difference - otherDifference)
		}
		x, y = y, x
	}
	if stride < len(x) { // an odd power of two leaves one pass of pairs
		upper := x[stride:][:stride]
		for i, a := range x[:stride] {
			x[i], upper[i] = a+upper[i], a-upper[i]
		}
	}
	return x
}

// quarterTurn multiplies by -i.
func quarterTurn(z complex128) complex128 { return complex(imag(z), -real(z)) }

func halved(z complex128) complex128 { return complex(real(z)/2, imag(z)/2) }
