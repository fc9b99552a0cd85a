package attenuation

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"suq/internal/simd"
)

const testDt = 0.002

// defined evaluates the defining integral in float64 at every step-th sample,
// without the package's own formulas.
func defined(x, tstar, fmax []float32, o Options, step int) []float64 {
	n := 8192
	padded := make([]float64, n)
	for i, v := range x {
		padded[i] = float64(v)
	}
	spectrum := fourier.NewFFT(n).Coefficients(nil, padded)
	g := math.Pow(10, o.Gain/20)
	s, fref := 1/(4*g*(g-1)), cmp.Or(o.FRef, 0.5/testDt)
	var out []float64
	for i := 0; i < len(x); i += step {
		sum, loss, cut := real(spectrum[0])/2, float64(tstar[i]), o.FMax
		if fmax != nil {
			cut = float64(fmax[i])
		}
		for k := 1; k < n/2; k++ {
			f := float64(k) / (float64(n) * testDt)
			gain, phase := 1.0, 2*math.Pi*f*float64(i)*testDt
			if b := math.Exp(-math.Pi * f * loss); o.Mode != Phase && o.Gain > 0 {
				gain = (b + s) / (b*b + s)
			}
			if cut > 0 && f > cut {
				gain = math.Pow(gain, math.Pow(math.Cos(math.Pi/2*min(4*(f/cut-1), 1)), 2))
			}
			if o.Mode != Amplitude {
				phase -= 2 * f * loss * math.Log(f/fref)
			}
			sum += real(spectrum[k] * cmplx.Rect(gain, phase))
		}
		out = append(out, 2*sum/float64(n))
	}
	return out
}

// noise is flat from low to high Hz, and tapered at its ends.
func noise(seed uint64, n int, low, high float64) []float32 {
	rng := rand.New(rand.NewPCG(seed, 1))
	x := make([]float32, n)
	for range 200 {
		f, phase := low+(high-low)*rng.Float64(), 2*math.Pi*rng.Float64()
		for i := range x {
			taper := math.Pow(math.Sin(math.Pi/2*min(float64(min(i, n-1-i))/60, 1)), 2)
			x[i] += float32(taper * math.Cos(2*math.Pi*f*testDt*float64(i)+phase))
		}
	}
	return x
}

func sampled(n int, f func(t float64) float64) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(f(float64(i) * testDt))
	}
	return x
}

func constantQ(q float64) func(float64) float64 { return func(t float64) float64 { return t / q } }

func misfit(got []float32, want []float64, step int) float64 {
	off, all := 0.0, 0.0
	for i, w := range want {
		d := float64(got[i*step]) - w
		off, all = off+d*d, all+w*w
	}
	return math.Sqrt(off / all)
}

func apply(t testing.TB, o Options, x, tstar, fmax []float32) []float32 {
	t.Helper()
	got := make([]float32, len(x))
	if err := NewBank(o).NewFilter().Apply(got, x, testDt, tstar, fmax); err != nil {
		t.Fatal(err)
	}
	return got
}

func TestFilterMatchesTheDefiningIntegral(t *testing.T) {
	cases := []struct {
		name    string
		options Options
		tstar   func(float64) float64
	}{
		{"Q 80", Options{Gain: 30}, constantQ(80)},
		{"phase", Options{Gain: 30, Mode: Phase}, constantQ(60)},
		{"Q 20", Options{Gain: 30}, constantQ(20)},
		{"Q 5", Options{Gain: 30}, constantQ(5)},
		{"Q 1000", Options{Gain: 30}, constantQ(1000)},
		{"50 dB", Options{Gain: 50}, constantQ(60)},
		{"0 dB", Options{}, constantQ(60)},
		{"fref", Options{Gain: 20, FRef: 40}, constantQ(60)},
		{"amplitude", Options{Gain: 30, Mode: Amplitude}, constantQ(60)},
		{"fmax", Options{Gain: 30, FMax: 50}, constantQ(60)},
		{"water", Options{Gain: 30}, func(t float64) float64 { return max(t-0.7, 0) / 50 }},
		{"falling", Options{Gain: 30}, func(t float64) float64 { return 0.02 + 0.015*math.Sin(5*t) }},
		{"jump", Options{Gain: 30}, func(t float64) float64 { return 0.01 * math.Floor(t/0.7) }},
	}
	bands := [][2]float64{{3, 195}, {3, 25}, {150, 195}}
	if testing.Short() {
		cases, bands = cases[:2], bands[:1]
	}
	const n, step = 1501, 13
	for _, c := range cases {
		for _, band := range bands {
			x, tstar := noise(1, n, band[0], band[1]), sampled(n, c.tstar)
			e := misfit(apply(t, c.options, x, tstar, nil), defined(x, tstar, nil, c.options, step), step)
			if t.Logf("%s, %v Hz: %.1e", c.name, band, e); !(e < 1e-3) {
				t.Errorf("%s, %v Hz: error %.1e", c.name, band, e)
			}
		}
	}
}

