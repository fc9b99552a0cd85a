package ray

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestOneLayerGivesAHyperbola(t *testing.T) {
	ls := Layers{{Time: 0.8, Velocity: 2000}}
	for _, x := range []float64{0, -300, 5000} {
		if got, want := ls.Time(ls.Slowness(x)), math.Hypot(0.8, x/2000); math.Abs(got-want) > 1e-9 {
			t.Errorf("offset %g: time %g, want %g", x, got, want)
		}
	}
}

// By Fermat's principle no other crossing point of the interface is quicker.
func TestTwoLayersTakeTheLeastTime(t *testing.T) {
	ls := Layers{{0.4, 1800}, {0.6, 2600}}
	const offset = 2500
	least := math.Inf(1)
	for x := 0.0; x < offset; x += 0.1 {
		least = min(least, math.Hypot(0.4, x/1800)+math.Hypot(0.6, (offset-x)/2600))
	}
	if got := ls.Time(ls.Slowness(offset)); math.Abs(got-least) > 1e-8 {
		t.Errorf("time %.9f, least %.9f", got, least)
	}
}

func TestRaysEmergeWhereTheyAreAimed(t *testing.T) {
	layer := rapid.Custom(func(t *rapid.T) Layer {
		return Layer{rapid.Float64Range(0.002, 2).Draw(t, "time"), rapid.Float64Range(300, 7000).Draw(t, "velocity")}
	})
	rapid.Check(t, func(t *rapid.T) {
		ls := Layers(rapid.SliceOfN(layer, 1, 8).Draw(t, "layers"))
		offset := rapid.Float64Range(0, 10000).Draw(t, "offset")
		if got := ls.Offset(ls.Slowness(offset)); math.Abs(got-offset) > 0.01 {
			t.Fatalf("emerges at %g", got)
		}
	})
}

func TestRMS(t *testing.T) {
	got := Layers{{1, 1000}, {3, 3000}}.RMS()
	if got.Time != 4 || math.Abs(got.Velocity-math.Sqrt(7e6)) > 1e-9 {
		t.Errorf("got %+v", got)
	}
}
