package arrival

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
	"suq/internal/synthetic"
	"suq/internal/table"
)

var fourLayers = synthetic.Well{
	Top: []float64{0, 700, 1100, 1500}, Velocity: []float64{1900, 2400, 2200, 3100}, Q: []float64{45, 90, 30, 130},
}

// survey records a well every step metres from 200 to 2000 m, without noise.
func survey(well synthetic.Well, source synthetic.Wavelet, step float64) (levels []Level) {
	const dt = 0.002
	recorder := synthetic.NewRecorder(600, dt, source)
	for depth := 200.0; depth <= 2000; depth += step {
		data := recorder.Arrivals(well.Arrivals(depth)...)
		levels = append(levels, Level{Trace: Trace{Data: data, Dt: dt}, Depth: depth, Offset: well.Offset})
	}
	return levels
}

func noisy(t Trace, seed, number int, snr float64) Trace {
	t.Data = slices.Clone(t.Data)
	synthetic.Seed(seed).AddNoise(number, t.Data, synthetic.RMS(t.Data)/snr)
	return t
}

func noisyLevels(clean []Level, seed int, snr float64) []Level {
	levels := slices.Clone(clean)
	for j := range levels {
		levels[j].Trace = noisy(levels[j].Trace, seed, j, snr)
	}
	return levels
}

func (v VSP) mustEstimate(t testing.TB, levels []Level) []table.Row {
	t.Helper()
	Rough(levels, false)
	result, err := v.Estimate(levels)
	if err != nil {
		t.Fatal(err)
	}
	return result.Rows
}

// worstError is the largest relative error of the rows' Q; a missing one counts as infinite.
func worstError(rows []table.Row, q []float64) (worst float64) {
	for k, row := range rows {
		if math.IsNaN(row.InvQ) {
			return math.Inf(1)
		}
		worst = max(worst, math.Abs(1/(row.InvQ*q[k])-1))
	}
	return worst
}

func expectQ(t *testing.T, what string, rows []table.Row, q []float64, limit float64) {
	t.Helper()
	var got []float64
	for _, row := range rows {
		got = append(got, 1/row.InvQ)
	}
	t.Logf("%s: Q %.1f", what, got)
	if worst := worstError(rows, q); worst > limit {
		t.Errorf("%s: an error of %.3f against %v is above %g", what, worst, q, limit)
	}
}

// expectCalibrated checks that estimates err by about their stated deviations.
func expectCalibrated(t *testing.T, trials int, q []float64, estimate func(seed int) []table.Row) {
	t.Helper()
	if testing.Short() {
		t.Skip("takes many trials")
	}
	scores, misses := make([][]float64, len(q)), make([][]float64, len(q))
	for seed := range trials {
		for k, row := range estimate(seed) {
			scores[k], misses[k] = append(scores[k], (row.InvQ-1/q[k])/row.InvQSD), append(misses[k], row.InvQ*q[k]-1)
		}
	}
	for k := range q {
		mean, sd := stat.MeanStdDev(scores[k], nil)
		t.Logf("layer %d: errors are %.2f +- %.2f deviations, and %.3f +- %.3f of 1/Q", k+1, mean, sd, stat.Mean(misses[k], nil), stat.StdDev(misses[k], nil))
		if !(math.Abs(mean) < 0.8 && sd > 0.4 && sd < 1.6) {
			t.Fail()
		}
	}
}

func TestVSPFindsLayersAndTimes(t *testing.T) {
	far := fourLayers
	far.Offset = 600
	for name, levels := range map[string][]Level{
		"impulsive": survey(fourLayers, synthetic.Impulsive(40), 40),
		"sweep":     survey(fourLayers, synthetic.Bandpass(6, 12, 90, 110), 40),
		"offset":    survey(far, synthetic.Ricker(40), 40),
	} {
		rows := VSP{Tops: fourLayers.Top}.mustEstimate(t, levels)
		expectQ(t, name, rows, fourLayers.Q, 0.03)
		for _, row := range rows {
			direct := fourLayers.Arrivals(row.Z2)[0]
			if math.Abs(row.T2-2*direct.Time) > 0.008 || math.Abs(row.Extra["tstar"]/direct.TStar-1) > 0.03 {
				t.Errorf("%s, %g m: time %.4f and loss %.5f, want %.4f and %.5f", name, row.Z2, row.T2, row.Extra["tstar"], 2*direct.Time, direct.TStar)
			}
		}
	}
}

