package arrival

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"suq/internal/dsp"
	"suq/internal/imaging"
	"suq/internal/ray"
	"suq/internal/table"
)

// Gather describes the estimate of Q from the reflections in a CMP gather before
// moveout correction.
type Gather struct {
	Options
	Layers ray.Layers // in two-way time, with a reflection at the base of each
	Rays   Rays
}

const fewestPicks = 3 // that make an event

// Estimate returns a row for each layer. Offsets are in metres, of either sign.
func (g Gather) Estimate(traces []Trace, offsets []float64) (Result, error) {
	if base := g.Layers.Time(0); !slices.ContainsFunc(traces, func(t Trace) bool { return base < t.End() }) {
		return Result{}, fmt.Errorf("the reflection at %g s lies outside the traces, which end at %g s", base, traces[0].End())
	}
	if first := g.Layers[0].Time; !slices.ContainsFunc(traces, func(t Trace) bool { return first > t.T0 }) {
		return Result{}, fmt.Errorf("the reflection at %g s lies outside the traces, which start at %g s", first, traces[0].T0)
	}
	if g.Rays >= Redatum && len(traces) > imaging.MaxDatumTraces {
		return Result{}, fmt.Errorf("a gather has %d traces, and redatuming takes at most %d", len(traces), imaging.MaxDatumTraces)
	}
	s, order := newSpread(traces, offsets)
	if len(order) == 0 {
		return Result{Rows: g.rows(table.Dead)}, nil
	}
	result := Result{Rows: g.rows(table.Noise)}
	events := g.search(s)
	if corrected(events) {
		result.Warning = "the reflections are flat, as after moveout correction, which stretches their spectra; undo it first (sunmo invert=1)"
		return result, nil
	}
	picks, w := g.pick(s, events)
	result.Length = w.length()
	m := measure(s.traces, picks, w, g.Options)
	if m == nil {
		return result, nil
	}
	result.Arrivals = g.fit(result.Rows, m, g.paths(s, m.arrivals), s.offsets)
	if g.Evidence {
		result.Fits = g.evidence(s, w, result)
	}
	for i := range result.Arrivals {
		result.Arrivals[i].Trace = order[result.Arrivals[i].Trace]
	}
	return result, nil
}

// evidence compares the near arrivals from each layer's base with those from its top.
// The first layer has no top, and compares its far arrivals with its near ones.
func (g Gather) evidence(s *spread, w window, result Result) []table.Fit {
	fits := make([]table.Fit, len(result.Rows))
	var upper []Arrival
	for k, row := range result.Rows {
		near, far := ends(slices.DeleteFunc(slices.Clone(result.Arrivals), func(a Arrival) bool { return a.Event != k }), shown)
		if near == nil {
			continue
		}
		lower := near
		if upper == nil {
			upper, lower = near, far
		}
		fits[k], upper = newRatio(s.traces, w, g.Options, upper, lower).evidence(row), near
	}
	return fits
}

func (g Gather) rows(status table.Status) []table.Row {
	rows := make([]table.Row, len(g.Layers))
	for k := range rows {
		rows[k] = table.NewRow()
		rows[k].T1, rows[k].T2, rows[k].Status = g.Layers[:k].Time(0), g.Layers[:k+1].Time(0), status
	}
	return rows
}

// newSpread sorts the live traces by distance, and returns where each came from.
func newSpread(traces []Trace, offsets []float64) (s *spread, order []int) {
	for j, t := range traces {
		if t.Live() {
			order = append(order, j)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(math.Abs(offsets[a]), math.Abs(offsets[b])) })
	s = &spread{}
	for _, j := range order {
		s.traces, s.offsets = append(s.traces, traces[j]), append(s.offsets, math.Abs(offsets[j]))
		s.signals = append(s.signals, traces[j].Analyse())
	}
	return s, order
}

// search finds each layer's reflection, less than half way to its neighbours.
func (g Gather) search(s *spread) []event {
	events := make([]event, len(g.Layers))
	for k, l := range g.Layers {
		events[k] = s.search(g.Layers[:k+1], min(l.Time, g.Layers[min(k+1, len(events)-1)].Time)/2)
	}
	return events
}

// corrected reports whether the events stack far better flat than along any likely moveout.
func corrected(events []event) bool {
	const coherent = 0.25
	var flat, curved float64
	for _, e := range events {
		flat, curved = flat+e.flatness, curved+e.semblance
	}
	return flat > 2*curved && flat > coherent*float64(len(events))
}

// pick follows the events that are there, and keeps the picks whose windows are clear of the others.
func (g Gather) pick(s *spread, events []event) (picks []Arrival, w window) {
	const (
		longestPeriod     = 2.5    // times the usual one; beyond it lies ground roll, or another event's tail
		shortest, longest = 2.5, 4 // periods in the default window, which fits between the closest events
	)
	var periods []float64
	followed := make([][]Arrival, len(events))
	for k, e := range events {
		if followed[k] = s.follow(e, nil); followed[k] != nil {
			periods = append(periods, e.period)
		}
	}
	usual, period, closest, above := dsp.Quantile(periods, 0.3), 0.0, math.Inf(1), math.Inf(-1)
	for k, e := range events {
		if e.period > longestPeriod*usual {
			followed[k] = nil
		} else if followed[k] != nil {
			period, closest, above = max(period, e.period), min(closest, e.times[0]-above), e.times[0]
		}
	}
	w = g.window(period, min(max(closest/period-1, shortest), longest))
	for k, e := range events {
		if followed[k] == nil {
			continue
		}
		crossed := func(j int) bool {
			for other, o := range events {
				gap := o.times[j] - e.times[j]
				if other != k && followed[other] != nil && gap > -w.lead-o.period && gap < w.tail+o.period/2 {
					return true
				}
			}
			return false
		}
		for _, a := range s.follow(e, crossed) {
			a.Event = k
			picks = append(picks, a)
		}
	}
	return picks, w
}
