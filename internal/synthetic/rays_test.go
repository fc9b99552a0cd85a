package synthetic

import (
	"math"
	"testing"
)

func TestWellArrivals(t *testing.T) {
	w := Well{Top: []float64{0, 1000}, Velocity: []float64{2000, 4000}, Q: []float64{50, 100}, Reflection: 0.1}
	for depth, want := range map[float64][]Arrival{
		600:  {{0.3, 0.006, 1 / 0.3}, {0.7, 0.014, 0.1 / 0.7}},
		1400: {{0.6, 0.011, 1 / 0.6}},
	} {
		sameArrivals(t, w.Arrivals(depth), want)
	}
	w.Offset, w.Reflection = 800, 0
	sameArrivals(t, w.Arrivals(600), []Arrival{{0.5, 0.01, 2}})
}

func TestStrataArrivals(t *testing.T) {
	s := Strata{Base: []float64{0.3, 0.75}, Velocity: []float64{2500, 2500}, Q: []float64{50, 100}}
	deep := math.Hypot(0.75, 0.4)
	sameArrivals(t, s.Arrivals(-1000), []Arrival{{0.5, 0.01, 2}, {deep, deep * (0.4/50 + 0.6/100), -1 / deep}})
}

func sameArrivals(t *testing.T, got, want []Arrival) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %v, want %v", got, want)
	}
	for i, g := range got {
		if w := want[i]; math.Abs(g.Time-w.Time)+math.Abs(g.TStar-w.TStar)+math.Abs(g.Amplitude-w.Amplitude) > 1e-8 {
			t.Errorf("got %v, want %v", g, w)
		}
	}
}
