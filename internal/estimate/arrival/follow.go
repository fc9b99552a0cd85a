package arrival

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

// Pick is an event on one trace.
type Pick struct {
	Time     float64 // s
	Sign     float64 // -1 where the polarity is reversed
	Likeness float64 // correlation with the event on the traces before, 0 to 1
}

// Found reports whether the trace shows the event.
func (p Pick) Found() bool { return p.Likeness >= leastLikeness }

const (
	// leastLikeness is above what noise reaches over the few cycles compared.
	leastLikeness = 0.6
	// The pilot spans these periods before and after the pick.
	pilotLead, pilotTail = 1.0, 1.5
	shortestPilot        = 20   // samples; fewer would match noise
	longestPeriod        = 2000 // samples; anything slower is drift
	// searchReach, in periods, keeps the search from skipping a cycle.
	searchReach = 0.4
	// memory is the share of the pilot and of the drift that outlives each trace.
	memory = 0.75
	// founders is how many of the first traces compete to be the first pilot.
	founders = 7
)

// Follow picks one event from trace to trace, by correlation with a running
// average of it. The guide gives its rough time on each trace, or NaN to skip the
// trace; the picks may drift from the guide slowly. Period is in seconds.
func Follow(traces []Trace, guide []float64, period float64) []Pick {
	picks := make([]Pick, len(traces))
	dt := traces[0].Dt
	if period > longestPeriod*dt {
		return picks
	}
	f := follower{
		lead:  pilotLead * period,
		n:     max(int((pilotLead+pilotTail)*period/dt)+1, shortestPilot),
		reach: int(math.Ceil(searchReach * period / dt)),
	}
	pilot := f.firstPilot(traces, guide)
	drift := 0.0
	for j, t := range traces {
		if pilot == nil || math.IsNaN(guide[j]) {
			continue
		}
		picks[j] = f.match(t, guide[j]+drift, pilot)
		if p := picks[j]; p.Found() {
			drift = memory*drift + (1-memory)*(p.Time-guide[j])
			floats.Scale(memory, pilot)
			floats.AddScaled(pilot, (1-memory)*p.Sign, f.window(t, p.Time))
			normalise(pilot)
		}
	}
	return picks
}

type follower struct {
	lead     float64 // s
	n, reach int     // samples in the pilot, and on each side of the search
}

func (f follower) window(t Trace, time float64) []float64 {
	return normalise(t.Resample(time-f.lead, f.n))
}

// firstPilot is the window, among the first few, that is most like the others, so
// that a bad first trace does not lead the search astray.
func (f follower) firstPilot(traces []Trace, guide []float64) []float64 {
	var first []int
	for j := 0; j < len(traces) && len(first) < founders; j++ {
		if !math.IsNaN(guide[j]) {
			first = append(first, j)
		}
	}
	var pilot []float64
	best := 0.0
	for _, j := range first {
		candidate, score := f.window(traces[j], guide[j]), 0.0
		for _, k := range first {
			score += f.match(traces[k], guide[k], candidate).Likeness
		}
		if score > best {
			pilot, best = candidate, score
		}
	}
	return pilot
}

// match finds the pilot, which has unit energy, near a time.
func (f follower) match(t Trace, near float64, pilot []float64) Pick {
	first := t.Index(near-f.lead) - f.reach - 1
	x := t.Cut(first, f.n+2*f.reach+2)
	correlation := make([]float64, 2*f.reach+3)
	lag := f.reach + 1
	for i := range correlation {
		correlation[i] = floats.Dot(x[i:i+f.n], pilot)
	}
	for i := 1; i < len(correlation)-1; i++ {
		if math.Abs(correlation[i]) > math.Abs(correlation[lag]) {
			lag = i
		}
	}
	before, peak, after := correlation[lag-1], correlation[lag], correlation[lag+1]
	if peak == 0 {
		return Pick{Time: near, Sign: 1}
	}
	pick := Pick{Time: t.Time(first+lag) + f.lead, Sign: math.Copysign(1, peak)}
	if bend := 2*peak - before - after; bend*peak > 0 {
		pick.Time += t.Dt * min(max((after-before)/(2*bend), -1), 1)
	}
	pick.Likeness = math.Abs(floats.Dot(f.window(t, pick.Time), pilot))
	return pick
}

// normalise scales x to unit energy, unless it is all zeros.
func normalise(x []float64) []float64 {
	if norm := floats.Norm(x, 2); norm > 0 {
		floats.Scale(1/norm, x)
	}
	return x
}

// medianOf returns the median of x without reordering it.
func medianOf(x []float64) float64 { return dsp.Median(append([]float64(nil), x...)) }
