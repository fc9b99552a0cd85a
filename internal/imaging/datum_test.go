package imaging

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"suq/internal/ray"
	"suq/internal/synthetic"
)

const datumDt, datumNS = 0.002, 700

// lineSourceReflection is a reflection from below the layers, with the spreading of a
// line source, which the two-dimensional operator should carry exactly.
func lineSourceReflection(layers ray.Layers, offsets []float64) [][]float32 {
	recorder := synthetic.NewRecorder(datumNS, datumDt, synthetic.Ricker(25))
	traces := make([][]float32, len(offsets))
	for j, x := range offsets {
		p := layers.Slowness(x)
		traces[j] = recorder.Arrivals(synthetic.Arrival{Time: layers.Time(p), Amplitude: math.Sqrt(layers.Curvature(p))})
	}
	return traces
}

func spreadOf(from, step float64, n int, jitter float64) []float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	offsets := make([]float64, n)
	for j := range offsets {
		offsets[j] = from + step*(float64(j)+jitter*(rng.Float64()-0.5))
	}
	return offsets
}

func TestDatumStripsLayers(t *testing.T) {
	above, below := ray.Layers{{Time: 0.2, Velocity: 1600}, {Time: 0.2, Velocity: 2000}}, ray.Layer{Time: 0.6, Velocity: 2600}
	for _, c := range []struct {
		name    string
		offsets []float64
		mirror  bool
		limit   float64
	}{
		{"split spread", spreadOf(-2000, 25, 161, 0), false, 0.02},
		{"one side, mirrored", spreadOf(25, 25, 80, 0), true, 0.06},
		{"irregular", spreadOf(-2000, 20, 201, 0.9), false, 0.06},
	} {
		d := Datum{Layers: above, Mirror: c.mirror, Antialias: true}
		got := d.Apply(lineSourceReflection(append(above, below), c.offsets), c.offsets, datumDt)
		want := lineSourceReflection(ray.Layers{below}, c.offsets)
		var misfit, energy float64
		for j, x := range c.offsets {
			for i := range want[j] {
				if math.Abs(x) <= 700 {
					misfit += math.Pow(float64(got[j][i]-want[j][i]), 2)
					energy += math.Pow(float64(want[j][i]), 2)
				}
			}
		}
		relative := math.Sqrt(misfit / energy)
		t.Logf("%s: relative error %.3f", c.name, relative)
		if relative > c.limit {
			t.Errorf("%s: relative error above %g", c.name, c.limit)
		}
	}
}

func TestDatumShiftsALoneTraceAndKeepsDeadOnes(t *testing.T) {
	trace := make([]float32, 100)
	trace[70] = 1
	d := Datum{Layers: ray.Layers{{Time: 0.1, Velocity: 2000}}, Mirror: true}
	out := d.Apply([][]float32{nil, trace}, []float64{50, 100}, datumDt)
	if out[0] != nil || math.Abs(float64(out[1][20])-1) > 1e-6 {
		t.Errorf("got %v", out)
	}
}

func BenchmarkDatum120Fold(b *testing.B) {
	layers := ray.Layers{{Time: 0.4, Velocity: 1800}, {Time: 0.6, Velocity: 2600}}
	offsets := spreadOf(25, 25, 120, 0)
	traces := lineSourceReflection(layers, offsets)
	for b.Loop() {
		Datum{Layers: layers[:1], Mirror: true, Antialias: true}.Apply(traces, offsets, datumDt)
	}
}

func TestDatumOfReceiversAloneLeavesTheSourcesLeg(t *testing.T) {
	const v, above, below = 2000.0, 0.2, 0.5 // one-way times
	offsets := spreadOf(-1500, 20, 151, 0)
	d := Datum{Layers: ray.Layers{{Time: above, Velocity: v}}, Advance: above, Antialias: true}
	got := d.Apply(lineSourceReflection(ray.Layers{{Time: 2 * below, Velocity: v}}, offsets), offsets, datumDt)
	for j, x := range offsets {
		peak := float64(slices.Index(got[j], slices.Max(got[j]))) * datumDt
		if want := math.Hypot(2*below-above, x/v) - above; math.Abs(x) <= 800 && math.Abs(peak-want) > datumDt {
			t.Errorf("at %g m the reflection is at %.3f s, want %.3f", x, peak, want)
		}
	}
}
