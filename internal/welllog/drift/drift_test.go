package drift

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
	"suq/internal/synthetic"
	"suq/internal/testkit"
	"suq/internal/welllog"
)

var usual = Dispersion{FLog: 12000, FSeis: 50}

func TestRossLake(t *testing.T) {
	for _, c := range []struct{ tlog, drift, fseis, q float64 }{
		{840 * 400e-6, 0.015, 70, 36.7}, {840 * 450e-6, 0.015, 70, 41.3}, {120 * 1.417e-3, 0.009, 25, 37.1},
	} {
		if q := 1 / (Dispersion{12000, c.fseis}).InvQ(c.tlog, c.drift); math.Abs(q-c.q) > 0.06 {
			t.Errorf("got %g, want %g", q, c.q)
		}
	}
	if got := QsOverQp(1 / math.Sqrt(3)); math.Abs(got-4.0/9) > 1e-12 {
		t.Errorf("Poisson's solid: got %g, want 4/9", got)
	}
}

// An earth has beds of 2 m from 300 to 1500 m, with one Q above 900 m and another below.
type earth struct {
	rng      *rand.Rand
	q        [2]float64
	slowness []float64 // at the sonic's frequency
}

func newEarth(seed uint64, above, below float64) earth {
	e := earth{rng: rand.New(rand.NewPCG(seed, 1)), q: [2]float64{above, below}}
	for range 601 {
		e.slowness = append(e.slowness, 400e-6*(1+0.06*e.rng.NormFloat64()))
	}
	return e
}

func depthOf(i int) float64 { return 300 + 2*float64(i) }

// crossing is the sonic time from sample i-1 to i, and the Q there.
func (e earth) crossing(i int) (time, q float64) {
	return e.slowness[i-1] + e.slowness[i], e.q[(i-1)/300]
}

// flaws are the errors in a well's data.
type flaws struct {
	pick, walk float64 // s, at each check shot
	gap        welllog.Span
}

// well has a check shot every 30 m.
func (e earth) well(t testing.TB, f flaws) *welllog.Well {
	var las, shots strings.Builder
	las.WriteString("~C\nDEPT.M:\nDT.S/M:\n~A\n")
	time := 0.17
	for i, s := range e.slowness {
		if i > 0 {
			tlog, q := e.crossing(i)
			time += tlog * (1 + math.Log(12000/50.0)/(math.Pi*q))
		}
		if z := depthOf(i); z <= f.gap.Top || z >= f.gap.Base {
			fmt.Fprintln(&las, z, s)
		}
		if i%15 == 0 {
			time += f.walk * e.rng.NormFloat64()
			fmt.Fprintln(&shots, depthOf(i), time+f.pick*e.rng.NormFloat64())
		}
	}
	c := welllog.Choices{MaxGap: 10}
	return testkit.Must(welllog.Join(testkit.Must(welllog.NewLog(testkit.Must(welllog.ParseLAS(las.String()))(t), c))(t), testkit.Must(welllog.ParseShots(shots.String()))(t), c))(t)
}

// trace sums the reflections one frequency at a time, each delayed from the sonic's frequency.
func (e earth) trace(s Sampling, wavelet synthetic.Wavelet) []float32 {
	fft := dsp.NewFFT(1024)
	spectrum := wavelet(fft.Len(), s.Dt)
	spectrum[0] = 0
	for k := 1; k < len(spectrum); k++ {
		f, time, tstar, sum := float64(k)/(float64(fft.Len())*s.Dt), 0.34, 0.0, 0i
		for i := 1; i < len(e.slowness); i++ {
			tlog, q := e.crossing(i)
			time, tstar = time+tlog, tstar+tlog/q
			r := (e.slowness[i-1] - e.slowness[i]) / (e.slowness[i-1] + e.slowness[i])
			sum += cmplx.Rect(r*math.Exp(-math.Pi*f*tstar), -2*math.Pi*f*time+2*f*tstar*math.Log(f/12000))
			time, tstar = time+tlog, tstar+tlog/q
		}
		spectrum[k] *= sum
	}
	return dsp.Convert([]float32(nil), fft.Inverse(nil, spectrum)[:s.NS])
}

func TestFitIsExactAcrossAGapAndBetweenLevels(t *testing.T) {
	w := newEarth(1, 40, 90).well(t, flaws{gap: welllog.Span{Top: 610, Base: 740}})
	layers := Layers([]float64{410, 620, 730, 900}, 1500)
	Fit(w, layers, usual, 1e-6)
	for k, want := range []float64{40, math.NaN(), 40, 90} {
		if got := 1 / layers[k].InvQ; math.Abs(got-want) > 0.01 || math.IsNaN(got) != math.IsNaN(want) {
			t.Errorf("layer %d: got %g, want %g", k, got, want)
		}
	}
	for _, p := range Curve(w, layers) {
		if math.Abs(p.Drift-p.Fitted) > 1e-7 {
			t.Errorf("%+v", p)
		}
	}
}

