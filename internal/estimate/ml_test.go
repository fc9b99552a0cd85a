package estimate

import (
	"math"
	"slices"
	"testing"

	"suq/internal/dsp"
	"suq/internal/synthetic"
	"suq/internal/table"
)

// filtered returns a trace with its amplitude spectrum multiplied by gain.
func filtered(data []float32, gain func(f float64) float64) []float32 {
	fft := dsp.Borrow(2048)
	defer fft.Return()
	spectrum := fft.Forward(nil, dsp.Convert([]float64(nil), data))
	for k := range spectrum {
		spectrum[k] *= complex(gain(float64(k)/(2048*chengDt)), 0)
	}
	return dsp.Convert([]float32(nil), fft.Inverse(nil, spectrum)[:len(data)])
}

// withNoise adds noise of a colour, whose rms is a share of the trace's.
func withNoise(trace int, data []float32, share float64, colour func(f float64) float64) []float32 {
	noise := make([]float32, len(data))
	synthetic.Seed(3).AddNoise(trace, noise, 1)
	noise = filtered(noise, colour)
	scale := float32(share * synthetic.RMS(data) / synthetic.RMS(noise))
	for i := range noise {
		noise[i] = data[i] + scale*noise[i]
	}
	return noise
}

func white(float64) float64 { return 1 }

// processing is what is done to field data before they reach an estimator.
var processing = []struct {
	name  string
	apply func(trace int, data []float32) []float32
}{
	{"no noise", func(_ int, x []float32) []float32 { return x }},
	{"white noise", func(i int, x []float32) []float32 { return withNoise(i, x, 0.2, white) }},
	{"a hump of noise at 70 Hz", func(i int, x []float32) []float32 {
		return withNoise(i, x, 0.2, func(f float64) float64 { return 0.05 + math.Exp(-square((f-70)/25)) })
	}},
	{"a band-pass of 8 to 80 Hz", func(i int, x []float32) []float32 {
		return filtered(withNoise(i, x, 0.2, white), func(f float64) float64 { return 1 / ((1 + math.Pow(8/f, 6)) * (1 + math.Pow(f/80, 24))) })
	}},
	{"a notch at 35 Hz and hum at 60", func(i int, x []float32) []float32 {
		x = filtered(withNoise(i, x, 0.2, white), func(f float64) float64 { return 1 - math.Exp(-square((f-35)/2)) })
		rms := synthetic.RMS(x)
		for n := range x {
			x[n] += float32(0.2 * rms * math.Sin(2*math.Pi*60*float64(n)*chengDt+float64(i)))
		}
		return x
	}},
	{"AGC over 0.5 s", func(i int, x []float32) []float32 {
		x = withNoise(i, x, 0.2, white)
		out := make([]float32, len(x))
		for n := range x {
			out[n] = x[n] / float32(synthetic.RMS(x[max(0, n-125):min(len(x), n+125)]))
		}
		return out
	}},
	{"a ragged mute, then a filter", func(i int, x []float32) []float32 {
		x = withNoise(i, x, 0.2, white)
		clear(x[:60+i%20*5])
		return filtered(x, func(f float64) float64 { return 1 / (1 + math.Pow(f/120, 8)) })
	}},
}

func TestProfilesAreUnbiasedAfterProcessing(t *testing.T) {
	trials := 30
	if testing.Short() {
		trials = 4
	}
	clean := thinBeds(20*trials, synthetic.Impulsive(40), []float64{0}, []float64{chengQ})
	for _, step := range processing {
		e := experiment{ensemble: 20, windows: halfOverlapping(0.256), sliding: true}
		for i, trace := range clean {
			e.traces = append(e.traces, step.apply(i, trace))
		}
		got := e.run("ml")
		t.Logf("%-32s Q %.1f, scatter %.1f, covered %.2f", step.name, got.q, got.scatter, got.covered)
		if math.Abs(got.q-chengQ) > 8 || got.covered < 0.9 || got.answered < 0.7 {
			t.Errorf("%s: %+v", step.name, got)
		}
	}
}

