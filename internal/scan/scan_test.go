package scan

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/attenuation"
	"suq/internal/estimate"
	"suq/internal/synthetic"
	"suq/internal/table"
)

const ns, dt = 500, 0.004

func options(rule Rule) Options {
	inf := math.Inf(1)
	return Options{Rule: rule, QMin: 20, QMax: inf, NQ: 30, QIntMin: 10, QIntMax: 2000, Zeta: 0.25, Smooth: 1, TMax: inf, FMax: inf}
}

func sectionOf(traces [][]float32) Section {
	s := Section{estimate.Ensemble{Dt: dt}}
	for _, data := range traces {
		s.Add(data, 0)
	}
	return s
}

// beds returns 40 traces over flat beds that change wholly every ten traces, with noise
// of the given size beside the deeper half of the signal.
func beds(seed synthetic.Seed, tstar []float64, noise float64) [][]float32 {
	const knots, apart = 5, 10
	recorder := synthetic.NewRecorder(ns, dt, synthetic.Impulsive(30))
	var at [knots][]float32
	for k := range at {
		at[k] = slices.Clone(recorder.Convolve(seed.Reflectivity(k, ns), tstar))
	}
	traces := make([][]float32, (knots-1)*apart)
	for i := range traces {
		sin, cos := math.Sincos(math.Pi / 2 * float64(i%apart) / apart)
		for k := range ns {
			traces[i] = append(traces[i], float32(cos)*at[i/apart][k]+float32(sin)*at[i/apart+1][k])
		}
		seed.AddNoise(i, traces[i], noise*synthetic.RMS(at[0][ns/2:]))
	}
	return traces
}

// loss is the picked t* at 1.6 s.
func loss(r Result) (tstar float64) {
	const t = 1.6
	for _, row := range r.Rows {
		if !math.IsNaN(row.InvQ) {
			tstar += row.InvQ * max(min(row.T2, t)-row.T1, 0)
		}
	}
	return tstar
}

func TestFlatFindsQ(t *testing.T) {
	for _, q := range [][]float64{{40, 40}, {100, 100}, {120, 40}} {
		tstar := synthetic.TStar(ns, dt, []float64{0, 0.8}, q)
		var shares []float64
		for seed := range synthetic.Seed(8) {
			shares = append(shares, loss(Stack(sectionOf(beds(seed, tstar, 0.25)), options(Flat)))/tstar[400])
		}
		if mean, sd := stat.MeanStdDev(shares, nil); math.Abs(mean-1) > 0.08 || sd > 0.15 {
			t.Errorf("Q %v: found %.2f +- %.2f of t*", q, mean, sd)
		}
	}
}

// Noise that is alike on neighbouring traces, as after migration, passes for signal.
func TestCoherentNoise(t *testing.T) {
	tstar := synthetic.TStar(ns, dt, []float64{0}, []float64{60})
	var shares []float64
	for seed := range synthetic.Seed(8) {
		traces := beds(seed, tstar, 0)
		level := 0.1 * synthetic.RMS(traces[0][ns/2:])
		for i, data := range traces {
			seed.AddNoise(100+i/20, data, level)
		}
		shares = append(shares, loss(Stack(sectionOf(traces), options(Flat)))/tstar[400])
	}
	if mean := stat.Mean(shares, nil); math.Abs(mean-1) > 0.15 {
		t.Errorf("found %.2f of t*", mean)
	}
}

func TestPanelIsBalancedAndSharper(t *testing.T) {
	o := options(Flat)
	section := sectionOf(beds(1, synthetic.TStar(ns, dt, []float64{0}, []float64{50}), 0.05))
	r, filter := Stack(section, o), attenuation.NewBank(attenuation.Options{Gain: 40}).NewFilter()
	shown := r.Shown(5, o)
	if middle := o.Trials()[shown[2]]; shown[0] != 0 || math.Abs(50*middle-1) > 0.25 {
		t.Fatalf("the trials shown are %v, with Q %.0f in the middle", shown, 1/middle)
	}
	var frequency []float64
	for _, trial := range []int{shown[0], shown[2]} {
		panel, err := r.Panel(section, trial, o, filter)
		if err != nil {
			t.Fatal(err)
		}
		r.Balance(panel, dt)
		var deep [][]float32
		for _, data := range panel {
			deep = append(deep, data[250:450])
		}
		if rms := synthetic.RMS(slices.Concat(deep...)); math.Abs(rms-1) > 0.2 {
			t.Errorf("trial %d has the rms amplitude %.2f", trial, rms)
		}
		frequency = append(frequency, sectionOf(deep).meanFrequency(estimate.Window{End: 200 * dt}))
	}
	if frequency[1] < frequency[0]+8 {
		t.Errorf("compensation moved the spectrum from %.0f to %.0f Hz", frequency[0], frequency[1])
	}
}

func TestPicksKeepTheLimits(t *testing.T) {
	section := sectionOf(beds(1, synthetic.TStar(ns, dt, []float64{0, 0.8, 1.1}, []float64{1e4, 15, 1e4}), 0.1))
	for _, rule := range []Rule{Flat, Bandwidth} {
		o := options(rule)
		o.QIntMin, o.QIntMax = 40, 300
		var qs []float64
		tstar := 0.0
		for _, row := range Stack(section, o).Rows {
			if row.Status == table.Noise {
				continue
			}
			qs = append(qs, 1/row.InvQ)
			// Clipping afterwards would part the interval values from the effective ones.
			if tstar += row.InvQ * (row.T2 - row.T1); math.Abs(row.T2/row.QEff/tstar-1) > 1e-9 {
				t.Errorf("%s: effective Q %g at %g s, but the intervals give %g", rule, row.QEff, row.T2, row.T2/tstar)
			}
		}
		if low, high := slices.Min(qs), slices.Max(qs); low < 40 || low > 45 || high > 300 {
			t.Errorf("%s: interval Q runs from %g to %g", rule, low, high)
		}
	}
}

