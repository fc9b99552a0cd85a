package estimate

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
	"suq/internal/synthetic"
	"suq/internal/table"
)

// anySource are the published methods that assume nothing of the source.
var anySource = []string{"ratio", "polyratio", "match", "centroid", "pulse", "minphase", "gabor"}

var (
	published = append(slices.Clone(anySource), "peak")
	impulsive = synthetic.Impulsive(40)
)

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("hundreds of trials")
	}
}

func TestCleanArrivalsGiveTheirQ(t *testing.T) {
	aroundRickers := []Window{{0.3, 0.5}, {0.7, 0.9}}
	for _, method := range published {
		e := experiment{traces: eventPairs(1, impulsive), windows: aroundEvents}
		if method == "peak" {
			e = experiment{traces: eventPairs(1, synthetic.Ricker(40)), windows: aroundRickers}
		}
		if got := e.run(method); !(math.Abs(got.q-chengQ) < 2.5) {
			t.Errorf("%s: Q is %.1f", method, got.q)
		}
	}
}

func TestTravelTimeIsTheArrivalsAndNotTheWindows(t *testing.T) {
	e := experiment{traces: eventPairs(1, impulsive), windows: []Window{{0.36, 0.56}, {0.7, 0.94}}}
	for _, method := range []string{"ratio", "pulse"} {
		if got := e.run(method); !(math.Abs(got.q-chengQ) < 1.5) {
			t.Errorf("%s: Q is %.1f", method, got.q)
		}
	}
}

// The Cramer-Rao bound for this model is 5.6.
func TestScatterOnNoisyArrivals(t *testing.T) {
	skipIfShort(t)
	e := experiment{traces: eventPairs(200, impulsive), snr: 4, windows: aroundEvents}
	for method, limit := range map[string]float64{"pulse": 6.7, "match": 8.5, "ratio": 9, "polyratio": 9, "centroid": 10} {
		got := e.run(method)
		if !(math.Abs(got.q-chengQ) < 4 && got.scatter < limit && got.answered > 0.99 && got.covered > 0.87 && got.covered < 0.995) {
			t.Errorf("%s: %+v", method, got)
		}
	}
}

func TestEnsemblesOfThinBeds(t *testing.T) {
	skipIfShort(t)
	beds := thinBeds(400, impulsive, []float64{0}, []float64{chengQ})
	for _, method := range anySource {
		got := experiment{traces: beds, snr: 3, ensemble: 10, windows: inThinBeds}.run(method)
		if !(math.Abs(got.q-chengQ) < 7 && got.scatter < 15 && got.covered > 0.84) {
			t.Errorf("%s: %+v", method, got)
		}
	}
}

// whiten applies to every trace the spiking operator of the first one's upper part.
func whiten(traces [][]float32) {
	const terms, prewhitening = 40, 1.001
	fft := dsp.NewFFT(2048)
	lags := fft.Autocorrelation(nil, fft.Power(nil, dsp.Convert([]float64(nil), traces[0][:400])))[:terms]
	lags[0] *= prewhitening
	operator, _ := dsp.Levinson(nil, lags)
	response := fft.Forward(nil, operator)
	for _, trace := range traces {
		spectrum := fft.Forward(nil, dsp.Convert([]float64(nil), trace))
		for k := range spectrum {
			spectrum[k] *= response[k]
		}
		dsp.Convert(trace, fft.Inverse(nil, spectrum)[:len(trace)])
	}
}

func TestStationaryDeconvolutionChangesNothing(t *testing.T) {
	beds := thinBeds(60, impulsive, []float64{0}, []float64{chengQ})
	whiten(beds)
	for _, method := range anySource {
		if got := (experiment{traces: beds, ensemble: 10, windows: inThinBeds}).run(method); !(math.Abs(got.q-chengQ) < 6) {
			t.Errorf("%s: Q is %.1f", method, got.q)
		}
	}
}

func TestAWellsReflectivityReducesTheScatter(t *testing.T) {
	skipIfShort(t)
	e := experiment{traces: thinBeds(80, impulsive, []float64{0}, []float64{chengQ}), snr: 30, windows: inThinBeds}
	tied := e
	tied.well = func(trace int) *Trace {
		return NewReflectivity(synthetic.Seed(1).Reflectivity(trace, chengSamples), 0, chengDt, chengDt)
	}
	for _, method := range anySource {
		blind, got := e.run(method), tied.run(method)
		t.Logf("%s: %+v without the well, %+v with it", method, blind, got)
		if !(got.scatter < 0.7*blind.scatter && math.Abs(got.q-chengQ) < 6 && got.covered > 0.8) {
			t.Fail()
		}
	}
}

