package dsp

import "math"

// CircularPeak finds the largest peak or trough of a circular correlation, between
// samples. Lags in the second half are negative.
func CircularPeak(x []float64) (lag, height float64) {
	n := len(x)
	before := x[n-1]
	for i, v := range x {
		after := x[(i+1)%n]
		if bend := 2*v - before - after; bend != 0 && (v-before)*(v-after) >= 0 {
			shift := (after - before) / (2 * bend)
			if top := v + shift*(after-before)/4; math.Abs(top) > math.Abs(height) {
				lag, height = float64(i)+shift, top
			}
		}
		before = v
	}
	return math.Remainder(lag, float64(n)), height
}

// MaxAbs returns the largest magnitude in x, or 0 if x is empty.
func MaxAbs(x []float32) float32 {
	var bits uint32 // magnitudes sort as their bits do, and integers compare faster
	for _, v := range x {
		bits = max(bits, math.Float32bits(v)&^(1<<31))
	}
	return math.Float32frombits(bits)
}
