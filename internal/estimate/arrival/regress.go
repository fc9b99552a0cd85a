package arrival

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"suq/internal/dsp"
)

// regression is a weighted linear fit that resists outliers and takes its error from
// the scatter that it leaves. Neighbouring observations must follow each other.
type regression struct {
	design *mat.Dense
	y, sd  []float64
	prior  *mat.Dense // the inverse covariance of the unknowns about zero
	// heard is the design with zeros where an observation has no say in an unknown.
	// Nil is least squares; layer stripping lets each layer hear one reflection.
	heard *mat.Dense

	weight []float64
}

// solution is the outcome of a regression.
type solution struct {
	x, fitted  []float64
	covariance *mat.Dense
	evidence   float64 // twice the log likelihood of the prior, up to a constant
}

func newRegression(observations, unknowns int) *regression {
	return &regression{
		design: mat.NewDense(observations, unknowns, nil), prior: mat.NewDense(unknowns, unknowns, nil),
		y: make([]float64, observations), sd: make([]float64, observations),
	}
}

// expect says that unknown k is zero, give or take sd.
func (r *regression) expect(k int, sd float64) { r.prior.Set(k, k, r.prior.At(k, k)+1/(sd*sd)) }

// tie says that unknowns k and k+1 are equal, give or take sd.
func (r *regression) tie(k int, sd float64) {
	r.expect(k, sd)
	r.expect(k+1, sd)
	r.prior.Set(k, k+1, -1/(sd*sd))
	r.prior.Set(k+1, k, -1/(sd*sd))
}

// solve returns nil if the observations do not fix the unknowns.
func (r *regression) solve() *solution {
	const reweightings = 4
	if r.weight == nil {
		for _, sd := range r.sd {
			r.weight = append(r.weight, 1/(sd*sd))
		}
	}
	s := r.normalEquations().solve(r.prior)
	for i := 0; i < reweightings && s != nil; i++ {
		r.reweigh(r.predict(s))
		s = r.normalEquations().solve(r.prior)
	}
	if s != nil {
		s.fitted = r.predict(s)
	}
	return s
}

func (r *regression) predict(s *solution) []float64 {
	fitted := make([]float64, len(r.y))
	for j := range fitted {
		fitted[j] = floats.Dot(r.design.RawRowView(j), s.x)
	}
	return fitted
}

// reweigh scales the weights to the scatter about the fit, and takes weight from outliers.
func (r *regression) reweigh(fitted []float64) {
	const (
		outlier   = 2.5    // standard deviations beyond which an observation loses weight
		normalMAD = 0.6745 // the median size of a standard normal value
		belief    = 2.0    // the stated errors count as much as this many residuals
		mostAlike = 0.9
	)
	n, unknowns := r.design.Dims()
	scores, sizes := make([]float64, n), make([]float64, n)
	for j := range scores {
		scores[j] = (r.y[j] - fitted[j]) / r.sd[j]
		sizes[j] = math.Abs(scores[j])
	}
	limit := outlier * max(dsp.Median(sizes)/normalMAD, 1)
	for j, score := range scores {
		r.weight[j] = min(1, limit*limit/(score*score)) / (r.sd[j] * r.sd[j])
		scores[j] = min(max(score, -limit), limit)
	}
	chi2, freedom := floats.Dot(scores, scores), float64(max(n-unknowns, n/2))
	variance := (chi2 + belief) / (freedom + belief)
	// Interference changes slowly from trace to trace, so neighbours err together.
	if alike := min(floats.Dot(scores[1:], scores[:n-1])/chi2, mostAlike); alike > 0 {
		variance *= (1 + alike) / (1 - alike)
	}
	floats.Scale(1/variance, r.weight)
}

// normalEquations hold what the observations say, whatever the prior.
type normalEquations struct {
	left, spread mat.Dense // spread is the covariance of right
	right        mat.VecDense
}

func (r *regression) normalEquations() *normalEquations {
	heard := r.heard
	if heard == nil {
		heard = r.design
	}
	weighted := mat.DenseCopyOf(heard)
	for j, w := range r.weight {
		floats.Scale(w, weighted.RawRowView(j))
	}
	var e normalEquations
	e.left.Mul(weighted.T(), r.design)
	e.right.MulVec(weighted.T(), mat.NewVecDense(len(r.y), r.y))
	if e.spread = e.left; r.heard != nil {
		e.spread = mat.Dense{}
		e.spread.Mul(weighted.T(), heard)
	}
	return &e
}

func (e *normalEquations) solve(prior *mat.Dense) *solution {
	var left, spread, inverse mat.Dense
	left.Add(&e.left, prior)
	spread.Add(&e.spread, prior)
	// The unknowns differ in size by many orders, which would pass for ill condition.
	n, _ := left.Dims()
	unit := make([]float64, n)
	for k := range unit {
		unit[k] = 1 / math.Sqrt(math.Abs(left.At(k, k)))
	}
	balance := func(i, k int, v float64) float64 { return v * unit[i] * unit[k] }
	var balanced mat.Dense
	balanced.Apply(balance, &left)
	if sum := mat.Sum(&balanced); math.IsNaN(sum) || inverse.Inverse(&balanced) != nil {
		return nil
	}
	inverse.Apply(balance, &inverse)
	s := &solution{x: make([]float64, n), covariance: &mat.Dense{}}
	x := mat.NewVecDense(n, s.x)
	x.MulVec(&inverse, &e.right)
	s.covariance.Product(&inverse, &spread, inverse.T())
	logDet, _ := mat.LogDet(&left)
	s.evidence = mat.Dot(x, &e.right) - logDet
	return s
}

// solveSmooth ties each of the first count unknowns to the next, as tightly as the
// data suggest: of steps from loosest down, it takes the likeliest.
func (r *regression) solveSmooth(count int, loosest float64) *solution {
	const trials, ratio = 16, 0.6
	base := r.prior
	tieAll := func(step float64) {
		r.prior = mat.DenseCopyOf(base)
		for k := range count - 1 {
			r.tie(k, step)
		}
	}
	if tieAll(loosest); r.solve() == nil {
		return nil
	}
	equations, best, likeliest := r.normalEquations(), loosest, math.Inf(-1)
	for i := range trials {
		step := loosest * math.Pow(ratio, float64(i))
		tieAll(step)
		if s := equations.solve(r.prior); s != nil {
			if evidence := s.evidence - 2*float64(count-1)*math.Log(step); evidence > likeliest {
				best, likeliest = step, evidence
			}
		}
	}
	tieAll(best)
	return r.solve()
}
