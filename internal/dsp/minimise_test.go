package dsp

import (
	"math"
	"testing"
)

func TestMinimise(t *testing.T) {
	for _, start := range []float64{-6, 0.9, 9} {
		if got := Minimise(func(x float64) float64 { return math.Hypot(1, x-1) }, start, 0.5, 1e-5); math.Abs(got-1) > 1e-3 {
			t.Errorf("from %g: got %g, want 1", start, got)
		}
	}
	if got := Minimise(math.Atan, 0, 1, 1e-3); !math.IsNaN(got) {
		t.Errorf("got %g for a function with no minimum", got)
	}
}
