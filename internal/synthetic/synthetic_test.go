package synthetic

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
)

const testDt = 0.002

func widen(x []float32) []float64 { return dsp.Convert([]float64(nil), x) }

func relativeError(got, want []float32) float64 {
	return floats.Distance(widen(got), widen(want), 2) / floats.Norm(widen(want), 2)
}

func TestRickerHasItsClosedForm(t *testing.T) {
	const fpeak, centre = 30, 0.2013
	for i, got := range NewRecorder(200, testDt, Ricker(fpeak)).Arrivals(Arrival{centre, 0, 1}) {
		x := math.Pow(math.Pi*fpeak*(float64(i)*testDt-centre), 2)
		if want := (1 - 2*x) * math.Exp(-x); math.Abs(float64(got)-want) > 1e-6 {
			t.Fatalf("sample %d: got %g, want %g", i, got, want)
		}
	}
}

func TestImpulsiveArrivalIsCausalAndLosesWhatItShould(t *testing.T) {
	const tstar = 0.01
	recorder, fft := NewRecorder(500, testDt, Impulsive(40)), dsp.NewFFT(500) // bins of 1 Hz
	whole, weak := recorder.Arrivals(Arrival{0.3, 0, 1}), recorder.Arrivals(Arrival{0.3, tstar, 1})
	if early := RMS(weak[:149]) / RMS(weak); early > 0.01 {
		t.Errorf("%g of the pulse comes before its time", early)
	}
	before, after := fft.Power(nil, widen(whole)), fft.Power(nil, widen(weak))
	for _, f := range []int{20, 50, 100} {
		if got := math.Log(before[f]/after[f]) / (2 * math.Pi * float64(f)); math.Abs(got/tstar-1) > 1e-3 {
			t.Errorf("t* is %g at %d Hz", got, f)
		}
	}
}

func TestBandpassKeepsToItsCorners(t *testing.T) {
	spectrum := Bandpass(10, 20, 60, 80)(500, testDt)
	for f, want := range map[int]float64{5: 0, 15: 0.5, 40: 1, 70: 0.5, 90: 0} {
		if math.Abs(real(spectrum[f])-want) > 1e-12 {
			t.Errorf("%d Hz: got %v, want %g", f, spectrum[f], want)
		}
	}
}

func TestConvolveIsASumOfArrivals(t *testing.T) {
	const ns = 300
	reflectivity := Seed(1).Reflectivity(0, ns)
	for _, q := range []float64{math.Inf(1), 200, 20, 2} {
		for _, fref := range []float64{30, 250} {
			tstar := TStar(ns, testDt, []float64{0, 0.3}, []float64{2 * q, q})
			arrivals := make([]Arrival, ns)
			for i := range arrivals {
				arrivals[i] = Arrival{float64(i) * testDt, tstar[i], float64(reflectivity[i])}
			}
			recorder := NewRecorder(ns, testDt, Spike())
			recorder.FRef = fref
			if miss := relativeError(recorder.Convolve(reflectivity, tstar), recorder.Arrivals(arrivals...)); miss > 1e-4 {
				t.Errorf("Q %g, fref %g: relative error %g", q, fref, miss)
			}
		}
	}
}

func TestRandomNumbersBelongToSeedAndTrace(t *testing.T) {
	const ns = 20000
	a, noise := Seed(1).Reflectivity(7, ns), make([]float32, ns)
	Seed(1).AddNoise(7, noise, 1)
	if !slices.Equal(a, Seed(1).Reflectivity(7, ns)) {
		t.Error("the same trace came out differently")
	}
	for k, other := range [][]float32{Seed(2).Reflectivity(7, ns), Seed(1).Reflectivity(8, ns), noise} {
		if c := stat.Correlation(widen(a), widen(other), nil); math.Abs(c) > 0.03 || math.Abs(RMS(other)-1) > 0.03 {
			t.Errorf("series %d: correlation %g, rms %g", k, c, RMS(other))
		}
	}
}

func TestEarthHasALensAndContinuousBeds(t *testing.T) {
	earth := Earth{Seed: 1, NS: 1250, Dt: testDt, Traces: 41, Lines: 41, LensQ: 25}
	middle, beside := earth.Column(20, 20), earth.Column(20, 5)
	if middle.Q[550] != 25 || beside.Q[550] != 90 || middle.Velocity[550] != 2200 {
		t.Errorf("at 1.1 s: Q %g and %g, velocity %g", middle.Q[550], beside.Q[550], middle.Velocity[550])
	}
	if want := 0.8/60 + 0.3/90 + 0.3/25; math.Abs(middle.TStar[700]-want) > 1e-4 {
		t.Errorf("t* at 1.4 s is %g, want %g", middle.TStar[700], want)
	}
	if rms := RMS(middle.Reflectivity); math.Abs(rms-1) > 0.15 {
		t.Errorf("reflectivity has an rms of %g", rms)
	}
	section := earth.Section(20, Ricker(30))
	near := stat.Correlation(widen(section[15]), widen(section[16]), nil)
	far := stat.Correlation(widen(section[0]), widen(section[40]), nil)
	if near < 0.9 || math.Abs(far) > 0.5 {
		t.Errorf("neighbours correlate at %g, and the ends of the line at %g", near, far)
	}
}

// A pulse loses most of its height on a path of one second at Q = 50.
func ExampleRecorder_Arrivals() {
	recorder := NewRecorder(751, 0.002, Ricker(30))
	trace := recorder.Arrivals(Arrival{Time: 1, TStar: 1.0 / 50, Amplitude: 1})
	fmt.Printf("%.1f\n", slices.Max(trace))
	// Output: 0.2
}

func BenchmarkConvolve(b *testing.B) {
	earth := Earth{Seed: 1, NS: 1251, Dt: testDt, Traces: 400, LensQ: 25}
	c, recorder := earth.Column(200, 0), NewRecorder(earth.NS, earth.Dt, Impulsive(35))
	for b.Loop() {
		recorder.Convolve(c.Reflectivity, c.TStar)
	}
}
