package dsp

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestTwoValuesMakeOnePlainStep(t *testing.T) {
	steps, sd := SmoothSteps([]float64{1, 4}, []float64{9, 16})
	if math.Abs(steps[0]-3) > 1e-9 || math.Abs(sd[0]-5) > 1e-9 {
		t.Errorf("got %v +- %v, want 3 +- 5", steps, sd)
	}
}

func TestStepsAreSmoothedOnlyAsFarAsTheNoiseAsks(t *testing.T) {
	const n = 40
	for _, c := range []struct{ noise, bump, worst float64 }{{1, 0, 0.4}, {0.01, 3, 0.1}} {
		y, variance, want := whiteNoise(n), make([]float64, n), make([]float64, n-1)
		floats.Scale(c.noise, y)
		floats.AddConst(c.noise*c.noise, variance)
		floats.AddConst(1, want)
		want[20] += c.bump
		floats.Add(y[1:], floats.CumSum(make([]float64, n-1), want))
		steps, sd := SmoothSteps(y, variance)
		for j := range steps {
			if miss := math.Abs(steps[j] - want[j]); miss > c.worst || miss > 4*sd[j] {
				t.Errorf("noise %g, step %d: got %.3f +- %.3f, want %g", c.noise, j, steps[j], sd[j], want[j])
			}
		}
	}
}
