// Package table holds estimates of Q as rows, and stores them as CSV.
package table

import (
	"cmp"
	"math"
	"slices"
)

// Status says how far an estimate can be trusted.
type Status string

// The status words.
const (
	OK    Status = "ok"
	Bound Status = "bound" // not told apart from no attenuation
	Noise Status = "noise" // no usable band
	Dead  Status = "dead"  // no live samples
)

// z95 is the half width of a 95 % interval, in standard deviations.
const z95 = 1.96

// Place says where an estimate was made. NaN marks what does not apply.
type Place struct {
	Trace, CDP, Iline, Xline, X, Y float64
}

// Differs is != for places, but with NaN equal to NaN.
func (p Place) Differs(other Place) bool {
	a, b := p.words(), other.words()
	return !slices.EqualFunc(a[:], b[:], func(x, y *float64) bool { return cmp.Compare(*x, *y) == 0 })
}

// Row is the estimate for one interval at one place. NaN marks what does not apply.
type Row struct {
	Place
	T1, T2       float64 // two-way time, s
	Z1, Z2       float64 // depth, m
	InvQ, InvQSD float64 // 1/Q, which may be negative, and its standard deviation
	QEff         float64 // effective Q down to T2
	FMin, FMax   float64 // the usable band or the chosen cut-off, Hz
	Status       Status
	Extra        map[string]float64 // a program's own columns, by name
}

// NewRow returns a row in which nothing applies yet.
func NewRow() Row {
	n := math.NaN()
	return Row{
		Place: Place{n, n, n, n, n, n},
		T1:    n, T2: n, Z1: n, Z2: n, InvQ: n, InvQSD: n, QEff: n, FMin: n, FMax: n,
	}
}

// Estimate records 1/Q and its standard deviation, with the status that they earn.
func (r *Row) Estimate(invQ, sd float64) {
	r.InvQ, r.InvQSD, r.Status = invQ, sd, Bound
	if invQ > z95*sd {
		r.Status = OK
	}
}

// Q returns interval Q and its 95 % interval, each NaN unless it is positive.
func (r *Row) Q() (q, low, high float64) {
	return reciprocal(r.InvQ), reciprocal(r.InvQ + z95*r.InvQSD), reciprocal(r.InvQ - z95*r.InvQSD)
}

func reciprocal(x float64) float64 {
	if x > 0 {
		return 1 / x
	}
	return math.NaN()
}