func TestVSPKeepsEveryLevelOfASparseSurvey(t *testing.T) {
	levels := noisyLevels(survey(fourLayers, synthetic.Impulsive(40), 200), 1, 100)
	Rough(levels, false)
	if result, _ := (VSP{Tops: fourLayers.Top}).Estimate(levels); len(result.Arrivals) != len(levels) {
		t.Errorf("%d of %d levels were used", len(result.Arrivals), len(levels))
	}
}

func TestFlattenedVSPGetsAWarning(t *testing.T) {
	levels := survey(fourLayers, synthetic.Ricker(40), 200)
	for j := range levels {
		levels[j].Trace = noisy(levels[0].Trace, 1, j, 50)
	}
	Rough(levels, false)
	if result, err := (VSP{}).Estimate(levels); err != nil || !strings.Contains(result.Warning, "flattened") {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestVSPByEveryMethod(t *testing.T) {
	levels := noisyLevels(survey(fourLayers, synthetic.Ricker(45), 60), 1, 1000)
	for _, method := range []string{"peak", "ratio", "polyratio", "match", "centroid", "minphase", "gabor"} {
		expectQ(t, method, VSP{Options: Options{Method: method}, Tops: fourLayers.Top}.mustEstimate(t, levels), fourLayers.Q, 0.2)
	}
	expectQ(t, "ends", VSP{Tops: fourLayers.Top, Ends: 2}.mustEstimate(t, levels), fourLayers.Q, 0.05)
}

func TestEvidenceShowsTheLineThroughTheRatio(t *testing.T) {
	levels := noisyLevels(survey(fourLayers, synthetic.Impulsive(40), 40), 1, 1000)
	Rough(levels, false)
	well, _ := VSP{Options: Options{Evidence: true}, Tops: fourLayers.Top}.Estimate(levels)
	gather := Gather{Options: Options{Evidence: true}, Layers: layersOf(flatModel, 1)}.mustEstimate(t, shoot(flatModel.Arrivals, 50, 50, 30))
	for i, fit := range append(well.Fits[:4], gather.Fits[:4]...) {
		drawn := 0
		for k, line := range fit.Fitted {
			if fit.F[k] > 20 && fit.F[k] < 70 && math.Abs(math.Log(fit.Lower[k]/fit.Upper[k])-line) < 0.05 {
				drawn++
			}
		}
		if want := int(50/fit.F[1]) - 1; drawn < want {
			t.Errorf("fit %d: the line meets the ratio at %d of %d frequencies", i, drawn, want)
		}
	}
}

func TestVSPKnowsItsError(t *testing.T) {
	clean := survey(fourLayers, synthetic.Impulsive(40), 30)
	expectCalibrated(t, 40, fourLayers.Q, func(seed int) []table.Row {
		return VSP{Tops: fourLayers.Top}.mustEstimate(t, noisyLevels(clean, seed, 3))
	})
}

func TestVSPSurvivesAFieldCrew(t *testing.T) {
	levels := noisyLevels(survey(fourLayers, synthetic.Impulsive(40), 20), 1, 30)
	levels = append(levels, levels[30:34]...)
	tube := synthetic.NewRecorder(600, 0.002, synthetic.Ricker(20))
	for j := range levels {
		l := &levels[j]
		l.Data = slices.Clone(l.Data)
		for i, v := range tube.Arrivals(synthetic.Arrival{Time: 0.15 + l.Depth/1400, Amplitude: 2000 / l.Depth}) {
			l.Data[i] += v
		}
	}
	clear(levels[0].Data)
	levels[1].Trace = noisy(levels[1].Trace, 2, 1, 0.01)
	levels[50].Trace = noisy(levels[50].Trace, 2, 50, 0.01)
	levels[20].Data[40] = 100
	for i := range levels[60].Data {
		levels[60].Data[i] *= -1e-20
	}
	slices.Reverse(levels)
	expectQ(t, "bad traces and a tube wave", VSP{Tops: fourLayers.Top}.mustEstimate(t, levels), fourLayers.Q, 0.06)
	if UpsideDown(levels, 0) {
		t.Error("the picks seem to get earlier with depth")
	}
}

func TestMedianRemovesUpgoingWaves(t *testing.T) {
	well := fourLayers
	well.Reflection = 0.3
	levels := noisyLevels(survey(well, synthetic.Impulsive(40), 15), 1, 100)
	var scatter []float64
	for _, median := range []int{0, 9} {
		Rough(levels, false)
		result, _ := VSP{Tops: well.Top, Median: median}.Estimate(levels)
		var misses []float64
		for _, a := range result.Arrivals {
			misses = append(misses, a.TStar-well.Arrivals(levels[a.Trace].Depth)[0].TStar)
		}
		scatter = append(scatter, dsp.Quantile(misses, 0.9)-dsp.Quantile(misses, 0.1))
		expectQ(t, "reflections of 0.3", result.Rows, well.Q, 0.1)
	}
	if t.Logf("scatter of t*: %.2g", scatter); scatter[1] > scatter[0]/2 {
		t.Fail()
	}
}

func TestSmoothProfileFollowsTheLayers(t *testing.T) {
	rows := VSP{}.mustEstimate(t, noisyLevels(survey(fourLayers, synthetic.Impulsive(40), 15), 1, 15))
	for k, depth := range []float64{450, 900, 1300, 1750} {
		row := rows[slices.IndexFunc(rows, func(r table.Row) bool { return r.Z2 > depth })]
		if t.Logf("%g m: 1/Q %.4f +- %.4f", depth, row.InvQ, row.InvQSD); math.Abs(row.InvQ-1/fourLayers.Q[k]) > 0.003 {
			t.Errorf("want %.4f", 1/fourLayers.Q[k])
		}
	}
}

func TestVSPClaimsNothingFromNoiseOrSilence(t *testing.T) {
	levels := noisyLevels(survey(fourLayers, synthetic.Ricker(40), 60), 1, 1e-3)
	for _, want := range []table.Status{table.Noise, table.Dead} {
		for _, row := range (VSP{Tops: fourLayers.Top}).mustEstimate(t, levels) {
			if row.Status != want {
				t.Errorf("got %+v, want %s", row, want)
			}
		}
		for _, l := range levels {
			clear(l.Data)
		}
	}
}

func TestLayerWithoutReceiversIsNamed(t *testing.T) {
	levels := survey(fourLayers, synthetic.Ricker(40), 200)
	for top, tops := range map[string][]float64{"at 0 m": {0, 100}, "at 810 m": {0, 810, 900}, "at 2500 m": {0, 2500}} {
		if _, err := (VSP{Tops: tops}).Estimate(levels); err == nil || !strings.Contains(err.Error(), top) {
			t.Errorf("tops %v: got %v", tops, err)
		}
	}
}

func TestDepthsThatTheArrivalsContradictAreRefused(t *testing.T) {
	levels := survey(fourLayers, synthetic.Ricker(40), 100)
	for j := range levels {
		levels[j].Depth = 3000 - levels[j].Depth
	}
	Rough(levels, false)
	if _, err := (VSP{}).Estimate(levels); !errors.Is(err, ErrUpsideDown) || !UpsideDown(levels, 0) {
		t.Errorf("got %v", err)
	}
}

func TestOnsetPicksLeadToALaterWave(t *testing.T) {
	shear := synthetic.Well{Top: []float64{0}, Velocity: []float64{1900}, Q: []float64{25}}
	levels := survey(shear, synthetic.Impulsive(30), 50)[6:]
	for j, p := range survey(synthetic.Well{Top: []float64{0}, Velocity: []float64{4500}, Q: []float64{90}}, synthetic.Impulsive(30), 50)[6:] {
		for i, v := range p.Data {
			levels[j].Data[i] += v
		}
		levels[j].Trace, levels[j].Pick = noisy(levels[j].Trace, 1, j, 200), p.Depth/1900
	}
	result, _ := VSP{Tops: shear.Top}.Estimate(levels)
	expectQ(t, "behind a stronger P wave", result.Rows, shear.Q, 0.05)
}

func BenchmarkVSP500Levels(b *testing.B) {
	levels := noisyLevels(survey(fourLayers, synthetic.Impulsive(40), 3.6), 1, 15)
	for b.Loop() {
		VSP{}.mustEstimate(b, levels)
	}
}