func TestCutOffFollowsEachSample(t *testing.T) {
	x, tstar, o := noise(2, 1000, 3, 195), sampled(1000, constantQ(60)), Options{Gain: 30}
	fmax := sampled(1000, func(t float64) float64 { return 90 - 25*t })
	// A blend of two tapers is close to the taper between them, but not the same.
	if e := misfit(apply(t, o, x, tstar, fmax), defined(x, tstar, fmax, o, 17), 17); !(e < 0.08) {
		t.Errorf("error %.2g", e)
	}
	if e := misfit(apply(t, o, x, tstar, nil), defined(x, tstar, fmax, o, 17), 17); e < 1 {
		t.Errorf("the cut-off changes too little to test: %.2g", e)
	}
}

func TestNoLossChangesNothing(t *testing.T) {
	x := noise(3, 333, 3, 240)
	if got := apply(t, Options{Gain: 30, FRef: 30}, x, make([]float32, len(x)), nil); !slices.Equal(got, x) {
		t.Error("samples changed")
	}
}

func TestResultDoesNotDependOnEarlierTraces(t *testing.T) {
	o := Options{Gain: 30}
	used := NewBank(o).NewFilter()
	for seed, n := range []int{2048, 1, 700, 65, 512, 700, 2047} {
		x, tstar := noise(uint64(seed), n, 3, 195), sampled(n, constantQ(float64(20+15*seed)))
		x[0], x[n-1] = 1, 1
		want := apply(t, o, x, tstar, nil)
		if err := used.Apply(x, x, testDt, tstar, nil); err != nil || !slices.Equal(x, want) {
			t.Errorf("%d samples: a used filter, in place, differs from a new one (%v)", n, err)
		}
	}
}

func TestAbsurdLossIsRefused(t *testing.T) {
	for _, loss := range []float64{1e3, -1, math.NaN(), math.Inf(1)} {
		x := noise(1, 100, 3, 100)
		tstar := sampled(100, func(float64) float64 { return loss })
		if NewBank(Options{Gain: 30}).NewFilter().Apply(x, x, testDt, tstar, nil) == nil {
			t.Errorf("t* of %g was taken", loss)
		}
	}
}

func TestKernelsAgree(t *testing.T) {
	defer func(best simd.Level) { simd.Best = best }(simd.Best)
	// The twin checks bounds, so these lengths also prove the padding.
	for _, n := range []int{1, 255, 256, 1024} {
		x, tstar := noise(4, n, 3, 195), sampled(n, func(t float64) float64 { return t/30 + 0.01*math.Floor(t/0.4) + 0.001 })
		x[0] = 1
		var want []float64
		for _, simd.Best = range simd.Available() {
			got := apply(t, Options{Gain: 30, FRef: 20}, x, tstar, nil)
			if want == nil {
				for _, v := range got {
					want = append(want, float64(v))
				}
			} else if e := misfit(got, want, 1); !(e < 1e-5) {
				t.Errorf("%v, %d samples: %.1e from the Go twin", simd.Best, n, e)
			}
		}
	}
}

func BenchmarkApply(b *testing.B) {
	defer func(best simd.Level) { simd.Best = best }(simd.Best)
	x, dst := noise(1, 1501, 3, 195), make([]float32, 1501)
	for _, simd.Best = range simd.Available() {
		for _, q := range []float64{80, 20} {
			b.Run(fmt.Sprintf("%v/Q%g", simd.Best, q), func(b *testing.B) {
				f, tstar := NewBank(Options{Gain: 30}).NewFilter(), sampled(len(x), constantQ(q))
				for b.Loop() {
					_ = f.Apply(dst, x, testDt, tstar, nil)
				}
			})
		}
	}
}

func BenchmarkFirstTrace(b *testing.B) {
	x, tstar := noise(1, 1501, 3, 195), sampled(1501, constantQ(80))
	for b.Loop() {
		apply(b, Options{Gain: 30}, x, tstar, nil)
	}
}
