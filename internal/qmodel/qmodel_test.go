package qmodel

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"suq/internal/place"
	"suq/internal/table"
)

var (
	nan     = math.NaN()
	unknown = Law{nan, nan}
)

// ramp is 2 s of velocities that rise from 2000 m/s by the given step a sample.
func ramp(step float32) Column {
	c := Column{Dt: 0.004}
	for i := range 500 {
		c.Values = append(c.Values, 2000+step*float32(i))
	}
	return c
}

func pick(t1, t2, q, sd float64) table.Interval {
	return table.Interval{T1: t1, T2: t2, InvQ: 1 / q, InvQSD: sd}
}

// pointsOf gives ten picks at each of several places, with noise in 1/Q as a share of it.
func pointsOf(law Law, velocity Column, places int, noise float64) (points []Point) {
	random := rand.New(rand.NewPCG(1, 2))
	for range places {
		var picks []table.Interval
		for k := range 10 {
			invQ := law.InvQ(float64(velocity.Values[50*k+25])) * max(1+noise*random.NormFloat64(), 0.05)
			picks = append(picks, pick(0.2*float64(k), 0.2*float64(k+1), 1/invQ, nan))
		}
		points = append(points, Points(picks, velocity)...)
	}
	return points
}

func TestRegress(t *testing.T) {
	truth := Law{14, 1.8}
	for _, c := range []struct {
		name        string
		points      []Point
		given, want Law
		within      float64
		fallback    string
	}{
		{"exact", pointsOf(truth, ramp(4), 1, 0), unknown, truth, 0.005, ""},
		{"noisy", pointsOf(truth, ramp(4), 200, 0.4), unknown, truth, 0.08, ""},
		{"alpha given", pointsOf(truth, ramp(4), 1, 0), Law{14, nan}, truth, 0.005, ""},
		{"beta given", pointsOf(truth, ramp(4), 1, 0), Law{nan, 1.8}, truth, 0.005, ""},
		{"both given", pointsOf(truth, ramp(4), 1, 0), Law{5, 3}, Law{5, 3}, 0, ""},
		{"no picks", nil, unknown, Published, 0, "no pick"},
		{"one velocity", pointsOf(truth, ramp(0), 3, 0), unknown, Law{14 * math.Pow(2, -0.4), 2.2}, 1e-6, "one velocity"},
		{"scattered", pointsOf(Published, ramp(0.4), 1, 0.3), unknown, Published, 0.2, "scattered"},
		{"steep", pointsOf(Law{1, 8}, ramp(1), 5, 0), unknown, Law{100, 2.2}, 0.5, "steeper"},
		{"falling", pointsOf(Law{300, -1}, ramp(4), 5, 0), unknown, Law{100, 0}, 0.05, "does not grow"},
	} {
		fit := Regress(c.points, c.given)
		if !(math.Abs(fit.Alpha/c.want.Alpha-1) <= c.within && math.Abs(fit.Beta-c.want.Beta) <= c.within) ||
			!strings.Contains(fit.Fallback, c.fallback) || (fit.Fallback == "") != (c.fallback == "") {
			t.Errorf("%s: got %+v, want %v and %q", c.name, fit, c.want, c.fallback)
		}
	}
}

func TestUncertainPicksCountForLess(t *testing.T) {
	points := pointsOf(Published, ramp(4), 1, 0)
	for _, p := range pointsOf(Law{5, 2.2}, ramp(4), 1, 0) {
		p.InvQSD = 5 * p.InvQ
		points = append(points, p)
	}
	if fit := Regress(points, unknown); math.Abs(fit.Alpha/Published.Alpha-1) > 0.02 {
		t.Errorf("got %+v", fit)
	}
}

