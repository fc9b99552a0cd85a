package welllog

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
)

// A Well is a log with the times of its depths.
type Well struct {
	*Log
	Levels       []Level // the check shots that can be compared with the sonic, shallow first
	Deviated     bool    // whether vertical depth is known apart from the log's own
	Unsurveyed   bool    // it is not, though the check shots are in vertical depth
	Second, Ways float64 // how the check shots' times were read; zero if there are none

	sonic Series // the integral of slowness over vertical depth
	shots Series // time against depth, at every check shot
	drift Series // time less sonic time, at the levels
}

// A Level is a check shot beside the sonic.
type Level struct {
	Depth       float64 // m
	Time, Sonic float64 // one-way, s; the sonic's counts from the top of the log
	Stretch     int     // index in Stretches
}

// Drift is by how much the check shot is later than the sonic, apart from a constant
// in each stretch.
func (l Level) Drift() float64 { return l.Time - l.Sonic }

func newWell(log *Log, path *Path) *Well {
	z, slowness := log.Slowness.X, log.Slowness.Y
	w := &Well{Log: log, Deviated: path != nil || log.axis != alongHole, sonic: Series{z, make([]float64, len(z))}}
	if path != nil {
		z = mapped(z, path.down)
	}
	for i := 1; i < len(z); i++ {
		w.sonic.Y[i] = w.sonic.Y[i-1] + (z[i]-z[i-1])*(slowness[i]+slowness[i-1])/2
	}
	return w
}

// Unshot returns a well that has no check shots, but a known drift from the top of
// the log to its base. The top lies at the given one-way time, or if that is NaN, at
// the time that the log's first 50 m give when they are continued up to zero depth.
func Unshot(log *Log, top, drift float64, c Choices) (*Well, error) {
	path := cmp.Or(c.Deviation, log.path)
	if log.axis != alongHole {
		path = nil
	}
	if path != nil {
		if err := path.check(); err != nil {
			return nil, err
		}
	}
	w, all := newWell(log, path), log.Span()
	if tlog := w.SonicTime(all); !(math.Abs(drift) < tlog) {
		return nil, fmt.Errorf("a drift of %g s is as long as the sonic's whole time, %.3g s", drift, tlog)
	}
	if math.IsNaN(top) {
		first := all.Overlap(Span{all.Top, all.Top + 50})
		top = max(all.Top, 0) * w.SonicTime(first) / (first.Base - first.Top)
	}
	var depth, time []float64
	for _, s := range log.Stretches {
		for _, z := range []float64{s.Top, s.Base} {
			sonic := w.Sonic(z)
			depth, time = append(depth, z), append(time, top+sonic*(1+drift/w.SonicTime(all)))
		}
	}
	w.setLevels(depth, time)
	return w, nil
}

// setLevels keeps, as Levels, the check shots in stretches that hold two depths or more.
func (w *Well) setLevels(depth, time []float64) {
	byStretch := make([][]Level, len(w.Stretches))
	for i, z := range depth {
		if k := w.stretchAt(z); k >= 0 && isValue(time[i]) {
			byStretch[k] = append(byStretch[k], Level{z, time[i], w.Sonic(z), k})
		}
	}
	w.Levels = nil
	var at, drift []float64
	for _, levels := range byStretch {
		slices.SortStableFunc(levels, func(a, b Level) int { return cmp.Compare(a.Depth, b.Depth) })
		if len(levels) > 1 && levels[0].Depth < levels[len(levels)-1].Depth {
			w.Levels = append(w.Levels, levels...)
		}
		for _, l := range levels {
			at, drift = append(at, l.Depth), append(drift, l.Drift())
		}
	}
	w.shots, w.drift = newSeries(depth, time), newSeries(at, drift)
}

// stretchAt returns the index of the stretch that holds a depth, or -1.
func (w *Well) stretchAt(depth float64) int {
	const rounding = 1e-3 // m, as between files in feet and in metres
	k := sort.Search(len(w.Stretches), func(k int) bool { return w.Stretches[k].Base+rounding >= depth })
	if k == len(w.Stretches) || depth < w.Stretches[k].Top-rounding {
		return -1
	}
	return k
}

// Intervals yields each level with the next in its stretch.
func (w *Well) Intervals(yield func(above, below Level) bool) {
	for i := 1; i < len(w.Levels); i++ {
		if w.Levels[i-1].Stretch == w.Levels[i].Stretch && !yield(w.Levels[i-1], w.Levels[i]) {
			return
		}
	}
}

// Shot is the span from the first level to the last.
func (w *Well) Shot() Span { return Span{w.Levels[0].Depth, w.Levels[len(w.Levels)-1].Depth} }

// Sonic is the one-way time from the top of the log, at the sonic's frequency.
func (w *Well) Sonic(depth float64) float64 { return w.sonic.At(depth) }

// SonicTime is the one-way time across a span at the sonic's frequency, or zero if it is empty.
func (w *Well) SonicTime(s Span) float64 {
	if s.Empty() {
		return 0
	}
	return w.Sonic(s.Base) - w.Sonic(s.Top)
}

// Time is the one-way seismic time down to a depth. Beside the sonic, it is the
// sonic's time plus the drift between the levels; elsewhere, the check shots' own.
func (w *Well) Time(depth float64) float64 {
	if k := w.stretchAt(depth); k >= 0 {
		i, stretch := w.drift.segment(depth), w.Stretches[k]
		above, below := w.drift.X[i-1], w.drift.X[i]
		switch {
		case stretch.holds(above) && stretch.holds(below):
			return w.Sonic(depth) + w.drift.At(min(max(depth, above), below))
		case stretch.holds(above):
			return w.Sonic(depth) + w.drift.Y[i-1]
		case stretch.holds(below):
			return w.Sonic(depth) + w.drift.Y[i]
		}
	}
	if first := w.shots.X[0]; depth < first && first > 0 {
		return max(depth, 0) / first * w.shots.Y[0]
	}
	return w.shots.At(depth)
}

// VsOverVp is the ratio of P to S sonic time where a span has both, or NaN if that
// is less than a quarter of it.
func (w *Well) VsOverVp(s Span) float64 {
	var p, shear, all float64
	for i, z := range w.Slowness.X {
		if s.holds(z) {
			all += w.Slowness.Y[i]
			if x := w.shear.within(z, w.maxGap); isValue(x) {
				p, shear = p+w.Slowness.Y[i], shear+x
			}
		}
	}
	if p < all/4 {
		return math.NaN()
	}
	return p / shear
}

// An Interface is where impedance changes from one sample of the log to the next.
type Interface struct {
	Depth       float64 // m
	Coefficient float64 // positive where impedance grows downward
}

// Interfaces returns those in a span. There are none across a long gap, and where
// density is missing it is taken as unchanging.
func (w *Well) Interfaces(s Span) (all []Interface) {
	z, slowness := w.Slowness.X, w.Slowness.Y
	for i := 1; i < len(z); i++ {
		if z[i]-z[i-1] > w.maxGap || !s.holds(z[i-1]) || !s.holds(z[i]) {
			continue
		}
		ratio := slowness[i-1] / slowness[i]
		if denser := w.density.within(z[i], w.maxGap) / w.density.within(z[i-1], w.maxGap); isValue(denser) {
			ratio *= denser
		}
		all = append(all, Interface{(z[i-1] + z[i]) / 2, (ratio - 1) / (ratio + 1)})
	}
	return all
}
