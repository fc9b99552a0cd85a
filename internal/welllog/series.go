package welllog

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// A Series is a function of depth X, straight between its points. X never falls.
type Series struct{ X, Y []float64 }

// newSeries sorts the points that have both values, and averages those at one X.
func newSeries(x, y []float64) (s Series) {
	var order []int
	for i := range x {
		if isValue(x[i]) && isValue(y[i]) {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
	count := 0.0
	for _, i := range order {
		if n := len(s.X); n > 0 && s.X[n-1] == x[i] {
			count++
			s.Y[n-1] += (y[i] - s.Y[n-1]) / count
		} else {
			s.X, s.Y, count = append(s.X, x[i]), append(s.Y, y[i]), 1
		}
	}
	return s
}

// At returns the value at x. Beyond an end, the slope of the last 30 m or more
// continues, since two close points may have any. It is NaN if there are fewer than two.
func (s Series) At(x float64) float64 {
	if len(s.X) < 2 {
		return math.NaN()
	}
	const chord = 30
	below := s.segment(x)
	above := below - 1
	if x < s.X[above] {
		below = s.segment(s.X[above] + chord)
	} else if x > s.X[below] {
		above = s.segment(s.X[below]-chord) - 1
	}
	return s.Y[above] + (s.Y[below]-s.Y[above])*(x-s.X[above])/(s.X[below]-s.X[above])
}

// segment returns the i for which x lies between points i-1 and i, or nearest to that.
func (s Series) segment(x float64) int { return min(max(sort.SearchFloat64s(s.X, x), 1), len(s.X)-1) }

// within returns the value at x, or NaN beyond the ends and inside a gap over maxGap.
func (s Series) within(x, maxGap float64) float64 {
	if len(s.X) < 2 || x < s.X[0] || x > s.X[len(s.X)-1] {
		return math.NaN()
	}
	if i := s.segment(x); s.X[i]-s.X[i-1] > maxGap && x != s.X[i] && x != s.X[i-1] {
		return math.NaN()
	}
	return s.At(x)
}

// A Span is a range of depth, in metres.
type Span struct{ Top, Base float64 }

// Overlap returns the part of s that is in other. It is empty if Base <= Top.
func (s Span) Overlap(other Span) Span { return Span{max(s.Top, other.Top), min(s.Base, other.Base)} }

// Empty reports whether the span has no thickness.
func (s Span) Empty() bool { return !(s.Base > s.Top) }

func (s Span) holds(depth float64) bool { return depth >= s.Top && depth <= s.Base }