func TestLawTable(t *testing.T) {
	for _, law := range []Law{Published, {1, 6}, {50, 0}} {
		table := law.Table()
		for v := float32(100); v < 2e4; v *= 1.013 {
			got := []float64{2}
			if table.Apply(got, []float32{v}); math.Abs(got[0]/2/law.InvQ(float64(v))-1) > 1./3000 {
				t.Fatalf("%v at %g m/s: got %g, want %g", law, v, got[0]/2, law.InvQ(float64(v)))
			}
		}
	}
}

func TestPicksAreHonoured(t *testing.T) {
	velocity := ramp(4)
	picks := []table.Interval{pick(0.2, 0.6, 50, nan), pick(0.6, 1, 20, nan), pick(1.4, math.Inf(1), 200, nan)}
	invQ := make([]float64, 500)
	Correct(picks, Published, velocity).AddTo(invQ, 0, 0.004, 1)
	Published.Table().Apply(invQ, velocity.Values)
	for _, p := range picks {
		inside := invQ[int(math.Round(p.T1/0.004)):int(math.Round(min(p.T2, 2)/0.004))]
		if mean := floats.Sum(inside) / float64(len(inside)); math.Abs(mean/p.InvQ-1) > 1e-3 || inside[0] < 1.2*inside[len(inside)-1] {
			t.Errorf("Q %g from %g s: got %g, from %g to %g", 1/p.InvQ, p.T1, 1/mean, 1/inside[0], 1/inside[len(inside)-1])
		}
	}
}

func TestSamplesShareSteps(t *testing.T) {
	got := make([]float64, 5)
	Correct([]table.Interval{pick(0, 1.25, 1, nan), pick(1.25, 1.5, 0.2, nan), pick(1.5, 2, 0.5, nan), pick(3, 4, 0.25, nan)}, Law{}, Column{}).AddTo(got, 0, 1, 2)
	if want := []float64{2, 5, 6, 8, 8}; !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSettle(t *testing.T) {
	line := place.NewMesh([]place.Point{{X: 0}, {X: 10}, {X: 20}})
	// The neighbours' standard deviation is 0.3 of the mean level, 1.5.
	for _, c := range []struct {
		sd     float32
		passes int
		want   float32
	}{{0, 0, 2}, {0.45, 0, 1.5}, {1e3, 0, 1}, {0, 1, 1.5}} {
		got := Settle([]Correction{{{1, 1, 0}}, {{1, 2, c.sd}}, {{1, 1, 0}}}, line, c.passes)[1][0].factor
		if math.Abs(float64(got-c.want)) > 1e-4 {
			t.Errorf("%+v: got %g", c, got)
		}
	}
}

func TestMean(t *testing.T) {
	got := Mean([]Correction{{{1, 2, 0}, {3, 4, 0}}, {{2, 6, 0}}})
	if want := (Correction{{1, 4, 0}, {2, 5, 0}, {3, 5, 0}}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEffective(t *testing.T) {
	invQ := []float64{0.02, 0.01, 0.04}
	if Effective(invQ, 1, 1, 0.03); !floats.EqualApprox(invQ, []float64{0.03, 0.025, 0.02}, 1e-12) {
		t.Errorf("got %v", invQ)
	}
}

func TestToDepth(t *testing.T) {
	velocity := Column{Values: []float32{2000, 2000, 4000}, Dt: 0.1} // bases at 100, 200 and 400 m
	got := make([]float64, 4)
	// The second cell takes 0.05 s at 1/Q 2, then 0.05 s at 8.
	if ToDepth(got, []float64{1, 2, 8}, velocity, 150); !floats.EqualApprox(got, []float64{4. / 3, 5, 8, 8}, 1e-9) {
		t.Errorf("got %v", got)
	}
	if z := velocity.Depth(); math.Abs(z-400) > 1e-9 {
		t.Errorf("the column ends at %g m", z)
	}
}

func TestSoftenKeepsTheLoss(t *testing.T) {
	if got := Soften(nil, []float64{3, 0, 0, 6}, 1); !floats.EqualApprox(got, []float64{2, 1, 2, 4}, 1e-12) {
		t.Errorf("got %v", got)
	}
}
