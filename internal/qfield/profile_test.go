package qfield

import (
	"math"
	"slices"
	"testing"

	"suq/internal/table"
)

var layers = Profile{Tops: []float64{0.2, 0.8, 1.4}, InvQ: []float64{1. / 50, 1. / 100, 1. / 200}}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9+1e-5*math.Abs(b) }

func TestTStarSumsTheLayers(t *testing.T) {
	for _, c := range []struct{ water, time, want float64 }{
		{0, -0.1, 0}, {0, 0.1, 0.1 / 50}, {0, 0.8, 0.8 / 50}, {0, 2, 0.8/50 + 0.6/100 + 0.6/200},
		{0.1, 0.5, 0.4 / 50}, {1, 0.9, 0}, {1, 2, 0.4/100 + 0.6/200},
	} {
		if got := layers.BelowWater(c.water).TStar(c.time); !near(got, c.want) {
			t.Errorf("%+v: %g", c, got)
		}
	}
	// Samples fall exactly on the tops, too.
	sampled := make([]float64, 1100)
	SampleTStar(sampled, layers, -0.1, 0.002)
	for i, got := range sampled {
		if want := layers.TStar(-0.1 + 0.002*float64(i)); !near(got, want) {
			t.Fatalf("sample %d: %g, want %g", i, got, want)
		}
	}
}

func TestEffectiveValuesAreHonoured(t *testing.T) {
	times, invQ := []float64{0, 1, 2}, []float64{1. / 10, 1. / 50, 1. / 80}
	for _, water := range []float64{0, 0.4} {
		p, err := FromEffective(times, invQ, water)
		if err != nil || p.TStar(water) != 0 || !near(p.TStar(1), 1./50) || !near(p.TStar(2), 2./80) || !near(p.At(3), 1./200) {
			t.Errorf("water %g: %v, %v", water, p, err)
		}
	}
	if _, err := FromEffective([]float64{1, 2}, []float64{1. / 50, 1. / 120}, 0); err == nil {
		t.Error("a negative interval Q was taken")
	}
}

func TestQTraceIsFilledInOneOverQ(t *testing.T) {
	p, err := FromSamples([]float32{0, 50, 0, 100, 100, Lossless, 0}, 1, 0.1)
	if err != nil {
		t.Fatal(err)
	}
	for time, want := range map[float64]float64{0.5: 0.02, 1.15: 0.02, 1.25: 0.015, 1.45: 0.01, 1.55: 0, 9: 0} {
		if !near(p.At(time), want) {
			t.Errorf("1/Q at %g s is %g, want %g", time, p.At(time), want)
		}
	}
	if p, err := FromSamples(make([]float32, 5), 0, 0.1); err != nil || !p.Empty() {
		t.Error("zeros gave", p, err)
	}
	if _, err := FromSamples([]float32{80, -3}, 0, 0.1); err == nil {
		t.Error("a negative Q was taken")
	}
}

func TestRowsBecomeAQTrace(t *testing.T) {
	row := func(t1, t2, invQ float64) table.Row {
		r := table.NewRow()
		if r.T1, r.T2, r.Status = t1, t2, table.Noise; !math.IsNaN(invQ) {
			r.Estimate(invQ, 0.001)
		}
		return r
	}
	q := make([]float32, 9)
	Paint(q, 0, 0.1, []table.Row{row(0.1, 0.3, 0.02), row(0.3, 0.4, math.NaN()), row(0.4, 0.6, -0.01), row(0.6, 0.7, 0.01)})
	if want := []float32{50, 50, 50, 0, Lossless, Lossless, 100, 100, 100}; !slices.Equal(q, want) {
		t.Errorf("%v, want %v", q, want)
	}
}
