package estimate

import "gonum.org/v1/gonum/floats"

// lanes is the multiple to which rows are padded, so that kernels need no tail.
const lanes = 8

// subtractRows takes from dst the sum of count rows, each times its weight.
// Rows lie stride apart, weights step apart, and len(dst) is a multiple of lanes.
func subtractRows(dst, rows []float64, stride int, weights []float64, step, count int) {
	for r := range count {
		floats.AddScaled(dst, -weights[r*step], rows[r*stride:][:len(dst)])
	}
}

func dot(x, y []float64) float64 { return floats.Dot(x, y[:len(x)]) }
