package synthetic

import (
	"math"
	"slices"
	"testing"
)

func TestABedMovesOutAndLosesAlongItsPath(t *testing.T) {
	const ns, dt, velocity, q, offset = 500, 0.002, 2000, 50, 700
	c := Column{
		Reflectivity: make([]float32, ns), Velocity: slices.Repeat([]float32{velocity}, ns),
		TStar: TStar(ns, dt, []float64{0}, []float64{q}),
	}
	c.Reflectivity[250] = 1
	recorder, time := NewRecorder(ns, dt, Ricker(30)), math.Hypot(0.5, 1.0*offset/velocity)
	want := recorder.Arrivals(Arrival{Time: time, TStar: time / q, Amplitude: 1})
	if e := relativeError(recorder.Convolve(c.AtOffset(offset, dt)), want); e > 0.01 {
		t.Errorf("the reflection is off by %g", e)
	}
}

func TestDiffractionFeelsTheRockThatItCrosses(t *testing.T) {
	e := Earth{NS: 1000, Dt: 0.002, Traces: 201, LensQ: 20}
	shallow := e.Diffraction(Diffractor{Trace: 100, Time: 0.4}, 130, 0, 0, 10)
	sameArrivals(t, []Arrival{shallow}, []Arrival{{Time: 0.5, TStar: 0.5 / 60, Amplitude: 0.8}})

	deep := Diffractor{Trace: 100, Time: 1.06}
	if got, want := e.Diffraction(deep, 100, 0, 0, 10).TStar, e.Column(100, 0).TStar[530]; math.Abs(got/want-1) > 0.01 {
		t.Errorf("the vertical loss is %g, want %g", got, want)
	}
	// The trace lies beside the lens, but its rays go through it.
	if far := e.Diffraction(deep, 160, 0, 0, 10); far.TStar < 1.3*e.Column(160, 0).TStar[int(far.Time/e.Dt)] {
		t.Errorf("a loss of %g is too near to that under the trace", far.TStar)
	}
}
