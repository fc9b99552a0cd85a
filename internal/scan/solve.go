package scan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// A form is a weighted sum of a few unknowns.
type form []term

type term struct {
	unknown int
	weight  float64
}

func (f form) at(x []float64) float64 {
	sum := 0.0
	for _, t := range f {
		sum += t.weight * x[t.unknown]
	}
	return sum
}

// plus returns f + scale g.
func (f form) plus(scale float64, g form) form {
	sum := slices.Clone(f)
	for _, t := range g {
		sum = append(sum, term{t.unknown, scale * t.weight})
	}
	return sum
}

// A wish asks that a form be within about sd of a value.
type wish struct {
	form
	value, sd float64
}

func (w wish) residual(x []float64) float64 { return (w.at(x) - w.value) / w.sd }

// A limit demands that a form stay between two values.
type limit struct {
	form
	low, high float64
}

// A problem is a robust least-squares fit under linear limits. It is convex, and is
// solved by Newton's method with a logarithmic barrier, so that every step keeps the
// limits (Boyd and Vandenberghe, "Convex optimization", chapter 11).
type problem struct {
	x      []float64 // starts strictly inside the limits
	wishes []wish    // measurements, with Huber's weights
	steps  []wish    // changes, which cost their size and not its square, to keep edges
	ties   []wish    // plain least squares
	limits []limit
}

const (
	// The barrier's weight falls from 1 by this factor a step, to lastBarrier.
	barrierFall, lastBarrier = 0.6, 1e-3
	newtonSteps              = 24
	// roundedStep is the size, in standard deviations, below which a change costs its square.
	roundedStep = 0.2
	// towardLimit is the share of the way to a limit that one step may go.
	towardLimit = 0.9
)

func (p *problem) solve() {
	n := newNormal(len(p.x))
	barrier := 1.0
	for i := range newtonSteps {
		n.reset()
		for _, w := range p.wishes {
			weight := 1.0
			if i > newtonSteps/4 { // nothing is an outlier until the fit is near
				weight = huber(w.residual(p.x))
			}
			n.wish(w, p.x, weight)
		}
		for _, w := range p.steps {
			n.wish(w, p.x, 1/math.Hypot(w.residual(p.x), roundedStep))
		}
		for _, w := range p.ties {
			n.wish(w, p.x, 1)
		}
		for _, l := range p.limits {
			above, below := 1/(l.at(p.x)-l.low), 1/(l.high-l.at(p.x))
			n.add(l.form, barrier*(above-below), barrier*(above*above+below*below))
		}
		if !n.solve() {
			return
		}
		p.move(n.pull)
		barrier = max(barrier*barrierFall, lastBarrier)
	}
}

// move takes as much of a step as keeps the limits.
func (p *problem) move(step []float64) {
	share := 1.0
	for _, l := range p.limits {
		if change := l.at(step); change > 0 {
			share = min(share, towardLimit*(l.high-l.at(p.x))/change)
		} else if change < 0 {
			share = min(share, towardLimit*(l.low-l.at(p.x))/change)
		}
	}
	for i, d := range step {
		p.x[i] += share * d
	}
}

// scatter is the mean square of the measurements' residuals, with outliers held down.
func (p *problem) scatter() float64 {
	sum := 0.0
	for _, w := range p.wishes {
		z := w.residual(p.x)
		sum += z * z * huber(z)
	}
	return sum / float64(len(p.wishes))
}

// uncertainty returns a function that gives a form's standard deviation. The limits
// narrow it only by their width, however near the solution is to one of them.
func (p *problem) uncertainty() func(form) float64 {
	n := newNormal(len(p.x))
	for _, w := range slices.Concat(p.wishes, p.ties) {
		n.wish(w, p.x, 1)
	}
	for _, w := range p.steps {
		z := w.residual(p.x)
		n.wish(w, p.x, 1/(2+z*z)) // Laplace's distribution has the variance 2
	}
	for _, l := range p.limits {
		n.add(l.form, 0, 1/((l.high-l.low)*(l.high-l.low)))
	}
	ok := n.solve()
	factor := n.factor
	return func(f form) float64 {
		if !ok {
			return math.Inf(1)
		}
		clear(n.pull)
		for _, t := range f {
			n.pull[t.unknown] += t.weight
		}
		lapack64.Potrs(factor, n.column())
		return math.Sqrt(max(f.at(n.pull), 0))
	}
}

// normal holds the equations of one Newton step.
type normal struct {
	stiffness blas64.Symmetric
	factor    blas64.Triangular
	pull      []float64 // minus the gradient; after solve, the step
}

func newNormal(n int) *normal {
	return &normal{
		stiffness: blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: make([]float64, n*n)},
		pull:      make([]float64, n),
	}
}

func (n *normal) reset() {
	clear(n.stiffness.Data)
	clear(n.pull)
}

func (n *normal) add(f form, pull, stiffness float64) {
	for _, a := range f {
		n.pull[a.unknown] += pull * a.weight
		for _, b := range f {
			n.stiffness.Data[a.unknown*n.stiffness.Stride+b.unknown] += stiffness * a.weight * b.weight
		}
	}
}

func (n *normal) wish(w wish, x []float64, weight float64) {
	n.add(w.form, -weight*w.residual(x)/w.sd, weight/(w.sd*w.sd))
}

func (n *normal) solve() (ok bool) {
	if n.factor, ok = lapack64.Potrf(n.stiffness); ok {
		lapack64.Potrs(n.factor, n.column())
	}
	return ok
}

func (n *normal) column() blas64.General {
	return blas64.General{Rows: len(n.pull), Cols: 1, Stride: 1, Data: n.pull}
}
