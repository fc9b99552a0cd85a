package attribute

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"suq/internal/simd"
	"suq/internal/synthetic"
	"suq/internal/testkit"
)

const dt = 0.002

func sampled(n int, f func(t float64) float64) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(f(float64(i) * dt))
	}
	return x
}

// beds is a trace of many frequencies, late by the given number of samples.
func beds(ns int, late float64) []float32 {
	return sampled(ns, func(t float64) (sum float64) {
		for f := 12.0; f < 70; f += 3.7 {
			sum += math.Sin(2*math.Pi*f*(t-late*dt) + f*f)
		}
		return sum
	})
}

func TestKernelsMatchTheirTwins(t *testing.T) {
	defer func(best simd.Level) { simd.Best = best }(simd.Best)
	rng := rand.New(rand.NewPCG(1, 2))
	x := sampled(2000, func(float64) float64 { return rng.NormFloat64() })
	for _, simd.Best = range simd.Available() {
		for n := range 120 {
			got := make([]float32, n)
			mix(got, x, 3, x[500:507])
			for j := range got {
				var want float64
				for k, w := range x[500:507] {
					want += float64(w * x[3*k+j])
				}
				testkit.Near(t, "mix", float64(got[j]), want, 1e-5)
			}
		}
		got, want, rows := make([]float32, 20), make([]float32, 20), [][]float32{x, x[101:], x[333:]}
		stackPower(got, rows)
		stackPowerGo(want, rows)
		for j := range got {
			testkit.Near(t, "stackPower", float64(got[j]), float64(want[j]), 1e-4)
		}
	}
}

func TestGaborBandsAreGaussian(t *testing.T) {
	const sigma, f = 0.03, 40
	g := NewGabor(Bands(20, 60, 9, sigma), dt, 10)
	for _, size := range []float64{1e-30, 1, 1e30} {
		a, scale := g.Amplitudes(nil, sampled(500, func(t float64) float64 { return size * (3 + math.Sin(2*math.Pi*f*t)) }))
		for k, b := range g.Bands {
			x := 2 * math.Pi * sigma * (b.Freq - f)
			testkit.Near(t, "amplitude", float64(a[25*9+k])*scale/size, math.Exp(-x*x/2), 2e-3)
		}
	}
}

func TestDipScanFindsPlanes(t *testing.T) {
	for _, dip := range []float64{-2.6, -0.3, 0, 0.12, 1.75} {
		line := make([][]float32, 7)
		for i := range line {
			line[i] = beds(301, dip*float64(i))
		}
		line[4] = nil
		dips := dipsAlong(NewDipScan(dt), line)
		for _, i := range []int{0, 3, 6} {
			testkit.Near(t, "dip", dips[i].At(150), dip, 0.03)
			testkit.Near(t, "semblance", dips[i].SemblanceAt(150), 1, 0.01)
		}
	}
}

func TestFollowTracksAFoldInNoise(t *testing.T) {
	fold := func(i int) float64 { return 20 * math.Sin(float64(i)/12) }
	line := make([][]float32, 41)
	for i := range line {
		line[i] = beds(400, fold(i))
		synthetic.Seed(1).AddNoise(i, line[i], synthetic.RMS(line[i])/3)
	}
	dips := dipsAlong(NewDipScan(dt), line)
	for _, to := range []int{0, 40} {
		testkit.Near(t, "the bed", Follow(dips, 20, to, 200+fold(20)), 200+fold(to), 1)
	}
}

func TestSmoothFollowsDipAndNeedsAMajority(t *testing.T) {
	bad := float32(math.NaN())
	around := []Neighbour{
		{DX: -1, Values: []float32{2, 5, bad, bad, 0}},
		{DY: 1, Values: []float32{0, 0, 4, 7, 9}},
	}
	one := Dips{Dip: []float32{1}}
	got := Gaussian{SigmaX: 1, SigmaY: 1, Step: 1}.Smooth(nil, []float32{0, 1, bad, bad, 3}, around, Beds{one, one})
	w := math.Exp(-0.5)
	testkit.Near(t, "three valid values", float64(got[1]), (1+2*w+4*w)/(1+2*w), 1e-6)
	testkit.Near(t, "a hole in a majority", float64(got[2]), 6, 1e-6)
	testkit.Near(t, "a lone valid centre", float64(got[4]), 3, 0)
	if !math.IsNaN(float64(got[3])) {
		t.Errorf("one valid value of three gave %g", got[3])
	}
}

func TestEdgePreservingKeepsAFaultAndCutsNoise(t *testing.T) {
	const ns, noise = 600, 0.5
	trace := func(x, y int) []float32 {
		throw := 0.0
		if x > 0 {
			throw = 7
		}
		data := beds(ns, throw+0.5*float64(y))
		synthetic.Seed(2).AddNoise(100+10*x+y, data, noise)
		return data
	}
	// Away from the fault nine traces are averaged, and beside it six.
	for x, fold := range map[int]float64{-2: 9, 0: 6} {
		var around []Neighbour
		for k := range 9 {
			if dx, dy := k%3-1, k/3-1; k != 4 {
				around = append(around, Neighbour{dx, dy, trace(x+dx, dy)})
			}
		}
		centre := trace(x, 0)
		clear(centre[:20])
		got := EdgePreserving(nil, centre, around, Beds{Y: Dips{Dip: []float32{0.5}}}, 40)
		left := math.Sqrt(squaredDistance(got[20:580], beds(ns, 0)[20:580]) / 560)
		testkit.Near(t, "the noise left", left, noise/math.Sqrt(fold), 0.03)
		if slices.Max(got[:20]) != 0 {
			t.Error("the mute was filled")
		}
	}
}

func BenchmarkDipScan(b *testing.B) {
	scan, data := NewDipScan(dt), beds(1501, 0)
	row := slices.Repeat([]*Scannable{scan.Prepare(data)}, 5)
	var w DipWork
	for b.Loop() {
		row[2] = scan.Prepare(data)
		scan.Scan(&w, row, 2)
	}
}

func BenchmarkGabor(b *testing.B) {
	g, data := NewGabor(Bands(8, 80, 16, 0.02), dt, 10), beds(1501, 0)
	var a []float32
	for b.Loop() {
		a, _ = g.Amplitudes(a, data)
	}
}

// dipsAlong returns the dips at every trace of a row of adjacent traces, in which nil
// stands for a missing one.
func dipsAlong(s DipScan, traces [][]float32) []Dips {
	row := make([]*Scannable, len(traces))
	for i, data := range traces {
		row[i] = s.Prepare(data)
	}
	var w DipWork
	dips := make([]Dips, len(row))
	for i := range row {
		dips[i] = s.Scan(&w, row, i)
	}
	return dips
}
