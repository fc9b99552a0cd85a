package dsp

import "gonum.org/v1/gonum/floats"

// RunningMean returns the mean of x within reach samples of each one. Each mean is
// summed afresh, so that a spectrum's weak bins lose no digits to its strong ones.
// dst must not be x.
func RunningMean(dst, x []float64, reach int) []float64 {
	dst = Resize(dst, len(x))
	for i := range dst {
		near := x[max(0, i-reach):min(len(x), i+reach+1)]
		dst[i] = floats.Sum(near) / float64(len(near))
	}
	return dst
}
