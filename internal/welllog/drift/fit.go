package drift

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"suq/internal/welllog"
)

// MaxLayers limits a fit, whose work grows as the square of their number.
const MaxLayers = 100

// wildInvQ is the spread of 1/Q before any data. It matters only to layers that
// the check shots cannot tell apart, which it leaves with a huge uncertainty.
const wildInvQ = 10

// walks are the trial variances that errors of the sonic add from one level to the
// next, as multiples of the variance of a pick.
var walks = []float64{0, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30}

// Fit estimates each layer's 1/Q from the drift between neighbouring levels.
//
// Errors are of two kinds: each pick has its own, with a standard deviation of at least
// pickError seconds, and those of the sonic add up with depth. Each trial mixture of the two
// gives 1/Q by generalised least squares, and counts by its restricted likelihood.
func Fit(w *welllog.Well, layers []Layer, d Dispersion, pickError float64) {
	s := newSystem(w, layers, d)
	var trials []solution
	var weights []float64
	for _, walk := range walks {
		if trial, ok := s.solve(walk, pickError); ok && (walk == 0 || s.freedom >= 3) { // fewer cannot tell the kinds apart
			trials, weights = append(trials, trial), append(weights, -trial.deviance/2)
		}
	}
	if trials == nil {
		return
	}
	total := floats.LogSumExp(weights)
	for k := range layers {
		var mean, square float64
		for i, trial := range trials {
			weight := math.Exp(weights[i] - total)
			mean, square = mean+weight*trial.invQ[k], square+weight*(trial.invQ[k]*trial.invQ[k]+trial.variance[k])
		}
		if l := &layers[k]; l.Sonic > 0 {
			l.InvQ, l.SD, l.Drift = mean, math.Sqrt(max(square-mean*mean, 0)), d.Drift(l.Sonic, mean)
		}
	}
}

// A system has a row for each interval between levels.
type system struct {
	rows    *mat.Dense // each layer's drift at a Q of 1, then the measured drift
	length  []float64  // sonic time, over its mean
	joined  []bool     // whether the interval shares a pick with the one above
	freedom float64
}

func newSystem(w *welllog.Well, layers []Layer, d Dispersion) (s system) {
	var cells []float64
	last := welllog.Level{Stretch: -1}
	for above, below := range w.Intervals {
		between, inside := welllog.Span{Top: above.Depth, Base: below.Depth}, 0.0
		for k := range layers {
			time := w.SonicTime(between.Overlap(layers[k].Span))
			layers[k].Sonic, inside = layers[k].Sonic+time, inside+time
			cells = append(cells, d.Drift(time, 1))
		}
		// What lies above the first layer has a Q of its own, which is not reported.
		cells = append(cells, d.Drift(w.SonicTime(between)-inside, 1), below.Drift()-above.Drift())
		s.length, s.joined = append(s.length, math.Abs(below.Sonic-above.Sonic)), append(s.joined, above == last)
		last = below
	}
	n := len(s.length)
	floats.Scale(float64(n)/floats.Sum(s.length), s.length)
	s.rows, s.freedom = mat.NewDense(n, len(layers)+2, cells), float64(n)
	for k := range len(layers) + 1 {
		if mat.Norm(s.rows.ColView(k), 1) > 1e-9 {
			s.freedom--
		}
	}
	return s
}

// whiten divides the rows by the Cholesky factor of their covariance, which is
// tridiagonal, and returns the logarithm of its determinant too.
func (s system) whiten(walk float64) (white *mat.Dense, logDet float64) {
	white = mat.DenseCopyOf(s.rows)
	pivot := 0.0
	for i, length := range s.length {
		variance, row := 2+walk*length, white.RawRowView(i)
		if s.joined[i] {
			variance -= 1 / (pivot * pivot)
			floats.AddScaled(row, 1/pivot, white.RawRowView(i-1))
		}
		pivot, logDet = math.Sqrt(variance), logDet+math.Log(variance)
		floats.Scale(1/pivot, row)
	}
	return white, logDet
}

type solution struct {
	invQ, variance []float64
	deviance       float64 // -2 log likelihood
}

func (s system) solve(walk, pickError float64) (solution, bool) {
	white, logDet := s.whiten(walk)
	n, unknowns := len(s.length), white.RawMatrix().Cols-1
	design, measured := white.Slice(0, n, 0, unknowns), white.ColView(unknowns)
	var normal, inverse mat.SymDense
	normal.SymOuterK(1, design.T())
	for k := range unknowns {
		normal.SetSym(k, k, normal.At(k, k)*(1+1e-12)+pickError*pickError/(wildInvQ*wildInvQ))
	}
	var factor mat.Cholesky
	if !factor.Factorize(&normal) {
		return solution{}, false
	}
	_ = factor.InverseTo(&inverse) // a poor condition shows in the uncertainty
	var right, invQ, residual mat.VecDense
	right.MulVec(design.T(), measured)
	_ = factor.SolveVecTo(&invQ, &right)
	residual.MulVec(design, &invQ)
	residual.SubVec(measured, &residual)

	squares := mat.Dot(&residual, &residual)
	variance := max(pickError*pickError, squares/max(s.freedom, 1))
	result := solution{invQ: invQ.RawVector().Data, deviance: s.freedom*math.Log(variance) + squares/variance + logDet + factor.LogDet()}
	for k := range unknowns {
		result.variance = append(result.variance, variance*inverse.At(k, k))
	}
	return result, true
}

// A Point is a level on the drift curve.
type Point struct {
	welllog.Level
	Layer         int     // index in the layers
	Drift, Fitted float64 // s
}

// Curve returns the measured and fitted drift at the levels within the layers. The fit
// starts from zero, and gains nothing across a gap in the sonic, where drift is unknown.
func Curve(w *welllog.Well, layers []Layer) (points []Point) {
	start, excess := 0, 0.0
	closeStretch := func() {
		for i := start; i < len(points); i++ {
			points[i].Drift -= excess / float64(len(points)-start)
		}
		start, excess = len(points), 0
	}
	var p Point
	for _, level := range w.Levels {
		if level.Depth < layers[0].Top {
			continue
		}
		if len(points) > 0 && level.Stretch != p.Stretch {
			closeStretch()
		}
		for k, l := range layers {
			if l.Top <= level.Depth {
				p.Layer = k
			}
			if len(points) > start && l.Sonic > 0 {
				p.Fitted += l.Drift / l.Sonic * w.SonicTime(l.Overlap(welllog.Span{Top: p.Depth, Base: level.Depth}))
			}
		}
		p.Level, p.Drift = level, level.Drift()
		points, excess = append(points, p), excess+p.Drift-p.Fitted
	}
	closeStretch()
	return points
}
