package pulse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
)

// Regress fits t*_j = constant + the sum over k of path[j][k] invQ[k], where
// path[j][k] is the time that arrival j spends in layer k. It allows for the error
// in the source, which all arrivals share. It reports false if the paths do not
// tell the layers apart.
func (fit *Fit) Regress(path [][]float64) (invQ []float64, covariance *mat.SymDense, ok bool) {
	const steps = 3
	model, layers := fit.clone(), len(path[0])
	invQ = make([]float64, layers)
	for step := range steps {
		if step > 0 {
			// Left to its own t*, an arrival that noise makes duller also gets less weight.
			model.impose(path, invQ)
		}
		if covariance, ok = model.solve(path, invQ); !ok {
			return nil, nil, false
		}
		if fit.live() == layers+1 {
			break // the model passes through every arrival's own t*
		}
	}
	covariance.ScaleSym(fit.inflation, covariance)
	return invQ, covariance, true
}

// clone copies what a descent changes.
func (fit *Fit) clone() *Fit {
	c := *fit
	c.Arrivals, c.source, c.path = slices.Clone(fit.Arrivals), slices.Clone(fit.source), nil
	for _, row := range fit.path {
		c.path = append(c.path, slices.Clone(row))
	}
	return &c
}

// impose gives every arrival the t* of its path, and fits the rest again.
func (fit *Fit) impose(path [][]float64, invQ []float64) {
	var offset, total float64 // of the free constant
	normals := make([]normal, len(path))
	for j, a := range fit.Arrivals {
		normals[j] = fit.normal(j)
		offset, total = offset+normals[j].w*(a.TStar-floats.Dot(path[j], invQ)), total+normals[j].w
	}
	for j, n := range normals {
		if a := &fit.Arrivals[j]; n.w > 0 {
			n.move(a, offset/total+floats.Dot(path[j], invQ)-a.TStar, 1)
			fit.trace(j, false)
		}
	}
	fft := dsp.Borrow(2 * (len(fit.f) - 1))
	defer fft.Return()
	fit.align(fft)
	fit.descend(false)
}

// solve sets invQ by one Gauss-Newton step from the present fit, and returns the
// inverse of the information.
func (fit *Fit) solve(path [][]float64, invQ []float64) (*mat.SymDense, bool) {
	n, layers := len(path), len(invQ)
	power, losses, scores := make([][]float64, n), make([]float64, n), make([]float64, n)
	design, informed := mat.NewDense(n, layers, nil), mat.NewDense(layers, n, nil)
	for j, a := range fit.Arrivals {
		design.SetRow(j, path[j])
		power[j], losses[j] = make([]float64, len(fit.f)), a.TStar
		for k, weight := range fit.weight {
			power[j][k] = weight * fit.trust[j] * dsp.Abs2(fit.path[j][k]*fit.source[k])
		}
		if sums := fit.normal(j); sums.w > 0 {
			scores[j] = sums.score()
		}
	}
	right := mat.NewVecDense(layers, nil)
	for k := range layers {
		column := mat.Col(nil, k, design)
		informed.SetRow(k, fit.inform(power, column))
		right.SetVec(k, floats.Dot(informed.RawRowView(k), losses)+floats.Dot(column, scores)-stat.Mean(column, nil)*floats.Sum(scores))
	}
	var product mat.Dense
	var factor mat.Cholesky
	product.Mul(informed, design)
	inverse := mat.NewSymDense(layers, nil)
	ok := factor.Factorize(mat.NewSymDense(layers, product.RawMatrix().Data)) &&
		factor.SolveVecTo(mat.NewVecDense(layers, invQ), right) == nil && factor.InverseTo(inverse) == nil
	return inverse, ok
}

// inform multiplies a change of the arrivals' t* by their information matrix.
// Amplitude and phase contribute apart: a free scale can mimic a constant change of
// log amplitude, and a free delay a change of phase in proportion to frequency.
func (fit *Fit) inform(power [][]float64, change []float64) []float64 {
	slope, constant := floats.ScaleTo(make([]float64, len(fit.f)), math.Pi, fit.f), make([]float64, len(fit.f))
	floats.AddConst(1, constant)
	informed := unexplained(power, change, slope, constant)
	floats.Add(informed, unexplained(power, change, fit.dispersion, fit.f))
	return informed
}

// unexplained fits change[j] effect[k] by source[k] + own[j] mimic[k], with the
// weights power[j][k], and returns what is left of each arrival, projected on effect.
// Backfitting takes time in proportion to the number of arrivals; a direct solution, to its cube.
func unexplained(power [][]float64, change, effect, mimic []float64) []float64 {
	const mostPasses, tolerance = 200, 1e-7
	source, total := make([]float64, len(effect)), make([]float64, len(effect))
	own, left := make([]float64, len(change)), make([]float64, len(change))
	for _, row := range power {
		floats.Add(total, row)
	}
	previous := math.Inf(1)
	for range mostPasses {
		clear(source)
		for j, row := range power {
			for k, w := range row {
				if w > 0 {
					source[k] += w * (change[j]*effect[k] - own[j]*mimic[k]) / total[k]
				}
			}
		}
		for j, row := range power {
			var em, mm, er, mr float64
			for k, w := range row {
				r := w * (change[j]*effect[k] - source[k])
				em, mm, er, mr = em+w*effect[k]*mimic[k], mm+w*mimic[k]*mimic[k], er+effect[k]*r, mr+mimic[k]*r
			}
			if mm > 0 {
				own[j], left[j] = mr/mm, er-em*mr/mm
			}
		}
		size := floats.Dot(left, change)
		if math.Abs(previous-size) <= tolerance*size {
			break
		}
		previous = size
	}
	// A change common to all arrivals is the source's, so the parts must sum to nothing.
	floats.AddConst(-floats.Sum(left)/float64(len(left)), left)
	return left
}
