package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// lanes is the multiple to which rows are padded, so that kernels need no tail.
const lanes = 8

// subtractRowsGo takes from dst the sum of count rows, each times its weight.
// Rows lie stride apart, weights step apart, and len(dst) is a multiple of lanes.
func subtractRowsGo(dst, rows []float64, stride int, weights []float64, step, count int) {
	for ; len(dst) > 0 && count > 0; dst, rows = dst[lanes:], rows[lanes:] {
		s0, s1, s2, s3, s4, s5, s6, s7 := dst[0], dst[1], dst[2], dst[3], dst[4], dst[5], dst[6], dst[7]
		for r := range count {
			w, x := weights[r*step], (*[lanes]float64)(rows[r*stride:])
			s0, s1, s2, s3 = s0-w*x[0], s1-w*x[1], s2-w*x[2], s3-w*x[3]
			s4, s5, s6, s7 = s4-w*x[4], s5-w*x[5], s6-w*x[6], s7-w*x[7]
		}
		*(*[lanes]float64)(dst) = [lanes]float64{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}

// expsGo replaces each value by its exponential. It limits them first, so that
// products of the results neither overflow nor turn subnormal, which is slow.
func expsGo(x []float64) {
	const largest = 100
	for i, v := range x {
		x[i] = math.Exp(max(-largest, min(largest, v)))
	}
}

// logsGo replaces each value, which must be positive, by its logarithm.
func logsGo(x []float64) {
	for i, v := range x {
		x[i] = math.Log(v)
	}
}

func dot(x, y []float64) float64 { return floats.Dot(x, y[:len(x)]) }

func square(x float64) float64 { return x * x }