func TestAFineLogIsResampledWithoutAliasing(t *testing.T) {
	const fine, start = 0.00025, 0.1003
	log, fft := synthetic.Seed(3).Reflectivity(0, 800), dsp.NewFFT(256)
	well := NewReflectivity(log, start, fine, chengDt)
	spectrum := fft.Forward(nil, dsp.Convert([]float64(nil), well.Data))
	var miss, total float64
	for k := 5; k < 80; k++ {
		f, want := float64(k)/(256*chengDt), 0i
		for m, r := range log {
			want += cmplx.Rect(float64(r), -2*math.Pi*f*(start+float64(m)*fine-well.T0))
		}
		miss, total = miss+dsp.Abs2(spectrum[k]-want), total+dsp.Abs2(want)
	}
	if !(miss < 0.01*total) {
		t.Errorf("%.3f of the power is wrong", miss/total)
	}
}

func TestAGapInTheLogIsNotCorrectedFor(t *testing.T) {
	e := experiment{traces: thinBeds(1, impulsive, []float64{0}, []float64{chengQ}), snr: 30, windows: inThinBeds}
	blind, log := e.run("ratio"), synthetic.Seed(1).Reflectivity(0, chengSamples)
	clear(log[120:170])
	clear(log[520:570])
	e.well = func(int) *Trace { return NewReflectivity(log, 0, chengDt, chengDt) }
	if got := e.run("ratio"); got.q != blind.q {
		t.Errorf("Q is %.1f, and %.1f without the log", got.q, blind.q)
	}
}

func TestProfilesFindAThinAbsorbingBed(t *testing.T) {
	// Cheng and Margrave's low-Q zone lies from 1.20 to 1.26 s.
	tops, q := []float64{0, 1.2, 1.26}, []float64{200, 10, 200}
	for method, source := range map[string]synthetic.Wavelet{"": impulsive, "peak": synthetic.Ricker(40)} {
		e := experiment{traces: thinBeds(40, source, tops, q), snr: 20, ensemble: 40, windows: halfOverlapping(0.2), sliding: true}
		methods := anySource
		if method != "" {
			methods = []string{method}
		}
		for _, method := range methods {
			var invQ []float64
			rows := Named(method).Estimate(e.problems()[0])
			for _, row := range rows {
				invQ = append(invQ, row.InvQ)
			}
			loss, lowest := floats.Sum(invQ)*0.1, rows[floats.MaxIdx(invQ)]
			if want := 1.24/200 + 0.06/10; !(math.Abs(loss/want-1) < 0.2) || lowest.T2 < 1.19 || lowest.T1 > 1.27 {
				t.Errorf("%s: t* is %.4f for %.4f, and Q is lowest at %.2f-%.2f s", method, loss, want, lowest.T1, lowest.T2)
			}
		}
	}
}

func TestPulseFindsIsolatedArrivalsItself(t *testing.T) {
	trace := synthetic.NewRecorder(chengSamples, chengDt, impulsive).Arrivals(
		synthetic.Arrival{Time: 0.3, TStar: 0.002, Amplitude: 1},
		synthetic.Arrival{Time: 0.7, TStar: 0.002 + 0.4/50, Amplitude: -1},
		synthetic.Arrival{Time: 1.2, TStar: 0.002 + 0.4/50 + 0.5/150, Amplitude: 2})
	e := experiment{traces: [][]float32{trace}, snr: 200, windows: halfOverlapping(0.256), sliding: true}
	rows := Named("pulse").Estimate(e.problems()[0])
	if len(rows) != 2 || math.Abs(rows[0].InvQ*50-1) > 0.03 || math.Abs(rows[1].InvQ*150-1) > 0.05 {
		t.Errorf("got %+v", rows)
	}
}

func TestABrightReflectionDoesNotTurnTheOthersIntoNoise(t *testing.T) {
	recorder := synthetic.NewRecorder(chengSamples, chengDt, impulsive)
	e := experiment{snr: 30, windows: inThinBeds}
	for i := range 30 {
		beds := synthetic.Seed(1).Reflectivity(i, chengSamples)
		beds[150] = 20
		e.traces = append(e.traces, recorder.Convolve(beds, synthetic.TStar(chengSamples, chengDt, []float64{0}, []float64{chengQ})))
	}
	if got := e.run("ratio"); !(got.answered == 1 && math.Abs(got.q-chengQ) < 8 && got.scatter < 16) {
		t.Errorf("got %+v", got)
	}
}

func TestRickerSourceUndoesRickerLoss(t *testing.T) {
	const fm = 45
	times, peaks := []float64{0.3, 0.9, 1.4}, []float64(nil)
	for _, time := range times { // Oliveira and others, eq. 4
		x := math.Pi * time / (4 * chengQ)
		peaks = append(peaks, fm*fm*(math.Sqrt(x*x+1.0/(fm*fm))-x))
	}
	if got := RickerSource(peaks, times); math.Abs(got-fm) > 1e-9 {
		t.Errorf("the source peaks at %g Hz", got)
	}
	if got := RickerLoss(peaks[1], fm); math.Abs(got-0.9/chengQ) > 1e-12 {
		t.Errorf("t* is %g s", got)
	}
}