func TestTooFewTrialsAreReported(t *testing.T) {
	section := sectionOf(beds(1, synthetic.TStar(ns, dt, []float64{0}, []float64{40}), 0.1))
	for qmin, want := range map[float64]bool{20: false, 80: true} {
		o := options(Flat)
		if o.QMin = qmin; Stack(section, o).Beyond != want {
			t.Errorf("qmin %g: Beyond is not %v", qmin, want)
		}
	}
}

func TestNoiseLimitsWhatDataBear(t *testing.T) {
	tstar := synthetic.TStar(ns, dt, []float64{0}, []float64{60})
	cutOff := func(noise float64) float64 {
		rows := Stack(sectionOf(beds(2, tstar, noise)), options(Bandwidth)).Rows
		return rows[slices.IndexFunc(rows, func(r table.Row) bool { return r.T2 > 1.2 })].FMax
	}
	// Noise ten times weaker is met ln(10) / (pi t*) = 35 Hz higher, less the source's own fall.
	if gained := cutOff(0.05) - cutOff(0.5); gained < 15 || gained > 40 {
		t.Errorf("the cut-off rose by %.0f Hz", gained)
	}
}

func TestSeparationFollowsDip(t *testing.T) {
	const noise = 0.5
	for _, dip := range []int{0, 2} {
		bed := synthetic.NewRecorder(ns, dt, synthetic.Ricker(30)).Convolve(synthetic.Seed(3).Reflectivity(0, ns), make([]float64, ns))
		traces := make([][]float32, 40)
		for i := range traces {
			traces[i] = append(make([]float32, dip*i), bed...)[:ns]
			synthetic.Seed(3).AddNoise(i, traces[i], noise*synthetic.RMS(bed))
		}
		w := newSeparator(256, dt).all(sectionOf(traces), []estimate.Window{{Start: 0.6, End: 0.6 + 256*dt}})[0]
		if got := math.Sqrt(floats.Sum(w.noise) / floats.Sum(w.signal)); math.Abs(got/noise-1) > 0.2 {
			t.Errorf("dip of %d samples a trace: noise over signal is %.2f", dip, got)
		}
	}
}

// With unit signal, and noise that grows as (f - fr) / 100 Hz, zeta(fc) is (fc - fr) / 200 Hz.
func TestCutOff(t *testing.T) {
	s := spectrum{df: 1}
	for f := range 200 {
		s.signal, s.noise = append(s.signal, 1), append(s.noise, float64(f-20)/100)
	}
	w := window{trials: []spectrum{s}, dominant: 20, reach: 150}
	for zeta, want := range map[float64]float64{0.1: 40, 0.25: 70, 5: 150} {
		if got := w.cutOff(0, zeta); math.Abs(got-want) > 1 {
			t.Errorf("zeta %g: cut-off %g Hz, want %g", zeta, got, want)
		}
	}
}

// Panels that a perfect inverse filter has made differ only in the loss that is left.
func TestPanels(t *testing.T) {
	o := options(Flat)
	o.QMin, o.NQ = 40, 6
	var losses []float64
	for seed := range synthetic.Seed(6) {
		var panels []Section
		for _, invQ := range o.Trials() {
			left := make([]float64, ns)
			for i := range left {
				// No loss may be negative. A share common to all times is the source's.
				left[i] = 0.025 + float64(i)*dt*(1/80.-invQ)
			}
			panels = append(panels, sectionOf(beds(seed, left, 0)))
		}
		losses = append(losses, loss(Panels(panels, 1e-20, o)))
	}
	if got := 1.6 / stat.Mean(losses, nil); got < 70 || got > 92 {
		t.Errorf("Q is %.0f, want 80", got)
	}
}

func TestAwkwardSections(t *testing.T) {
	good := beds(5, synthetic.TStar(ns, dt, []float64{0}, []float64{60}), 0.2)
	scaled := func(by, plus float32) (traces [][]float32) {
		for _, data := range good {
			data = slices.Clone(data)
			for i := range data {
				data[i] = by*data[i] + plus
			}
			traces = append(traces, data)
		}
		return traces
	}
	for _, rule := range []Rule{Flat, Bandwidth} {
		want := loss(Stack(sectionOf(good), options(rule)))
		for _, by := range []float32{1e-30, 1e30} {
			if got := loss(Stack(sectionOf(scaled(by, 0)), options(rule))); !(math.Abs(got/want-1) < 1e-3) {
				t.Errorf("%s: t* is %g at amplitude %g, and %g at 1", rule, got, by, want)
			}
		}
		for name, c := range map[string]struct {
			traces [][]float32
			want   table.Status
		}{"dead": {scaled(0, 0), table.Dead}, "constant": {scaled(0, 3), table.Noise}, "one sample": {[][]float32{{1}}, table.Noise}} {
			if rows := Stack(sectionOf(c.traces), options(rule)).Rows; len(rows) != 1 || rows[0].Status != c.want {
				t.Errorf("%s, %s: got %v", rule, name, rows)
			}
		}
	}
	if r := Stack(sectionOf(good[:1]), options(Flat)); !r.Unrelated || !(loss(r) > 0) {
		t.Errorf("one trace: got %+v", r.Rows)
	}
}

func BenchmarkStack(b *testing.B) {
	section := sectionOf(beds(1, synthetic.TStar(ns, dt, []float64{0}, []float64{60}), 0.2))
	for b.Loop() {
		Stack(section, options(Flat))
	}
}