func TestIntervalsHoldTheTruthHoweverAlikeTheTracesAre(t *testing.T) {
	skipIfShort(t)
	const trials = 200
	beds := thinBeds(5*trials, synthetic.Impulsive(40), []float64{0}, []float64{chengQ})
	var alike [][]float32
	for _, trace := range beds[:trials] {
		alike = append(alike, slices.Repeat([][]float32{trace}, 5)...)
	}
	for _, c := range []struct {
		name string
		experiment
	}{
		{"one trace, no noise", experiment{traces: beds[:trials]}},
		{"one trace, SNR 4", experiment{traces: beds[:trials], snr: 4}},
		{"5 unrelated traces, SNR 4", experiment{traces: beds, snr: 4, ensemble: 5}},
		{"5 traces over the same beds, SNR 4", experiment{traces: alike, snr: 4, ensemble: 5}},
	} {
		c.windows = inThinBeds
		got := c.run("ml")
		t.Logf("%-36s Q %.1f, scatter %.1f, covered %.3f", c.name, got.q, got.scatter, got.covered)
		if math.Abs(got.q-chengQ) > 1+3*got.scatter/math.Sqrt(trials) || got.covered < 0.9 || got.covered > 0.998 {
			t.Errorf("%s: %+v", c.name, got)
		}
	}
}

func TestProfileFollowsALayerAndItsBandNarrows(t *testing.T) {
	traces := thinBeds(60, synthetic.Impulsive(40), []float64{0, 0.5, 1}, []float64{150, 40, 150})
	p := experiment{traces: traces, snr: 20, ensemble: 60, windows: halfOverlapping(0.256), sliding: true}.problems()[0]
	rows := Named("ml").Estimate(p)
	for j, want := range map[int]float64{1: 150, 4: 40, 5: 40, 8: 150} {
		if r := rows[j]; math.Abs(r.InvQ-1/want) > min(0.005, 2*r.InvQSD) {
			t.Errorf("%.2f to %.2f s: Q is %.0f, want %g", r.T1, r.T2, 1/r.InvQ, want)
		}
	}
	if first, last := rows[0].FMax, rows[len(rows)-1].FMax; first < 150 || last > 90 {
		t.Errorf("the band ends at %.0f Hz on top and %.0f Hz below", first, last)
	}
	// White noise of unit variance has unit power, once the traces are scaled.
	want := square(synthetic.RMS(traces[0]) / 20 * p.Traces[0].Scale)
	if got := p.Band().Noise[8][50]; math.Abs(math.Log(got/want)) > 0.3 {
		t.Errorf("noise %g, want %g", got, want)
	}
}

func TestNoQIsInvented(t *testing.T) {
	lossless := thinBeds(200, synthetic.Impulsive(40), []float64{0}, []float64{math.Inf(1)})
	noise, drowned := make([][]float32, 200), thinBeds(200, synthetic.Impulsive(40), []float64{0}, []float64{10})
	for i := range noise {
		noise[i] = make([]float32, chengSamples)
		synthetic.Seed(4).AddNoise(i, noise[i], 1)
	}
	for name, c := range map[string]struct {
		traces [][]float32
		want   []table.Status
	}{
		"no attenuation":  {lossless, []table.Status{table.Bound}},
		"white noise":     {noise, []table.Status{table.Bound, table.Noise}},
		"a drowned layer": {drowned, []table.Status{table.Noise}},
		"zeros":           {slices.Repeat([][]float32{make([]float32, chengSamples)}, 20), []table.Status{table.Dead}},
	} {
		wrong := 0
		for _, p := range (experiment{traces: c.traces, snr: 4, ensemble: 20, windows: halfOverlapping(0.256), sliding: true}).problems() {
			if rows := Named("ml").Estimate(p); !slices.Contains(c.want, rows[len(rows)-1].Status) {
				wrong++
			}
		}
		if wrong > len(c.traces)/200 {
			t.Errorf("%s: %d deepest intervals are not %v", name, wrong, c.want)
		}
	}
}

func BenchmarkProfile(b *testing.B) {
	recorder, tstar := synthetic.NewRecorder(1501, chengDt, synthetic.Impulsive(40)), synthetic.TStar(1501, chengDt, []float64{0}, []float64{chengQ})
	var traces [][]float32
	for i := range 40 {
		traces = append(traces, withNoise(i, recorder.Convolve(synthetic.Seed(1).Reflectivity(i, 1501), tstar), 0.1, white))
	}
	for b.Loop() {
		p := &Problem{Ensemble: ensembleOf(traces), Windows: Slide(0, 0, 3, 0.256, chengDt), Sliding: true}
		Named("ml").Estimate(p)
	}
}
