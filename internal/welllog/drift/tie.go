package drift

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"suq/internal/dsp"
	"suq/internal/synthetic"
	"suq/internal/welllog"
)

// The trial values of 1/Q. Negative ones squeeze the synthetic, as a sonic that reads
// too slow demands; without them such a well would seem to have a high Q.
const leastTrial, mostTrial, trialStep = -0.03, 0.12, 0.001

// MaxWavelet limits the samples in a tie's wavelet.
const MaxWavelet = 401

// A Tie compares a well's synthetic with the trace recorded there.
type Tie struct {
	Well *welllog.Well
	Dispersion
	Sampling
	Trace  []float32
	Length float64 // of the wavelet, s
}

// Tied is the best tie in one layer.
type Tied struct {
	First               int       // the window's first sample in the trace
	Synthetic, Lossless []float64 // over the window: at the best Q, and with no attenuation
	Correlation, Chance float64   // with the trace, and what an unrelated log beats in one trial of 1,000
}

// Layer sets the layer's 1/Q to that which ties best, unless no tie is better than
// chance. If the trace and the log share too short a window, it leaves the layer alone.
//
// Q stretches the synthetic and dulls it with time. The wavelet is unknown, so each trial
// gets its own by least squares, which absorbs a shift and the loss above the layer.
func (t Tie) Layer(l *Layer) Tied {
	s, ok := t.newSearch(l.Span)
	if !ok {
		return Tied{}
	}
	misfits := make([]float64, int((mostTrial-leastTrial)/trialStep)+1)
	trial := func(i int) float64 { return leastTrial + trialStep*float64(i) }
	for i := range misfits {
		misfits[i] = s.misfit(trial(i))
	}
	at := floats.MinIdx(misfits)
	best := trial(at)
	if at > 0 && at < len(misfits)-1 {
		best += trialStep * (misfits[at-1] - misfits[at+1]) / max(2*(misfits[at-1]-2*misfits[at]+misfits[at+1]), 1e-30)
	}
	tied := Tied{First: s.first, Synthetic: s.synthetic(best), Lossless: s.synthetic(0)}
	residual := floats.SubTo(make([]float64, len(s.window)), s.window, tied.Synthetic)
	least := max(floats.Dot(residual, residual), 1e-12)
	tied.Correlation = math.Sqrt(max(0, 1-least))

	// The wavelet uses up its share of the independent samples, and Q and the gain two more.
	share := float64(2*s.reach+1) / float64(len(s.window))
	n := independent(s.window)
	tied.Chance = math.Sqrt(distuv.Beta{Alpha: (n*share + 2) / 2, Beta: max(n*(1-share)-2, 1) / 2}.Quantile(0.999))
	l.Sonic = t.Well.SonicTime(s.part)
	if tied.Correlation > tied.Chance {
		// The interval holds every trial that a likelihood-ratio test at 95 % lets pass.
		limit := least * math.Exp(3.84/max(min(n, independent(residual))*(1-share)-2, 1))
		reach := trialStep / 2
		for i, misfit := range misfits {
			if misfit <= limit {
				reach = max(reach, math.Abs(trial(i)-best)+trialStep/2)
			}
		}
		l.InvQ, l.SD, l.Drift = best, reach/1.96, t.Drift(l.Sonic, best)
	}
	for _, x := range [][]float64{tied.Synthetic, tied.Lossless} {
		floats.Scale(s.norm, x)
	}
	return tied
}

// A search holds what the trials in one layer share.
type search struct {
	Tie
	part       welllog.Span
	interfaces []welllog.Interface
	first      int       // the window's first sample in the trace
	window     []float64 // divided by norm, to unit energy
	norm       float64
	reach      int // samples of the wavelet on each side of zero
	recorder   *synthetic.Recorder
}

func (t Tie) newSearch(layer welllog.Span) (*search, bool) {
	const around = 300 // m of log beyond the layer, whose reflections reach into it
	w := t.Well
	part, stretch := Longest(w, layer)
	if part.Empty() {
		return nil, false
	}
	logged := stretch.Overlap(welllog.Span{Top: part.Top - around, Base: part.Base + around})
	sample := func(time float64) int { return int(min(max((time-t.T0)/t.Dt, 0), float64(t.NS))) }
	from := sample(max(2*w.Time(part.Top), 2*w.Time(logged.Top)+t.Length/4))
	to := sample(min(2*w.Time(part.Base), 2*w.Time(logged.Base)-t.Length/4))
	for from < to && t.Trace[from] == 0 {
		from++
	}
	for from < to && t.Trace[to-1] == 0 {
		to--
	}
	s := &search{Tie: t, part: part, interfaces: w.Interfaces(logged), first: from, reach: int(t.Length / t.Dt / 2)}
	if to-from < 2*(2*s.reach+1) {
		return nil, false
	}
	s.window = dsp.Convert(s.window, t.Trace[from:to])
	s.norm = floats.Norm(s.window, 2)
	floats.Scale(1/s.norm, s.window)
	if duration(s.window) < 2*s.reach { // the wavelet alone would fit one burst
		return nil, false
	}
	s.recorder = synthetic.NewRecorder(len(s.window)+2*s.reach, t.Dt, synthetic.Spike())
	s.recorder.FRef = t.FSeis
	return s, true
}

func (s *search) misfit(invQ float64) float64 {
	return math.Pow(floats.Distance(s.window, s.synthetic(invQ), 2), 2)
}

// synthetic returns the best likeness of the window that a trial 1/Q allows.
func (s *search) synthetic(invQ float64) []float64 {
	w := s.Well
	grid := Sampling{s.time(s.first - s.reach), s.Dt, len(s.window) + 2*s.reach}
	middle, half := w.Time(s.part.Top)+w.Time(s.part.Base), w.SonicTime(s.part)/2
	reflectivity := grid.place(s.interfaces, func(depth float64) float64 {
		sonic := w.Sonic(depth) - w.Sonic(s.part.Top) - half
		return middle + 2*(sonic+s.Drift(sonic, invQ))
	})
	tstar := make([]float64, grid.NS)
	for i := range tstar {
		tstar[i] = max(invQ, 0) * float64(i) * s.Dt
	}
	earth := dsp.Convert([]float64(nil), s.recorder.Convolve(reflectivity, tstar))
	fitted := shaped(earth, s.window)
	for range 2 { // the processor's gain is unknown
		growth := growthRate(fitted, s.window)
		for i := range earth {
			earth[i] *= math.Exp(growth * (float64(i-s.reach)/float64(len(s.window)) - 0.5))
		}
		fitted = shaped(earth, s.window)
	}
	return fitted
}

// duration is the number of samples that hold the middle 90 % of x's unit energy.
func duration(x []float64) (n int) {
	sum := 0.0
	for _, v := range x {
		if sum += v * v; sum > 0.05 && sum < 0.95 {
			n++
		}
	}
	return n
}

// independent is the number of independent samples in x, from its autocorrelation.
func independent(x []float64) float64 {
	sum, energy := 1.0, floats.Dot(x, x)
	for lag := 1; lag < len(x)/8 && energy > 0; lag++ {
		r := floats.Dot(x[lag:], x[:len(x)-lag]) / energy
		sum += 2 * r * r
	}
	return float64(len(x)) / sum
}
