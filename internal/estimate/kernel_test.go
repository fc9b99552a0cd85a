package estimate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"suq/internal/dsp"
	"suq/internal/simd"
)

func normals(rng *rand.Rand, n int, sd float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = sd * rng.NormFloat64()
	}
	return x
}

func TestKernelsAgreeWithTheirDefinitions(t *testing.T) {
	defer func(best simd.Level) { simd.Best = best }(simd.Best)
	for _, simd.Best = range simd.Available() {
		t.Run(simd.Best.String(), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			checkSubtractRows(t, rng)
			checkExpsAndLogs(t, rng)
			for _, n := range []int{2, 8, 18, 64, 100, 320, 322} {
				checkPeriodogram(t, rng, n)
			}
		})
	}
}

func checkSubtractRows(t *testing.T, rng *rand.Rand) {
	const stride, step = 136, 3
	for n := lanes; n <= stride; n += lanes {
		count := rng.IntN(7)
		got, rows, weights := normals(rng, n, 1), normals(rng, 7*stride, 1), normals(rng, 7*step, 1)
		want := slices.Clone(got)
		for r := range count {
			floats.AddScaled(want, -weights[r*step], rows[r*stride:][:n])
		}
		if subtractRows(got, rows, stride, weights, step, count); !floats.EqualApprox(got, want, 1e-13) {
			t.Errorf("subtractRows is wrong for %d rows of %d", count, n)
		}
	}
}

func checkExpsAndLogs(t *testing.T, rng *rand.Rand) {
	x := append([]float64{0, -1e9, 1e9}, normals(rng, 1000, 25)...)
	y := slices.Clone(x)
	exps(y)
	z := slices.Clone(y)
	logs(z)
	for i, v := range x {
		if math.Abs(y[i]/math.Exp(max(-100, min(100, v)))-1) > 1e-10 || math.Abs(z[i]-math.Log(y[i])) > 1e-10 {
			t.Fatalf("exp(%g) = %g, whose log is %g", v, y[i], z[i])
		}
	}
}

func checkPeriodogram(t *testing.T, rng *rand.Rand, n int) {
	g, taper := newPeriodogram(n), dsp.Hann(n)
	defer g.release()
	for _, count := range []int{6, 1} {
		got, want := make([]float64, n/2), make([]float64, n/2)
		for range count {
			piece := dsp.Convert([]float32(nil), normals(rng, n, 1e-30))
			g.add(piece, 1e30)
			for k := range want {
				var re, im float64
				for i, v := range piece {
					sin, cos := math.Sincos(2 * math.Pi * float64(i*k) / float64(n))
					re, im = re+1e30*float64(v)*taper[i]*cos, im+1e30*float64(v)*taper[i]*sin
				}
				want[k] += (re*re + im*im) / dot(taper, taper) / float64(count)
			}
		}
		if g.mean(got); !floats.EqualApprox(got, want, 1e-5) {
			t.Errorf("the periodogram of %d pieces of %d samples is wrong", count, n)
		}
	}
}

func TestBorderedSystemAgreesWithADenseInverse(t *testing.T) {
	const banded, dense, n = 21, 19, 40
	rng := rand.New(rand.NewPCG(3, 4))
	var m bordered
	m.resize(banded, dense)
	full, rhs := mat.NewSymDense(n, nil), normals(rng, n, 1)
	for i := range n {
		for j := i; j < n; j++ {
			if j >= banded || j-i <= reach {
				full.SetSym(i, j, rng.NormFloat64())
				*m.at(i, j) = full.At(i, j)
			}
		}
		full.SetSym(i, i, 15)
		*m.at(i, i), *m.rhs(i) = 15, rhs[i]
	}
	var inverse mat.Dense
	if err := inverse.Inverse(full); err != nil || !m.factor() {
		t.Fatal("not positive definite", err)
	}
	var want mat.VecDense
	want.MulVec(&inverse, mat.NewVecDense(n, rhs))
	got := make([]float64, n)
	if m.solve(got); !floats.EqualApprox(got, want.RawVector().Data, 1e-12) {
		t.Errorf("solution %v, want %v", got, want.RawVector().Data)
	}
	variance := m.variance(2, 5, make([]float64, banded+m.stride))
	if want := inverse.At(2, 2) + inverse.At(5, 5) - 2*inverse.At(2, 5); math.Abs(variance-want) > 1e-12 {
		t.Errorf("variance %g, want %g", variance, want)
	}
}
