package drift

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// shaped filters x to be as like want as it can, by least squares. The filter has one
// more term than x has samples beyond want's, so no output needs a sample outside x.
func shaped(x, want []float64) []float64 {
	n, terms := len(want), len(x)-len(want)+1
	normal, right := mat.NewSymDense(terms, nil), mat.NewVecDense(terms, nil)
	for lag := range terms {
		right.SetVec(lag, floats.Dot(x[lag:][:n], want))
		sum := floats.Dot(x[:n], x[lag:][:n])
		normal.SetSym(0, lag, sum)
		for i := 1; i+lag < terms; i++ { // down a diagonal, the window slides by a sample
			sum += x[i+n-1]*x[i+lag+n-1] - x[i-1]*x[i+lag-1]
			normal.SetSym(i, i+lag, sum)
		}
	}
	floor := 1e-7 * floats.Dot(x, x)
	for i := range terms {
		normal.SetSym(i, i, normal.At(i, i)+floor)
	}
	out := make([]float64, n)
	var factor mat.Cholesky
	var filter mat.VecDense
	if factor.Factorize(normal) && factor.SolveVecTo(&filter, right) == nil {
		for lag := range terms {
			floats.AddScaled(out, filter.AtVec(lag), x[lag:][:n])
		}
	}
	return out
}

// growthRate returns the g for which x exp(g u) is most like want, where u runs from
// -1/2 to 1/2. It compares the two halves.
func growthRate(x, want []float64) float64 {
	gain := func(x, want []float64) float64 { return floats.Dot(x, want) / floats.Dot(x, x) }
	half := len(x) / 2
	early, late := gain(x[:half], want[:half]), gain(x[half:], want[half:])
	if !(early > 0 && late > 0) {
		return 0
	}
	return min(max(2*math.Log(late/early), -2), 2)
}
