package scan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/attenuation"
	"suq/internal/estimate"
	"suq/internal/table"
)

// A Rule says which trial is best.
type Rule string

// The rules.
const (
	Flat      Rule = "flat"      // the spectrum most like the shallower ones
	Bandwidth Rule = "bandwidth" // the widest spectrum at a set level of noise
)

// Options describe a scan. The ranges of effective and interval Q must overlap.
type Options struct {
	Rule             Rule
	QMin, QMax       float64 // the least and greatest trial; QMax may be infinite
	NQ               int     // the number of trials, 3 or more
	QIntMin, QIntMax float64 // the limits on interval Q
	Zeta             float64 // the ratio of noise to signal at the cut-off
	Smooth           float64 // the weight of smoothness down a place; 1 is usual

	Window     float64   // length in s; 0 finds it from the dominant frequency
	Times      []float64 // the windows' centres, ascending; nil for regular steps
	TMin, TMax float64   // the span of the regular windows; TMax may be infinite
	FMin, FMax float64   // the band that is measured; FMax may be infinite
}

// Trials returns the trial values of effective 1/Q, ascending at equal steps.
func (o Options) Trials() []float64 {
	return floats.Span(make([]float64, o.NQ), 1/o.QMax, 1/o.QMin)
}

// A Section is the traces around a place, in their order along the line.
type Section struct{ estimate.Ensemble }

// Add puts a trace at the end of the section, which keeps its samples.
func (s *Section) Add(data []float32, t0 float64) {
	s.Traces = append(s.Traces, estimate.NewTrace(data, t0))
}

// Samples returns a copy of the samples of each trace.
func (s Section) Samples() (all [][]float32) {
	for _, t := range s.Traces {
		all = append(all, slices.Clone(t.Data))
	}
	return all
}

// Scores are one window's results, a value for each trial.
type Scores struct {
	estimate.Window
	Score        []float64 // higher is better
	CutOff       []float64 // Hz
	Pick, PickSD float64   // effective 1/Q
}

// Result is the scan of one place.
type Result struct {
	Rows    []table.Row // shallow first, with the place left open
	Windows []Scores    // those that had a usable band

	// Beyond reports that the data ask for a lower Q than the least trial.
	Beyond bool
	// Unrelated reports that neighbouring traces were too few or too unlike to
	// part signal from noise, so that the floor of the spectrum stood for the noise.
	Unrelated bool
}

// Stack scans stacked traces.
func Stack(s Section, o Options) Result {
	windows, split := o.measure(s)
	trials := o.Trials()
	for _, w := range windows {
		w.blur = w.df * w.df / 3 // of Hann's taper
		for _, invQ := range trials {
			w.trials = append(w.trials, w.compensated(invQ*w.time))
		}
	}
	return o.pick(s, windows, split)
}

// Panels scans sections that have been compensated, each by its value of o.Trials,
// with a gain held by the stabiliser.
func Panels(panels []Section, held attenuation.Stabiliser, o Options) Result {
	windows, split := o.measure(panels[0])
	trials := o.Trials()
	for _, w := range windows {
		for k, invQ := range trials {
			w.trials = append(w.trials, split.again(panels[k], w).unstabilised(invQ*w.time, held))
		}
	}
	return o.pick(panels[0], windows, split)
}

// A window is what is known of one time-space window.
type window struct {
	estimate.Window
	spectrum           // before compensation
	time     float64   // the centre of its energy, s
	energy   float64   // mean square under the taper
	power    []float64 // of signal and noise together
	shifts   []float64 // for each live trace, the delay along the dip, in samples
	usable   []float64 // the trust in each frequency; 0 outside the usable band
	weight   []float64 // the same, for those that are matched
	dominant int       // the bin of the strongest usable signal
	floor    int       // the bin at which coherent noise takes over
	reach    float64   // the frequency at which the last signal ends, Hz
	trials   []spectrum
	blur     float64 // the variance, in Hz^2, of a taper that came before compensation

	score    []float64
	best, sd float64 // the rule's own choice of effective 1/Q
}

// measure returns the windows that have a usable band.
func (o Options) measure(s Section) ([]*window, *separator) {
	spans := o.windows(s)
	if len(spans) == 0 {
		return nil, nil
	}
	split := newSeparator(spans[0].Samples(s.Dt), s.Dt)
	var usable []*window
	for _, w := range split.all(s, spans) {
		if w.findBand(o.FMin, o.FMax, split.leastRatio()) {
			usable = append(usable, w)
		}
	}
	return usable, split
}

func (o Options) pick(s Section, windows []*window, split *separator) Result {
	matched, chosen := o.pickFlat(windows) // which also finds where coherent noise begins
	if o.Rule == Bandwidth {
		matched, chosen = o.pickBandwidth(windows)
	}
	windows = matched
	result := Result{Unrelated: split != nil && split.unrelated}
	top := 0.0
	if chosen != nil {
		result.Beyond = chosen.beyond
		for j, w := range windows {
			result.Rows = append(result.Rows, o.row(top, w, chosen, j))
			result.Windows = append(result.Windows, o.scores(w, chosen, j))
			top = w.Centre()
		}
	}
	if rest, ok := unmeasured(s, top, result.Windows); ok {
		result.Rows = append(result.Rows, rest)
	}
	return result
}

// row describes the interval from top down to the centre of window j.
func (o Options) row(top float64, w *window, chosen *picks, j int) table.Row {
	row := table.NewRow()
	row.T1, row.T2 = top, w.Centre()
	row.Estimate(chosen.invQ[j], chosen.invQSD[j])
	row.QEff = row.T2 / chosen.tstar[j]
	row.FMin = float64(w.first()) * w.df
	row.FMax = w.cutOffAt(o.Trials(), 1/row.QEff, o.Zeta)
	return row
}

func (o Options) scores(w *window, chosen *picks, j int) Scores {
	s := Scores{Window: w.Window, Score: w.score}
	s.Pick, s.PickSD = chosen.tstar[j]/w.Centre(), chosen.tstarSD[j]/w.Centre()
	for k := range w.trials {
		s.CutOff = append(s.CutOff, w.cutOff(k, o.Zeta))
	}
	return s
}

// unmeasured returns the row for what lies below the last pick, at top, if there
// is no pick or if room for another window is left.
func unmeasured(s Section, top float64, picked []Scores) (table.Row, bool) {
	live := s.liveSpan()
	row := table.NewRow()
	row.T1, row.T2, row.Status = top, s.end(), table.Noise
	if math.IsInf(live.Start, 1) {
		row.Status = table.Dead
	}
	if len(picked) == 0 {
		return row, true
	}
	last := picked[len(picked)-1]
	return row, live.End-last.End > last.End-last.Start
}
