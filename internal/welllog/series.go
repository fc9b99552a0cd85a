package welllog

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// A Series is a function of X, straight between its points. X never falls.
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

// At returns the value at x. Beyond the ends, the first and last slopes continue.
// It is NaN if there are fewer than two points.
func (s Series) At(x float64) float64 {
	if len(s.X) < 2 {
		return math.NaN()
	}
	i := s.segment(x)
	return s.Y[i-1] + (s.Y[i]-s.Y[i-1])*(x-s.X[i-1])/(s.X[i]-s.X[i-1])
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
