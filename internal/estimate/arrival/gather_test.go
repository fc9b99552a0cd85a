package arrival

import (
	"math"
	"testing"

	"suq/internal/ray"
	"suq/internal/synthetic"
	"suq/internal/table"
)

// The two models of Oliveira and others, made flat.
var (
	flatModel = synthetic.Strata{Base: []float64{0.5, 0.9, 1.3, 1.7}, Velocity: []float64{1508, 2000, 2132, 3015}, Q: []float64{80, 120, 160, 200}}
	lensModel = synthetic.Strata{Base: []float64{0.5, 0.9, 1.3, 1.7}, Velocity: []float64{2000, 3162, 2236, 3015}, Q: []float64{70, 120, 50, 160}}
)

type shot struct {
	traces  []Trace
	offsets []float64
}

// shoot records the arrivals at n offsets, step metres apart.
func shoot(arrivals func(offset float64) []synthetic.Arrival, from, step float64, n int) (s shot) {
	const dt = 0.002
	recorder := synthetic.NewRecorder(1100, dt, synthetic.Ricker(50))
	for j := range n {
		x := from + step*float64(j)
		s.traces, s.offsets = append(s.traces, Trace{Data: recorder.Arrivals(arrivals(x)...), Dt: dt}), append(s.offsets, x)
	}
	return s
}

func (s shot) noisy(seed int, snr float64) shot {
	out := shot{offsets: s.offsets}
	for j, t := range s.traces {
		out.traces = append(out.traces, noisy(t, seed, j, snr))
	}
	return out
}

// layersOf returns a model's layers, with the velocities scaled.
func layersOf(model synthetic.Strata, scale float64) (layers ray.Layers) {
	for k, base := range model.Base {
		layers = append(layers, ray.Layer{Time: base - layers.Time(0), Velocity: scale * model.Velocity[k]})
	}
	return layers
}

func (g Gather) mustEstimate(t testing.TB, s shot) Result {
	t.Helper()
	result, err := g.Estimate(s.traces, s.offsets)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestGatherFindsLayersWithWrongVelocities(t *testing.T) {
	for _, model := range []synthetic.Strata{flatModel, lensModel} {
		s := shoot(model.Arrivals, 50, 50, 30)
		for _, scale := range []float64{0.85, 1, 1.15} {
			expectQ(t, "pulse", Gather{Layers: layersOf(model, scale)}.mustEstimate(t, s).Rows, model.Q, 0.01)
		}
	}
}

func TestGatherFindsReflectionsAwayFromTheirGivenTimes(t *testing.T) {
	rough := flatModel
	rough.Base = []float64{0.515, 0.885, 1.315, 1.685}
	expectQ(t, "15 ms out", Gather{Layers: layersOf(rough, 1)}.mustEstimate(t, shoot(flatModel.Arrivals, 50, 50, 30)).Rows, flatModel.Q, 0.01)
}

func TestLayerStrippingByPeakFrequency(t *testing.T) {
	s := shoot(flatModel.Arrivals, 25, 25, 60)
	for _, c := range []struct {
		name  string
		rays  Rays
		limit float64
	}{{"Snell", Snell, 0.02}, {"redatumed", Redatum, 0.03}, {"redatumed, RMS", RedatumRMS, 0.03}, {"straight", Straight, 0.1}} {
		g := Gather{Options: Options{Method: "peak"}, Layers: layersOf(flatModel, 1), Rays: c.rays}
		expectQ(t, c.name, g.mustEstimate(t, s).Rows, flatModel.Q, c.limit)
	}
}

func TestCrossingEventsAreLeftOutOfASplitSpread(t *testing.T) {
	s := shoot(flatModel.Arrivals, -3010, 100, 61)
	result := Gather{Layers: layersOf(flatModel, 1.05)}.mustEstimate(t, s)
	expectQ(t, "to 3 km", result.Rows, flatModel.Q, 0.02)
	for _, a := range result.Arrivals {
		for k, other := range flatModel.Arrivals(s.offsets[a.Trace]) {
			if k != a.Event && math.Abs(other.Time-a.Time) < 0.04 {
				t.Errorf("reflection %d was used at %g m, where %d crosses it", a.Event+1, s.offsets[a.Trace], k+1)
			}
		}
	}
}

func TestGatherKnowsItsError(t *testing.T) {
	s := shoot(lensModel.Arrivals, 50, 50, 30)
	expectCalibrated(t, 40, lensModel.Q, func(seed int) []table.Row {
		return Gather{Layers: layersOf(lensModel, 1)}.mustEstimate(t, s.noisy(seed, 15)).Rows
	})
}

func TestThinBedsWidenTheInterval(t *testing.T) {
	expectCalibrated(t, 30, flatModel.Q, func(seed int) []table.Row {
		s := shoot(func(offset float64) []synthetic.Arrival {
			rng, arrivals := synthetic.Seed(seed).Rand(0), flatModel.Arrivals(offset)
			for k, a := range arrivals {
				for range 6 {
					arrivals = append(arrivals, synthetic.Arrival{
						Time: a.Time + 0.08*(rng.Float64()-0.5)*flatModel.Base[k]/a.Time, TStar: a.TStar, Amplitude: 0.08 * rng.NormFloat64() * a.Amplitude,
					})
				}
			}
			return arrivals
		}, 80, 80, 15)
		return Gather{Layers: layersOf(flatModel, 1)}.mustEstimate(t, s.noisy(seed, 50)).Rows
	})
}

func TestMissingReflectionJoinsTwoLayers(t *testing.T) {
	s := shoot(func(offset float64) []synthetic.Arrival {
		arrivals := flatModel.Arrivals(offset)
		arrivals[1].Amplitude = 0
		return arrivals
	}, 50, 50, 24)
	rows := Gather{Layers: layersOf(flatModel, 1)}.mustEstimate(t, s.noisy(1, 200)).Rows
	if rows[1].Status != table.Noise {
		t.Errorf("got %+v", rows[1])
	}
	expectQ(t, "the others", []table.Row{rows[0], rows[2], rows[3]}, []float64{80, 2 / (1.0/120 + 1.0/160), 200}, 0.05)
}

func TestGatherClaimsNothingFromNoiseOrAfterMoveout(t *testing.T) {
	flat := shoot(func(float64) []synthetic.Arrival { return flatModel.Arrivals(0) }, 50, 50, 30).noisy(1, 20)
	for warns, s := range map[bool]shot{true: flat, false: flat.noisy(2, 1e-3)} {
		result := Gather{Layers: layersOf(flatModel, 1)}.mustEstimate(t, s)
		for _, row := range result.Rows {
			if row.Status != table.Noise || warns != (result.Warning != "") {
				t.Errorf("got %s and the warning %q", row.Status, result.Warning)
			}
		}
	}
}

func BenchmarkGather120Fold(b *testing.B) {
	s := shoot(flatModel.Arrivals, 12.5, 12.5, 120).noisy(1, 20)
	for name, rays := range map[string]Rays{"snell": Snell, "redatum": Redatum} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Gather{Layers: layersOf(flatModel, 1), Rays: rays}.mustEstimate(b, s)
			}
		})
	}
}
