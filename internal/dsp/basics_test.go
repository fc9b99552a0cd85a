package dsp

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

func whiteNoise(n int) []float64 {
	random, x := rand.New(rand.NewPCG(1, uint64(n))), make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

func TestFFTFollowsItsDefinition(t *testing.T) {
	for _, n := range []int{1, 2, 4, 7, 8, 16, 30, 64, 128, 150, 512} {
		fft, x := NewFFT(n), whiteNoise(n-n/4)
		spectrum := fft.Forward(nil, x)
		for k, got := range spectrum {
			var want complex128
			for i, v := range x {
				want += cmplx.Rect(v, -2*math.Pi*float64(i*k)/float64(n))
			}
			if cmplx.Abs(got-want) > 1e-10 {
				t.Fatalf("n=%d, bin %d: got %v, want %v", n, k, got, want)
			}
		}
		if back := fft.Inverse(nil, spectrum); !floats.EqualApprox(back[:len(x)], x, 1e-12) {
			t.Errorf("n=%d: the inverse gives %v for %v", n, back, x)
		}
	}
}

func TestFastLen(t *testing.T) {
	for n, want := range map[int]int{0: 2, 1: 2, 13: 16, 125: 128, 1501: 1536} {
		if got := FastLen(n); got != want {
			t.Errorf("FastLen(%d) = %d, want %d", n, got, want)
		}
	}
}

func TestAnalyticSignalOfACosine(t *testing.T) {
	x := make([]float64, 64)
	for i := range x {
		x[i] = math.Cos(math.Pi * float64(i) / 4)
	}
	for i, z := range NewFFT(64).Analytic(nil, x) {
		if want := cmplx.Rect(1, math.Pi*float64(i)/4); cmplx.Abs(z-want) > 1e-12 {
			t.Fatalf("sample %d: got %v, want %v", i, z, want)
		}
	}
}

func TestMinimumPhaseReversesAMaximumPhaseDipole(t *testing.T) {
	fft := NewFFT(128)
	amplitude := fft.Power(nil, []float64{0.5, 1})
	for k, p := range amplitude {
		amplitude[k] = math.Sqrt(p)
	}
	got := fft.Inverse(nil, fft.MinimumPhase(nil, amplitude, 1e-6))[:3]
	if !floats.EqualApprox(got, []float64{1, 0.5, 0}, 1e-9) {
		t.Errorf("got %v", got)
	}
}

func TestLevinsonInvertsADipole(t *testing.T) {
	fft := NewFFT(64)
	operator, power := Levinson(nil, fft.Autocorrelation(nil, fft.Power(nil, []float64{2, 1}))[:30])
	if !floats.EqualApprox(operator[:4], []float64{1, -0.5, 0.25, -0.125}, 1e-9) || math.Abs(power-4) > 1e-9 {
		t.Errorf("got %v with power %g", operator[:4], power)
	}
}

func TestTukey(t *testing.T) {
	if got := Tukey(4, 0.5); !floats.EqualApprox(got, []float64{0.5, 1, 1, 0.5}, 1e-12) {
		t.Errorf("got %v", got)
	}
}

func TestQuantileAgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.SliceOfN(rapid.Float64Range(-3, 3), 1, 40).Draw(t, "x")
		sorted := slices.Sorted(slices.Values(x))
		if got, want := Median(x), (sorted[(len(x)-1)/2]+sorted[len(x)/2])/2; math.Abs(got-want) > 1e-12 {
			t.Errorf("median %g, want %g", got, want)
		}
		if Quantile(x, 0) != sorted[0] || Quantile(x, 1) != sorted[len(x)-1] {
			t.Error("the extreme quantiles are not the extremes")
		}
	})
}

func TestSlepianTapersAreOrthonormalAndConcentrated(t *testing.T) {
	const n, nw = 100, 3
	tapers, fft := Slepian(n, nw, 5), NewFFT(40*n)
	for i, a := range tapers {
		for j, b := range tapers[:i] {
			if dot := floats.Dot(a, b); math.Abs(dot) > 1e-8 {
				t.Errorf("tapers %d and %d have the product %g", i, j, dot)
			}
		}
		power := fft.Power(nil, a)
		if inside := floats.Sum(power[:40*nw+1]) / floats.Sum(power); inside < 0.94 { // the fifth holds 0.946
			t.Errorf("taper %d keeps %g of its energy in the band", i, inside)
		}
	}
}

func TestSlepianTapersFindTheVarianceOfWhiteNoise(t *testing.T) {
	const n = 2048
	fft, noise := NewFFT(n), whiteNoise(n)
	power := make([]float64, fft.Bins())
	for _, taper := range Slepian(n, 4, 7) {
		floats.AddScaled(power, 1./7, fft.Power(nil, Tapered(nil, noise, taper)))
	}
	mean, sd := stat.MeanStdDev(power, nil)
	if math.Abs(mean-1) > 0.1 || math.Abs(sd-1/math.Sqrt(7)) > 0.06 {
		t.Errorf("the spectrum is %g +- %g", mean, sd)
	}
}

func TestRunningMeanShortensAtTheEnds(t *testing.T) {
	if got := RunningMean(nil, []float64{0, 3, 6, 0}, 1); !floats.EqualApprox(got, []float64{1.5, 3, 3, 3}, 1e-12) {
		t.Errorf("got %v", got)
	}
}

func TestCircularPeakFindsANegativeLagBetweenSamples(t *testing.T) {
	x := make([]float64, 32)
	for i := range x {
		x[i] = -math.Exp(-math.Pow(math.Remainder(float64(i)+1.3, 32)/4, 2))
	}
	if lag, height := CircularPeak(x); math.Abs(lag+1.3) > 0.02 || math.Abs(height+1) > 0.01 {
		t.Errorf("got %g at %g", height, lag)
	}
}

func BenchmarkFFT(b *testing.B) {
	const n = 256
	x, spectrum := whiteNoise(n), make([]complex128, n/2+1)
	b.Run("radix4", func(b *testing.B) {
		for plan := newRadix4(n); b.Loop(); {
			plan.Coefficients(spectrum, x)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		for plan := fourier.NewFFT(n); b.Loop(); {
			plan.Coefficients(spectrum, x)
		}
	})
}
