package estimate

import (
	"math"
	"slices"
	"testing"

	"suq/internal/synthetic"
	"suq/internal/table"
)

func ensembleOf(traces [][]float32) Ensemble {
	e := Ensemble{Dt: chengDt}
	for _, data := range traces {
		e.Traces = append(e.Traces, NewTrace(data, 0))
	}
	return e
}

// dippingPatch is 7 by 5 traces over beds that deepen by 2 samples a trace and rise by 1 a line.
func dippingPatch(noise float64) (e Ensemble, clean [][]float32) {
	const margin = 10
	beds := thinBeds(1, synthetic.Ricker(25), []float64{0}, []float64{math.Inf(1)})[0]
	var noisy [][]float32
	var offsets [][2]int
	for dy := -2; dy <= 2; dy++ {
		for dx := -3; dx <= 3; dx++ {
			trace := beds[margin-2*dx+dy:][:len(beds)-2*margin]
			noisy, clean, offsets = append(noisy, withNoise(len(noisy), trace, noise, white)), append(clean, trace), append(offsets, [2]int{dx, dy})
		}
	}
	e = ensembleOf(noisy)
	e.Offsets = offsets
	return e, clean
}

func TestWindowsFollowTheDip(t *testing.T) {
	e, _ := dippingPatch(0.1)
	dips := e.ScanDips(17)
	for i, offset := range e.Offsets {
		if got, want := dips.Shift(i, 0.7)/chengDt, float64(2*offset[0]-offset[1]); math.Abs(got-want) > 0.5 {
			t.Errorf("at %v the bed is %.2f samples later, want %g", offset, got, want)
		}
	}
	if slope := dips.Slope(0.7); math.Abs(slope[0]/chengDt-2) > 0.1 || math.Abs(slope[1]/chengDt+1) > 0.1 {
		t.Errorf("slope %v s", slope)
	}
}

func TestEdgePreservingSmoothingLowersTheNoise(t *testing.T) {
	e, clean := dippingPatch(0.5)
	e.PreserveEdges(e.ScanDips(17))
	left := slices.Clone(e.Traces[17].Data)
	for i := range left {
		left[i] -= clean[17][i]
	}
	if share := synthetic.RMS(left) / synthetic.RMS(clean[17]); share > 0.25 { // nine traces would leave 0.17
		t.Errorf("noise of 0.5 falls only to %.2f", share)
	}
}

// smoothSideways smooths profiles of ten rows on a grid; a NaN value is a row of noise.
func smoothSideways(t *testing.T, sigma [2]float64, nx, ny int, value func(x, y, j int) float64) map[[2]int][]table.Row {
	out := map[[2]int][]table.Row{}
	l := Lateral[[2]int]{Sigma: sigma, Emit: func(at [2]int, rows []table.Row) error {
		if at != [2]int{len(out) % nx, len(out) / nx} {
			t.Errorf("%v comes out of turn", at)
		}
		out[at] = rows
		return nil
	}}
	for n := range nx * ny {
		p := Profile{At: [2]int{n % nx, n / nx}, Slopes: slices.Repeat([][2]float64{{0.1, 0}}, 10)}
		for j := range 10 {
			row := deadRow(0.1*float64(j), 0.1*float64(j+1))
			if row.Status = table.Noise; !math.IsNaN(value(n%nx, n/nx, j)) {
				row.Estimate(value(n%nx, n/nx, j), 0.001)
			}
			p.Rows = append(p.Rows, row)
		}
		if err := l.Add(p.At, p); err != nil || len(l.held) > 6*nx+1 {
			t.Fatal(err, len(l.held), "held")
		}
	}
	if err := l.Flush(); err != nil || len(out) != nx*ny {
		t.Fatal(err, len(out), "came out")
	}
	return out
}

func TestLateralSmoothingKeepsADippingBedAndFillsAHole(t *testing.T) {
	out := smoothSideways(t, [2]float64{1, 0}, 9, 1, func(x, _, j int) float64 {
		switch {
		case x == 4 && j == 4 || j == x+2 && x != 1:
			return math.NaN()
		case j == x:
			return 0.04
		}
		return 0.01
	})
	rows := out[[2]int{4, 0}]
	if math.Abs(rows[4].InvQ-0.04) > 1e-9 || math.Abs(rows[3].InvQ-0.01) > 1e-9 || out[[2]int{2, 0}][4].Status != table.Noise {
		t.Errorf("got %+v", rows)
	}
}

func TestLateralSmoothingSpreadsASpikeAsAGaussian(t *testing.T) {
	out := smoothSideways(t, [2]float64{0, 1}, 3, 20, func(x, y, _ int) float64 {
		if x == 1 && y == 10 {
			return 1
		}
		return 0
	})
	for at, want := range map[[2]int]float64{{1, 10}: 0.399, {1, 9}: 0.242, {1, 12}: 0.054, {0, 10}: 0} {
		if got := out[at][5].InvQ; math.Abs(got-want) > 0.005 {
			t.Errorf("at %v: %.3f, want %g", at, got, want)
		}
	}
}

func TestMaskKeepsTheMarkedIntervals(t *testing.T) {
	traces := thinBeds(5, synthetic.Impulsive(40), []float64{0}, []float64{chengQ})
	for _, c := range []struct {
		inside, outside float32
		level           float64
		want            []int
	}{{-1, 1, 0, []int{3, 4}}, {1, 0, 0, []int{3, 4}}, {0.9, 0.2, 0.5, []int{3, 4}}, {-1, 1, -2, nil}} {
		attribute := slices.Repeat([]float32{c.outside}, chengSamples)
		copy(attribute[250:], slices.Repeat([]float32{c.inside}, 140)) // 0.5 to 0.78 s
		mask := Mask{ensembleOf([][]float32{attribute}), c.level}
		var got []int
		for j, row := range mask.Estimate(&Problem{Ensemble: ensembleOf(traces), Windows: halfOverlapping(0.256), Sliding: true}, Named("ml")) {
			if row.Status != table.Dead {
				got = append(got, j)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v: rows %v", c, got)
		}
	}
}

func TestMutesAreZerosOrFarBelowTheRest(t *testing.T) {
	data := thinBeds(1, synthetic.Impulsive(40), []float64{0}, []float64{30})[0]
	clear(data[:101])
	for i := 400; i < 480; i++ {
		data[i] *= 1e-4
	}
	clear(data[600:603])
	if got, want := NewTrace(data, 0).mutes, []span{{0, 101}, {400, 480}}; !slices.Equal(got, want) {
		t.Errorf("mutes %v, want %v", got, want)
	}
}