func TestMinphaseStaysOnItsSideOfAnEdge(t *testing.T) {
	near := thinBeds(1, impulsive, []float64{0}, []float64{chengQ})
	far := thinBeds(1, impulsive, []float64{0}, []float64{20})
	e := experiment{traces: append(slices.Repeat(near, 5), slices.Repeat(far, 4)...), snr: 300, ensemble: 9, windows: inThinBeds}
	own := experiment{traces: near, snr: 300, windows: inThinBeds}.run("minphase")
	if got := e.run("minphase"); !(math.Abs(got.q/own.q-1) < 0.03) {
		t.Errorf("Q is %.1f beside the edge and %.1f away from it", got.q, own.q)
	}
}

func TestAwkwardTracesGiveHonestRows(t *testing.T) {
	bed := thinBeds(1, impulsive, []float64{0}, []float64{chengQ})[0]
	scaled := func(by float32) []float32 {
		trace := slices.Clone(bed)
		for i := range trace {
			trace[i] *= by
		}
		return trace
	}
	spike, tone, hiss := make([]float32, chengSamples), make([]float32, chengSamples), make([]float32, chengSamples)
	spike[150], spike[550] = 1, 1
	for i := range tone {
		tone[i] = float32(math.Sin(float64(i) / 3))
	}
	synthetic.Seed(4).AddNoise(0, hiss, 1)
	tiny := []Window{{0.3, 0.304}, {1.1, 1.104}}
	for _, method := range published {
		for _, windows := range [][]Window{inThinBeds, tiny, halfOverlapping(0.256), halfOverlapping(0.016)[:9]} {
			estimate := func(trace []float32) []table.Row {
				p := experiment{traces: [][]float32{trace}, windows: windows, sliding: len(windows) > 2}.problems()[0]
				rows := Named(method).Estimate(p)
				Diagnose(Named(method), p, rows)
				return rows
			}
			for n, trace := range [][]float32{scaled(0), slices.Repeat([]float32{3}, chengSamples), spike, tone, hiss, bed[:1]} {
				for _, row := range estimate(trace) {
					answered := row.Status == table.OK || row.Status == table.Bound
					if finite := math.Abs(row.InvQ)+row.InvQSD < math.Inf(1); finite != answered || row.Status == "" {
						t.Errorf("%s, trace %d, %d windows: %+v", method, n, len(windows), row)
					}
				}
			}
			want := estimate(bed)[0]
			for _, by := range []float32{0x1p-100, 0x1p100} {
				if got := estimate(scaled(by))[0]; got.Status != want.Status || math.Abs(got.InvQ-want.InvQ) > 1e-5 {
					t.Errorf("%s, times %g: %+v, want %+v", method, by, got, want)
				}
			}
		}
	}
}

func TestDiagnosisAgreesWithItsRow(t *testing.T) {
	for _, method := range []string{"ratio", "match", "centroid"} {
		p := experiment{traces: eventPairs(1, impulsive), snr: 50, windows: aroundEvents}.problems()[0]
		rows := Named(method).Estimate(p)
		d := Diagnose(Named(method), p, rows)[0]
		if best := d.InvQ[floats.MinIdx(d.Misfit)]; math.Abs(best-rows[0].InvQ) > d.InvQ[1]-d.InvQ[0] {
			t.Errorf("%s: the misfit is least at %g, and the row has %g", method, best, rows[0].InvQ)
		}
		for k, f := range d.F {
			if miss := d.Fitted[k] - math.Log(d.Lower[k]/d.Upper[k]); f > 15 && f < 70 && !(math.Abs(miss) < 0.08) {
				t.Errorf("%s: the line misses the ratio by %.2f at %.0f Hz", method, miss, f)
			}
		}
	}
}

func BenchmarkWindowPair(b *testing.B) {
	e := experiment{traces: eventPairs(64, impulsive), snr: 4, windows: aroundEvents}
	benchmarkMethods(b, published, e, 1, "pairs/s")
}

func BenchmarkVolume(b *testing.B) {
	const samples = 1501
	section := synthetic.Earth{Seed: 1, NS: samples, Dt: chengDt, Traces: 40, LensQ: 25}.Section(0, impulsive)
	e := experiment{snr: 20, windows: Slide(0, 0, samples*chengDt, DefaultWindow(samples, chengDt), chengDt), sliding: true}
	// At the default step of half an ensemble, each estimate takes in this many new traces.
	for _, c := range []struct {
		name        string
		size, fresh int
	}{{"40", 40, 20}, {"3x3", 9, 4}} {
		e.traces, e.ensemble = section[:c.size], c.size
		b.Run(c.name, func(b *testing.B) { benchmarkMethods(b, []string{"minphase", "gabor"}, e, c.fresh, "traces/s") })
	}
}

func benchmarkMethods(b *testing.B, methods []string, e experiment, count int, unit string) {
	b.Helper()
	problems := e.problems()
	for _, method := range methods {
		b.Run(method, func(b *testing.B) {
			b.ReportAllocs()
			for n := 0; b.Loop(); n++ {
				fresh := *problems[n%len(problems)]
				Named(method).Estimate(&fresh)
			}
			b.ReportMetric(float64(b.N*count)/b.Elapsed().Seconds(), unit)
		})
	}
}
