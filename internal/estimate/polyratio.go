package estimate

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func init() { register("polyratio", pairwise{measure: polynomialRatio}) }

// DefaultDegree lets polyratio's polynomial level off at both ends of the band.
const DefaultDegree = 3

// polynomialRatio is Cheng and Margrave's modified spectral ratio: the median of
// the local slopes of a polynomial through the log ratio. Where the ratio bends away
// at an end of the band, the polynomial follows and the median does not.
func polynomialRatio(c *pair) reading {
	n, ratio := len(c.f), c.logRatio()
	degree := max(1, min(cmp.Or(c.Degree, DefaultDegree), int(c.freedom())))
	middle := stat.Mean(c.f, c.weight)
	central := make([]float64, n) // about where the median is drawn from
	for i, f := range c.f {
		central[i] = c.weight[i] * math.Exp(-square((f-middle)/(c.f[n-1]-c.f[0])*4))
	}
	slopes, influence := make([]float64, n), make([]float64, n)
	for _, term := range orthonormal(c.f, c.weight, degree) {
		floats.Mul(term.value, c.weight)
		floats.AddScaled(slopes, floats.Dot(term.value, ratio), term.slope)
		floats.AddScaled(influence, stat.Mean(term.slope, central), term.value)
	}
	weights := append([]float64(nil), c.weight...)
	stat.SortWeighted(slopes, weights)
	return c.ofRatio(-stat.Quantile(0.5, stat.Empirical, slopes, weights)/(2*math.Pi), influence)
}

// polynomial holds the values and slopes of one at a set of points.
type polynomial struct{ value, slope []float64 }

// orthonormal returns the polynomials, up to a degree, that are orthonormal over
// weighted points (Forsythe's recurrence). Fitting with them needs no matrix.
func orthonormal(x, weight []float64, degree int) []polynomial {
	n := len(x)
	terms := make([]polynomial, degree+1)
	for d := range terms {
		next := polynomial{make([]float64, n), make([]float64, n)}
		if d == 0 {
			floats.AddConst(1, next.value)
		} else {
			floats.MulTo(next.value, x, terms[d-1].value)
			floats.MulTo(next.slope, x, terms[d-1].slope)
			floats.Add(next.slope, terms[d-1].value)
		}
		for _, earlier := range terms[max(0, d-2):d] {
			overlap := weightedDot(next.value, earlier.value, weight)
			floats.AddScaled(next.value, -overlap, earlier.value)
			floats.AddScaled(next.slope, -overlap, earlier.slope)
		}
		scale := 1 / math.Sqrt(weightedDot(next.value, next.value, weight))
		floats.Scale(scale, next.value)
		floats.Scale(scale, next.slope)
		terms[d] = next
	}
	return terms
}

func weightedDot(a, b, weight []float64) (sum float64) {
	for i, w := range weight {
		sum += w * a[i] * b[i]
	}
	return sum
}