func TestLayersBetweenTwoLevelsAreNotToldApart(t *testing.T) {
	layers := Layers([]float64{300, 605, 612, 620}, 1500)
	Fit(newEarth(1, 40, 40).well(t, flaws{}), layers, usual, 5e-4)
	if layers[1].SD < 0.1 || math.Abs(1/layers[3].InvQ-40) > 0.1 {
		t.Errorf("%+v", layers)
	}
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	if testing.Short() {
		t.Skip("a share of 95 % takes hundreds of trials to measure")
	}
	const trials = 200
	for _, f := range []flaws{{pick: 5e-4}, {pick: 2e-3}, {pick: 5e-4, walk: 5e-4}} {
		var errors []float64
		for seed := range trials {
			layers := Layers([]float64{300, 900}, 1500)
			Fit(newEarth(uint64(seed), 40, 90).well(t, f), layers, usual, 1e-4)
			errors = append(errors, (layers[0].InvQ-1/40.0)/layers[0].SD, (layers[1].InvQ-1/90.0)/layers[1].SD)
		}
		covered := float64(floats.Count(func(z float64) bool { return math.Abs(z) < 1.96 }, errors)) / float64(len(errors))
		t.Logf("%+v: %.3f covered, errors spread by %.2f of the stated", f, covered, stat.StdDev(errors, nil))
		if covered < 0.88 || stat.StdDev(errors, nil) < 0.4 {
			t.Errorf("%+v: the uncertainty is wrong", f)
		}
	}
}

func correlation(a, b []float32) float64 {
	return stat.Correlation(dsp.Convert([]float64(nil), a), dsp.Convert([]float64(nil), b), nil)
}

func TestSyntheticIsTheSumOverFrequencies(t *testing.T) {
	e, s := newEarth(2, 40, 90), Sampling{Dt: 0.002, NS: 750}
	m := Model{Well: e.well(t, flaws{}), Dispersion: usual, Low: 10, High: 95, ZeroPhase: true}
	layers := Layers([]float64{300, 900}, 1500)
	Fit(m.Well, layers, usual, 5e-4)
	want := e.trace(s, synthetic.ZeroPhase(func(f float64) float64 {
		return 1 / math.Sqrt((1+math.Pow(10/f, 8))*(1+math.Pow(f/95, 8)))
	}))
	if c := correlation(m.Synthetic(layers, s), want); c < 0.998 {
		t.Errorf("correlation %g", c)
	}
}

func TestModellingAgreesWithTheFormulaInANarrowBand(t *testing.T) {
	wrong := Dispersion{12000, 200} // which modelling must not depend on
	m := Model{Well: newEarth(3, 40, 90).well(t, flaws{}), Dispersion: wrong, Low: 42, High: 50}
	layers := Layers([]float64{300, 900}, 1500)
	Fit(m.Well, layers, wrong, 5e-4)
	frequencies := m.Match(layers)
	for k, want := range []float64{40, 90} {
		if got := 1 / layers[k].InvQ; math.Abs(got/want-1) > 0.04 {
			t.Errorf("layer %d: got %g at %g Hz, want %g", k, got, frequencies[k], want)
		}
	}
}

// tie uses a trace with an unknown wavelet, shift, gain and noise.
func tie(t *testing.T, logged, recorded earth, snr float64) Layer {
	s := Sampling{Dt: 0.004, NS: 400}
	trace := recorded.trace(s, synthetic.Impulsive(30))
	for i := range trace {
		trace[i] *= float32(1e-20 * s.time(i))
	}
	synthetic.Seed(recorded.rng.Uint64()).AddNoise(0, trace, synthetic.RMS(trace)/snr)
	s.T0 = -0.02
	l := Layers([]float64{300}, 1500)[0]
	Tie{Well: logged.well(t, flaws{}), Dispersion: usual, Sampling: s, Trace: trace, Length: 0.16}.Layer(&l)
	return l
}

func TestTieFindsQ(t *testing.T) {
	trials := 4
	if testing.Short() {
		trials = 1
	}
	for _, q := range []float64{30, 80} {
		var found, stated []float64
		for seed := range trials {
			e := newEarth(uint64(seed), q, q)
			l := tie(t, e, e, 3)
			found, stated = append(found, l.InvQ), append(stated, l.SD)
			if !(math.Abs(l.InvQ-1/q) < 3*l.SD && l.SD < 0.2/q) {
				t.Errorf("Q %g, seed %d: %+v", q, seed, l)
			}
		}
		t.Logf("Q %g: 1/Q is %.5f +- %.5f, stated +- %.5f", q, stat.Mean(found, nil), stat.StdDev(found, nil), stat.Mean(stated, nil))
	}
}

func TestAnotherWellsTraceGivesNoQ(t *testing.T) {
	for seed := range uint64(3) {
		if l := tie(t, newEarth(seed, 50, 50), newEarth(seed+10, 50, 50), 3); l.InvQ > 1.96*l.SD || l.Sonic == 0 {
			t.Errorf("%+v", l)
		}
	}
}
