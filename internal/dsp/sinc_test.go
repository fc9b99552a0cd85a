package dsp

import (
	"math"
	"testing"
)

func TestInterpolateFollowsASinusoid(t *testing.T) {
	for _, share := range []float64{0, 0.1, 0.3, 0.5, 0.6, 0.7} { // of Nyquist
		x := make([]float32, 60)
		for i := range x {
			x[i] = float32(math.Cos(math.Pi * share * float64(i)))
		}
		for at := 20.0; at < 40; at += 0.037 {
			if miss := Interpolate(x, at) - math.Cos(math.Pi*share*at); math.Abs(miss) > 1e-3 {
				t.Fatalf("%g of Nyquist, position %g: off by %g", share, at, miss)
			}
		}
	}
}

func TestInterpolateAtTheEnds(t *testing.T) {
	for at, want := range map[float64]float64{0: 3, -1: 0, 5: 0, 1e300: 0, math.NaN(): 0} {
		if got := Interpolate([]float64{3}, at); got != want {
			t.Errorf("position %g: got %g, want %g", at, got, want)
		}
	}
}
