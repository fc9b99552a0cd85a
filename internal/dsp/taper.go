package dsp

import "math"

// Tukey returns n weights that are 1 in the middle and fall as a raised cosine
// over the given fraction of the length, half of it at each end. Fraction 0 is a
// boxcar and 1 is Hann's taper. Weights are taken at the middles of n cells, so
// none is zero and any n serves.
func Tukey(n int, fraction float64) []float64 {
	taper := make([]float64, n)
	ramp := fraction * float64(n) / 2
	for i := range taper {
		taper[i] = 1
		if edge := float64(min(i, n-1-i)) + 0.5; edge < ramp {
			taper[i] = 0.5 - 0.5*math.Cos(math.Pi*edge/ramp)
		}
	}
	return taper
}

// Hann returns n weights that rise and fall as one raised cosine.
func Hann(n int) []float64 { return Tukey(n, 1) }

// Tapered returns x times the taper, which must be as long.
func Tapered[T float32 | float64](dst []float64, x []T, taper []float64) []float64 {
	dst = Resize(dst, len(x))
	for i, v := range x {
		dst[i] = float64(v) * taper[i]
	}
	return dst
}
