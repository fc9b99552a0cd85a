package qmodel

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/table"
)

// A Point is a picked interval with its interval velocity.
type Point struct {
	table.Interval
	Velocity float64 // the geometric mean over the interval, m/s
	Weight   float64 // how many independent looks it is worth
}

const (
	// mostPoints bounds the points of one place; finer picks are merged.
	mostPoints = 40
	// looksAPlace is the most independent looks that one place gives, since picks
	// close in time share their errors.
	looksAPlace = 8
	// lossless is the 1/Q of water and of intervals with no attenuation found. They
	// tell nothing of the rock.
	lossless = 1.01e-4
)

// Points pairs the picks of a place with the velocities there.
func Points(picks []table.Interval, velocity Column) []Point {
	var points []Point
	start, end := max(picks[0].T1, velocity.T0), min(picks[len(picks)-1].T2, velocity.End())
	shortest := 0.0
	if len(picks) > mostPoints {
		shortest = (end - start) / mostPoints
	}
	for _, pick := range picks {
		pick.T1, pick.T2 = max(pick.T1, start), min(pick.T2, end)
		if pick.T2 <= pick.T1 || pick.InvQ <= lossless {
			continue
		}
		if n := len(points) - 1; n >= 0 && points[n].T2 == pick.T1 && points[n].T2-points[n].T1 < shortest {
			last, share := &points[n], (pick.T2-pick.T1)/(pick.T2-points[n].T1)
			last.InvQ += share * (pick.InvQ - last.InvQ)
			last.InvQSD += share * (pick.InvQSD - last.InvQSD)
			last.T2 = pick.T2
			continue
		}
		points = append(points, Point{Interval: pick})
	}
	for i := range points {
		p := &points[i]
		p.Velocity = math.Exp(velocity.mean(p.T1, p.T2, math.Log))
		p.Weight = float64(min(len(points), looksAPlace)) * (p.T2 - p.T1) / (end - start)
	}
	return points
}

// A Fit is a law, and how well the picks bear it out.
type Fit struct {
	Law
	BetaSD  float64 // NaN unless beta was fitted
	R2      float64 // the share of the variance of 1/Q that the law explains
	Scatter float64 // the rms of the correction about 1
	// Fallback says why a value that was to be fitted was not.
	Fallback string
}

const (
	// Beta is left at the published value if the spread of ln v is below leastSpread,
	// if it is less certain than loosestBeta, or if it comes out above steepestBeta.
	leastSpread, loosestBeta, steepestBeta = 0.02, 0.75, 6
	// rockScatter is the usual share by which the 1/Q of rock departs from a law.
	rockScatter = 0.3
	// outlier is the residual, in standard deviations, from which a point counts for
	// less (Huber's weights). Gas obeys no law.
	outlier = 1.5
)

// Regress fits those values of the given law that are NaN.
func Regress(points []Point, given Law) Fit {
	freeAlpha, freeBeta := math.IsNaN(given.Alpha), math.IsNaN(given.Beta)
	start := given
	if freeAlpha {
		start.Alpha = Published.Alpha
	}
	if freeBeta {
		start.Beta = Published.Beta
	}
	if len(points) == 0 {
		fit := Fit{start, math.NaN(), math.NaN(), math.NaN(), ""}
		if freeAlpha || freeBeta {
			fit.Fallback = "no pick shows attenuation"
		}
		return fit
	}
	r := newRegression(points)
	fit := r.fit(start, freeAlpha, false)
	if !freeBeta {
		return fit
	}
	if _, spread := stat.PopMeanStdDev(r.lnV, r.looks); freeAlpha && !(spread >= leastSpread) {
		fit.Fallback = "the picks all lie at about one velocity"
		return fit
	}
	switch free := r.fit(fit.Law, freeAlpha, true); {
	case !(free.BetaSD <= loosestBeta):
		fit.Fallback = "the picks are too few or too scattered to fix it"
	case free.Beta > steepestBeta:
		fit.Fallback = "the picks give a steeper law than any rock obeys"
	case free.Beta < 0:
		fit = r.fit(Law{start.Alpha, 0}, freeAlpha, false)
		fit.Fallback = "the picked Q does not grow with velocity"
	default:
		return free
	}
	return fit
}

// A regression solves eq. 13 for ln(1/Q) as a generalised linear model: the residual is
// 1/Q over the law's 1/Q, less 1. Near the law that is the paper's residual in ln Q. Unlike
// it, it stays small for a pick that noise has put near 1/Q = 0, and it leaves t* unbiased.
type regression struct {
	points          []Point
	lnV, invQ       []float64
	looks           []float64
	residual, trust []float64
}

func newRegression(points []Point) *regression {
	r := &regression{points: points, residual: make([]float64, len(points)), trust: make([]float64, len(points))}
	for _, p := range points {
		r.lnV, r.invQ, r.looks = append(r.lnV, math.Log(p.Velocity/1000)), append(r.invQ, p.InvQ), append(r.looks, p.Weight)
	}
	return r
}

// weigh sets each point's residual from the law, and its trust as an inverse variance.
func (r *regression) weigh(law Law) {
	for i, p := range r.points {
		expected := math.Exp(-law.Beta*r.lnV[i]) / law.Alpha
		sd := rockScatter
		if p.InvQSD > 0 {
			sd = min(math.Hypot(sd, p.InvQSD/expected), 1e6)
		}
		r.residual[i] = p.InvQ/expected - 1
		r.trust[i] = p.Weight / (sd * sd) * outlier / max(math.Abs(r.residual[i])/sd, outlier)
	}
}

func (r *regression) fit(law Law, freeAlpha, freeBeta bool) Fit {
	const steps, settled = 60, 1e-9
	for range steps {
		r.weigh(law)
		var level, slope float64
		if freeBeta {
			level, slope = stat.LinearRegression(r.lnV, r.residual, r.trust, !freeAlpha)
		} else if freeAlpha {
			level = stat.Mean(r.residual, r.trust)
		}
		// Far from the answer a residual is no logarithm, so steps are held to a factor e.
		size := max(math.Abs(level+slope*floats.Min(r.lnV)), math.Abs(level+slope*floats.Max(r.lnV)))
		law.Alpha *= math.Exp(-level / max(size, 1))
		law.Beta -= slope / max(size, 1)
		if !(size > settled) {
			break
		}
	}
	return r.judge(law, freeAlpha, freeBeta)
}

func (r *regression) judge(law Law, freeAlpha, freeBeta bool) Fit {
	r.weigh(law)
	centre := 0.0
	if freeAlpha {
		centre = stat.Mean(r.lnV, r.trust)
	}
	var misfit, leverage, square float64
	expected := make([]float64, len(r.points))
	for i, e := range r.residual {
		misfit += r.trust[i] * e * e
		leverage += r.trust[i] * (r.lnV[i] - centre) * (r.lnV[i] - centre)
		square += r.looks[i] * e * e
		expected[i] = law.InvQ(r.points[i].Velocity)
	}
	looks := floats.Sum(r.looks)
	fit := Fit{Law: law, BetaSD: math.NaN(), R2: math.NaN(), Scatter: math.Sqrt(square / looks)}
	if floats.Max(r.invQ) > floats.Min(r.invQ) {
		fit.R2 = stat.RSquaredFrom(expected, r.invQ, r.looks)
	}
	if freeBeta {
		// One more look of the usual scatter keeps two picks from seeming exact.
		fit.BetaSD = math.Sqrt((misfit + 1) / max(looks-1, 1) / leverage)
	}
	return fit
}
