package given

import (
	"errors"
	"fmt"
	"slices"

	"suq/flow"
)

// functions are lists of times and values that repeat for each place, as sunmo takes velocities.
type functions struct {
	places        *flow.Param[[]float64]
	times, values *flow.Param[[][]float64]
}

// count returns how many functions there are. With no places, the last lists count.
func (f functions) count() int { return max(len(f.places.Value), 1) }

// at returns the i-th function. One list of times may serve all places, and one value needs none.
func (f functions) at(i int) (times, values []float64) {
	times = []float64{0}
	if f.times.Given() {
		times = f.times.Value[f.nth(f.times, i)]
	}
	return times, f.values.Value[f.nth(f.values, i)]
}

func (f functions) nth(lists *flow.Param[[][]float64], i int) int {
	if !f.places.Given() || len(lists.Value) == 1 {
		return len(lists.Value) - 1
	}
	return i
}

func (f functions) errorAt(i int, err error) error {
	return f.values.ErrorAt(f.nth(f.values, i), "%w", err)
}

func (f functions) validate() error {
	if !f.values.Given() {
		for _, other := range []source{f.places, f.times} {
			if other.Given() {
				return other.Errorf("needs %s=", f.values.Name)
			}
		}
		return nil
	}
	if n := len(f.places.Value); n > 0 && (len(f.values.Value) != n || len(f.times.Value) > 1 && len(f.times.Value) != n) {
		return f.places.Errorf("%d places need as many lists, but %s= is given %d times and %s= %d times",
			n, f.times.Name, len(f.times.Value), f.values.Name, len(f.values.Value))
	}
	for i := range f.count() {
		times, values := f.at(i)
		switch {
		case len(times) != len(values) && !f.times.Given():
			return f.errorAt(i, fmt.Errorf("several values need their times in %s=", f.times.Name))
		case len(times) != len(values):
			return f.errorAt(i, fmt.Errorf("%d values do not match the %d times in %s=", len(values), len(times), f.times.Name))
		case !Rising(times):
			return f.times.ErrorAt(f.nth(f.times, i), "%w", errNotRising)
		}
	}
	return nil
}

var errNotRising = errors.New("each time must be later than the one before")

// Rising reports whether each value is above the one before.
func Rising(x []float64) bool {
	return slices.IsSorted(x) && len(slices.Compact(slices.Clone(x))) == len(x)
}

// source is what parameters of any type have in common.
type source interface {
	Given() bool
	Source() flow.Source
	Errorf(format string, args ...any) error
}

// strongest returns which of several ways of giving one thing counts, or -1 if none is
// used. The command line beats a file, but one source may not use two ways.
func strongest(what string, ways ...source) (int, error) {
	best := -1
	for i, way := range ways {
		if way.Given() && (best < 0 || way.Source() > ways[best].Source()) {
			best = i
		}
	}
	for i, way := range ways {
		if best >= 0 && i != best && way.Source() == ways[best].Source() {
			return best, way.Errorf("give only one of %s", what)
		}
	}
	return best, nil
}
