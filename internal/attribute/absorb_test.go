package attribute

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"suq/internal/synthetic"
)

func cosine(ns int, f, dt float64) []float32 {
	trace := make([]float32, ns)
	for i := range trace {
		trace[i] = float32(math.Cos(2*math.Pi*f*dt*float64(i) + 0.3))
	}
	return trace
}

// A sinusoid seen through Gaussian bands has their spread, 8 Hz, about its own frequency.
func TestMomentsOfASinusoid(t *testing.T) {
	p := NewAbsorber(DefaultAbsorb(0.002), 0.002).Analyse(cosine(1000, 42, 0.002))
	rms := math.Hypot(42, 8)
	for name, pair := range map[string][2]float64{
		"mean": {float64(p.Mean[50]), 42}, "rms": {float64(p.RMS[50]), rms}, "bandwidth": {float64(p.Bandwidth[50]), 16},
		"local": {float64(p.Local[4]), 16 * rms}, "trend": {float64(p.Trend[4]), 16 * rms},
	} {
		if math.Abs(pair[0]/pair[1]-1) > 0.02 {
			t.Errorf("%s: got %g, want %g", name, pair[0], pair[1])
		}
	}
}

func TestMomentsFollowTheirDefinition(t *testing.T) {
	const dt, frame = 0.004, 40
	trace := synthetic.Seed(1).Reflectivity(0, 400)
	a := NewAbsorber(DefaultAbsorb(dt), dt)
	var sum, first, second float64
	for _, b := range a.gabor.Bands {
		var g, mean, area complex128
		for i, x := range trace {
			lag := float64(i-frame*a.Step) * dt
			window := complex(math.Exp(-lag*lag/(2*b.Sigma*b.Sigma)), 0)
			wavelet := window * cmplx.Rect(1, 2*math.Pi*b.Freq*lag)
			g, mean = g+wavelet*complex(float64(x), 0), mean+window*complex(float64(x), 0)
			area += wavelet * complex(dt/(b.Sigma*math.Sqrt(2*math.Pi)), 0)
		}
		amplitude := cmplx.Abs(g - mean*area)
		sum, first, second = sum+amplitude, first+amplitude*b.Freq, second+amplitude*b.Freq*b.Freq
	}
	p := a.Analyse(trace)
	if mean, rms := float64(p.Mean[frame]), float64(p.RMS[frame]); math.Abs(mean-first/sum) > 0.05 || math.Abs(rms-math.Sqrt(second/sum)) > 0.05 {
		t.Errorf("got %g and %g Hz, want %g and %g", mean, rms, first/sum, math.Sqrt(second/sum))
	}
}

// meanAnomaly averages the relative anomaly over many traces of one earth's Q.
func meanAnomaly(tops, q []float64, change func(i int, x float32) float32) (frames []float64, step float64) {
	const ns, dt, traces = 1000, 0.002, 100
	recorder, a := synthetic.NewRecorder(ns, dt, synthetic.Impulsive(35)), NewAbsorber(DefaultAbsorb(dt), dt)
	frames = make([]float64, a.gabor.Frames(ns))
	for k := range traces {
		trace := recorder.Convolve(synthetic.Seed(2).Reflectivity(k, ns), synthetic.TStar(ns, dt, tops, q))
		for i, x := range trace {
			trace[i] = change(i, x)
		}
		for j, x := range a.Analyse(trace).Anomaly(nil, true) {
			frames[j] += float64(x) / traces
		}
	}
	return frames, float64(a.Step) * dt
}

func TestAnAbsorbingLayerShowsAtItsBase(t *testing.T) {
	frames, step := meanAnomaly([]float64{0, 0.9, 1.1}, []float64{150, 10, 150}, func(_ int, x float32) float32 { return x })
	least := slices.Min(frames)
	if at := float64(slices.Index(frames, least)) * step; least > -0.1 || at < 1.05 || at > 1.3 {
		t.Errorf("the least is %g at %g s", least, at)
	}
}

func TestSteadyLossGainAndMutesAreNoAnomaly(t *testing.T) {
	frames, _ := meanAnomaly([]float64{0}, []float64{100}, func(i int, x float32) float32 {
		if i < 150 || i > 600 && i < 650 {
			return 0
		}
		return x * float32(1e25*math.Exp(-float64(i)/200))
	})
	if low, high := slices.Min(frames), slices.Max(frames); !(low > -0.04 && high < 0.1) { // the curve of the trend leaves a little above zero at the start
		t.Errorf("from %g to %g", low, high)
	}
}

func TestExpandInterpolatesAndKeepsMutes(t *testing.T) {
	trace := []float32{0, 1, 1, 0, 1, 1, 0, 0, 0, 0, 1, 1, 1}
	got := make([]float32, len(trace))
	Expand(got, []float32{15, 55, 95}, 1.5, 4, trace)
	if want := []float32{0, 15, 20, 30, 40, 50, 0, 0, 0, 0, 95, 95, 95}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestImpedanceOfASlowBed(t *testing.T) {
	const ns = 1000
	logImpedance := func(i float64) float64 { return -0.3 * math.Exp(-(i-500)*(i-500)/50) }
	trace := make([]float32, ns)
	for i := range trace {
		trace[i] = float32((logImpedance(float64(i)+0.5)-logImpedance(float64(i)-0.5))/2) + 1e-9
	}
	z := Impedance{LowCut: 0.0005}
	got := z.Of(nil, trace)
	for i, x := range got {
		if math.Abs(float64(x)-logImpedance(float64(i))) > 0.015 {
			t.Fatalf("sample %d: got %g, want %g", i, x, logImpedance(float64(i)))
		}
	}
	for _, c := range []struct{ anomaly, sign, want float32 }{{-0.3, -1, 1}, {-0.1, -1, 0.5}, {-0.3, 1, 0}, {0.3, -1, 0}} {
		hybrid := slices.Repeat([]float32{c.anomaly}, ns)
		if z.Hybrid(hybrid, got, float64(c.sign), 500); math.Abs(float64(hybrid[500]-c.want)) > 1e-6 {
			t.Errorf("%+v: got %g", c, hybrid[500])
		}
	}
}

func TestOddTracesGiveFiniteAttributes(t *testing.T) {
	a, z := NewAbsorber(DefaultAbsorb(0.004), 0.004), Impedance{LowCut: 0.02}
	spike := slices.Repeat([]float32{1e-30}, 900)
	spike[20] = 1e30
	for k, trace := range [][]float32{{1}, {0, 0}, slices.Repeat([]float32{3e38}, 300), slices.Repeat([]float32{1e-42}, 300), spike} {
		p := a.Analyse(trace)
		for _, x := range slices.Concat(p.Mean, p.Bandwidth, p.Anomaly(nil, false), p.Anomaly(nil, true), z.Of(nil, trace)) {
			if math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) {
				t.Fatalf("trace %d gives %g", k, x)
			}
		}
	}
}

func BenchmarkAbsorption(b *testing.B) {
	trace, out := synthetic.Seed(1).Reflectivity(0, 1501), make([]float32, 1501)
	a := NewAbsorber(DefaultAbsorb(0.004), 0.004)
	var frames []float32
	for b.Loop() {
		frames = a.Analyse(trace).Anomaly(frames, false)
		Expand(out, frames, 0, a.Step, trace)
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "traces/s")
}
