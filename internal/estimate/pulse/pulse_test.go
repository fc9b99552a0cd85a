package pulse

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
	"suq/internal/synthetic"
)

const dt = 0.002

// record returns windows of n samples for arrivals, with noise of the given rms value.
func record(n int, source synthetic.Wavelet, arrivals []synthetic.Arrival) func(seed int, noise float64) [][]float64 {
	recorder := synthetic.NewRecorder(4*n, dt, source)
	var clean [][]float32
	for _, a := range arrivals {
		clean = append(clean, recorder.Arrivals(a)[:n])
	}
	return func(seed int, noise float64) [][]float64 {
		windows := make([][]float64, len(clean))
		for j := range clean {
			noisy := dsp.Convert([]float32(nil), clean[j])
			synthetic.Seed(seed).AddNoise(j, noisy, noise)
			windows[j] = dsp.Convert(windows[j], noisy)
		}
		return windows
	}
}

// descent returns arrivals at n levels through layers with Q = 40 and 100, and their paths.
func descent(n int) (arrivals []synthetic.Arrival, path [][]float64) {
	for j := range n {
		t := float64(j) / float64(n)
		path = append(path, []float64{min(t, 0.5), max(t-0.5, 0)})
		arrivals = append(arrivals, synthetic.Arrival{
			Time: 0.07 + 0.011*math.Sin(float64(j)), TStar: path[j][0]/40 + path[j][1]/100, Amplitude: 1 + 0.3*math.Cos(float64(3*j)),
		})
	}
	arrivals[3].Amplitude *= -1
	return arrivals, path
}

func TestEveryParameterIsRecoveredWithoutNoise(t *testing.T) {
	for name, source := range map[string]synthetic.Wavelet{
		"impulsive": synthetic.Impulsive(40), "Ricker": synthetic.Ricker(50), "sweep": synthetic.Bandpass(5, 20, 80, 110),
	} {
		arrivals, _ := descent(8)
		windows := record(128, source, arrivals)(0, 0)
		clear(windows[5])
		fit, ok := Arrivals(windows, Options{Dt: dt})
		if !ok {
			t.Fatalf("%s: no fit", name)
		}
		first := fit.Arrivals[0]
		for j, got := range fit.Arrivals {
			want := arrivals[j]
			if j == 5 {
				if !math.IsInf(got.SD, 1) {
					t.Errorf("%s: the empty window has %+v", name, got)
				}
			} else if math.Abs(got.TStar-first.TStar-want.TStar) > 1e-4 ||
				math.Abs(got.Delay-first.Delay-(want.Time-arrivals[0].Time)) > 1e-4 ||
				math.Abs(got.Scale/first.Scale*arrivals[0].Amplitude/want.Amplitude-1) > 0.02 {
				t.Errorf("%s, arrival %d: got %+v against %+v, want %+v", name, j, got, first, want)
			}
		}
	}
}

func TestRegressionIsUnbiasedAndKnowsItsError(t *testing.T) {
	for _, c := range []struct {
		levels, trials int
		noise          float64
	}{{4, 300, 0.01}, {40, 80, 0.03}} {
		arrivals, path := descent(c.levels)
		windows := record(100, synthetic.Impulsive(40), arrivals)
		scores := make([][]float64, 2)
		for seed := range c.trials {
			fit, ok := Arrivals(windows(seed, c.noise), Options{Dt: dt})
			if !ok {
				t.Fatalf("seed %d: no fit", seed)
			}
			invQ, covariance, _ := fit.Regress(path)
			for k, q := range []float64{40, 100} {
				scores[k] = append(scores[k], (invQ[k]-1/q)/math.Sqrt(covariance.At(k, k)))
			}
		}
		for k := range scores {
			mean, sd := stat.MeanStdDev(scores[k], nil)
			t.Logf("%d levels, layer %d: errors are %.2f +- %.2f standard deviations", c.levels, k, mean, sd)
			if math.Abs(mean) > 0.4 || math.Abs(sd-1) > 0.25 {
				t.Fail()
			}
		}
	}
}

func TestLayersThatCannotBeToldApartAreRefused(t *testing.T) {
	arrivals, path := descent(6)
	for j := range path {
		path[j][1] = 0
	}
	fit, _ := Arrivals(record(100, synthetic.Ricker(40), arrivals)(1, 0.001), Options{Dt: dt})
	if invQ, _, ok := fit.Regress(path); ok {
		t.Errorf("got %v for a layer that no ray enters", invQ)
	}
}

func TestStartIsSoundWhenTheDullestArrivalIsTheStrongest(t *testing.T) {
	arrivals, _ := descent(12)
	arrivals[11].Amplitude = 30
	for seed := range 10 {
		fit, _ := Arrivals(record(100, synthetic.Ricker(40), arrivals)(seed, 0.01), Options{Dt: dt, Noise: append(slices.Repeat([]float64{1}, 11), 4)})
		for j, a := range fit.Arrivals {
			if got := a.TStar - fit.Arrivals[0].TStar; math.Abs(got-arrivals[j].TStar) > 0.003 {
				t.Errorf("seed %d, arrival %d: t* is %.4f, want %.4f", seed, j, got, arrivals[j].TStar)
			}
		}
	}
}

func TestScaleDoesNotMatter(t *testing.T) {
	arrivals, _ := descent(4)
	var losses []float64
	for _, scale := range []float64{1, 1e-30, 1e30} {
		windows := record(100, synthetic.Ricker(40), arrivals)(1, 0.01)
		for _, w := range windows {
			floats.Scale(scale, w)
		}
		fit, _ := Arrivals(windows, Options{Dt: dt})
		losses = append(losses, fit.Arrivals[2].TStar-fit.Arrivals[0].TStar)
	}
	if !(floats.Max(losses)-floats.Min(losses) < 1e-9) {
		t.Errorf("got %v", losses)
	}
}

func BenchmarkArrivals500(b *testing.B) {
	arrivals, path := descent(500)
	windows := record(128, synthetic.Impulsive(40), arrivals)(1, 0.01)
	for b.Loop() {
		fit, _ := Arrivals(windows, Options{Dt: dt})
		fit.Regress(path)
	}
}
