package dsp

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// SmoothSteps returns the steps from each value of a smooth curve to the next, and
// their standard deviations, given two or more equally spaced values with positive
// variances. The curve is Whittaker's smoother: its steps wander at random, and
// the answer is averaged over how fast they do, by the evidence for each rate.
func SmoothSteps(y, variance []float64) (steps, sd []float64) {
	// The wander from step to step, as a share of the values' error, runs from a straight line to no smoothing.
	const leastWander, mostWander, factor = 0.03, 1000, 2.5
	n, unit := len(y), stat.GeometricMean(variance, nil)
	steps, sd = make([]float64, n-1), make([]float64, n-1)
	var total float64
	best := math.Inf(-1)
	for wander := leastWander; wander < mostWander; wander *= factor {
		curve, factors, evidence := whittaker(y, variance, 1/(wander*wander*unit))
		if curve == nil {
			continue
		}
		rescale := math.Exp(min(best-evidence, 0))
		best = max(best, evidence)
		weight := math.Exp(evidence - best)
		total = total*rescale + weight
		for j, v := range stepVariances(factors, n) {
			step := curve[j+1] - curve[j]
			steps[j], sd[j] = steps[j]*rescale+weight*step, sd[j]*rescale+weight*(v+step*step)
		}
	}
	for j := range steps {
		steps[j] /= total
		sd[j] = math.Sqrt(max(sd[j]/total-steps[j]*steps[j], 0))
	}
	return steps, sd
}

// whittaker fits a curve whose second differences are penalised by stiffness. It
// returns the upper Cholesky factor of the normal matrix, and the log evidence.
func whittaker(y, variance []float64, stiffness float64) (curve []float64, factor *mat.TriBandDense, evidence float64) {
	n := len(y)
	normal, right := mat.NewSymBandDense(n, min(2, n-1), nil), mat.NewVecDense(n, nil)
	for j := range n {
		normal.SetSymBand(j, j, 1/variance[j])
		right.SetVec(j, y[j]/variance[j])
	}
	second := [...]float64{1, -2, 1}
	for j := range n - 2 {
		for a := range second {
			for b := a; b < len(second); b++ {
				normal.SetSymBand(j+a, j+b, normal.At(j+a, j+b)+stiffness*second[a]*second[b])
			}
		}
	}
	upper, ok := lapack64.Pbtrf(normal.RawSymBand())
	if !ok {
		return nil, nil, 0
	}
	curve = right.RawVector().Data
	lapack64.Pbtrs(upper, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: curve})
	factor = new(mat.TriBandDense)
	factor.SetRawTriBand(upper)
	evidence = float64(n-2) * math.Log(stiffness) / 2
	for j := range n {
		evidence -= math.Log(factor.At(j, j)) + y[j]*(y[j]-curve[j])/variance[j]/2
	}
	return curve, factor, evidence
}

// stepVariances takes the variances of the steps from the inverse's first diagonals,
// which Takahashi's recursion gives without the rest of it.
func stepVariances(factor *mat.TriBandDense, n int) []float64 {
	variances := make([]float64, n-1)
	var next, cross, afterNext float64 // the inverse at (j+1, j+1), (j+1, j+2) and (j+2, j+2)
	for j := n - 1; j >= 0; j-- {
		var ratio [3]float64
		for m := 1; m <= 2 && j+m < n; m++ {
			ratio[m] = factor.At(j, j+m) / factor.At(j, j)
		}
		one, two := -ratio[1]*next-ratio[2]*cross, -ratio[1]*cross-ratio[2]*afterNext
		own := 1/(factor.At(j, j)*factor.At(j, j)) - ratio[1]*one - ratio[2]*two
		if j < n-1 {
			variances[j] = own + next - 2*one
		}
		next, cross, afterNext = own, one, next
	}
	return variances
}
