package arrival

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"suq/internal/attenuation"
	"suq/internal/table"
)

// well is a VSP whose arrivals have been measured.
type well struct {
	VSP
	*measurement
	Result
	levels []Level
	traces []Trace
	window window
	cells  *cells
	edges  []float64 // of the rows, m
}

// estimate fills the result, and reports whether it could.
func (w *well) estimate(period float64) bool {
	const pickError = 0.02 // periods
	var depths []float64
	for _, a := range w.arrivals {
		depths = append(depths, w.levels[a.Trace].Depth)
	}
	if depths[0] == depths[len(depths)-1] {
		return false
	}
	w.cells = newCells(w.Source, depths, w.Tops)
	_, deepest := depthRange(w.levels)
	switch {
	case w.Tops != nil:
		w.edges = append(slices.Clone(w.Tops), deepest)
	case w.Ends > 0:
		w.edges = []float64{depths[0], depths[len(depths)-1]}
	default:
		w.edges = w.cells.edges[1:]
	}
	// The picks give a first Q, and that tells how far dispersion has made them lag.
	if !w.cells.fit(w.levels, w.arrivals, pickError*period) || !w.fitLosses() {
		return false
	}
	times := w.travelTimes(period)
	if !w.cells.fit(w.levels, times, pickError*period) || !w.fitLosses() {
		return false
	}
	if w.Ends > 0 || w.Evidence {
		w.compareEnds()
	}
	for j := range w.Arrivals {
		w.Arrivals[j].Time = times[j].Time
	}
	w.accumulate()
	return true
}

// path returns the time that an arrival spends in each row. What lies above the
// first row counts with it.
func (w *well) path(a Arrival) []float64 {
	times := make([]float64, len(w.edges)-1)
	for k, time := range w.cells.path(w.levels[a.Trace].Depth, w.levels[a.Trace].Offset) {
		middle := (w.cells.edges[k] + w.cells.edges[k+1]) / 2
		times[min(max(sort.SearchFloat64s(w.edges, middle)-1, 0), len(times)-1)] += time
	}
	return times
}

func (w *well) fitLosses() bool {
	const roughest = 0.03 // the largest usual step in 1/Q from one cell to the next
	layers := len(w.edges) - 1
	r := w.regression(w.path, layers, 0)
	var s *solution
	if w.Tops == nil {
		s = r.solveSmooth(layers, roughest)
	} else {
		s = r.solve()
	}
	if s == nil {
		return false
	}
	w.Rows, w.Arrivals = depthRows(w.edges, table.Noise), w.explain(r, s, layers)
	for k := range w.Rows {
		row := &w.Rows[k]
		row.T1, row.T2 = 2*w.cells.time(row.Z1), 2*w.cells.time(row.Z2)
		if w.Tops == nil || len(w.within(*row)) > 0 {
			w.fill(row, s, k)
		}
	}
	return true
}

// within lists the measured arrivals from a row's top to its base.
func (w *well) within(row table.Row) []Arrival {
	return slices.DeleteFunc(slices.Clone(w.Arrivals), func(a Arrival) bool {
		return w.levels[a.Trace].Depth < row.Z1 || w.levels[a.Trace].Depth > row.Z2
	})
}

// travelTimes returns the arrivals with the times at which the Nyquist frequency
// arrives, as every program counts them. A pick marks the body of the wavelet, which
// follows the shot by the source's own delay and falls further behind with each loss.
func (w *well) travelTimes(period float64) []Arrival {
	const stacked = 5
	dt := w.traces[0].Dt
	top := w.arrivals[:min(stacked, len(w.arrivals))]
	stack, loss := make([]float64, w.window.samples(dt)), 0.0
	for j, a := range top {
		floats.AddScaled(stack, a.sign, normalise(w.traces[a.Trace].Resample(a.Time-w.window.lead, len(stack))))
		loss += w.Arrivals[j].Fitted / float64(len(top))
	}
	delay := w.window.lead - origin(stack, dt, max(loss, 0))
	lag := -attenuation.Dispersion(1/period, 0.5/dt) * period / (2 * math.Pi) // for each second of t*
	times := slices.Clone(w.arrivals)
	for j := range times {
		times[j].Time -= delay + lag*(w.Arrivals[j].Fitted-loss)
	}
	return times
}

// compareEnds takes the spectral ratio between the shallowest and deepest receivers of
// each row: as its evidence, and with Ends as its estimate.
func (w *well) compareEnds() {
	w.Fits = make([]table.Fit, len(w.Rows))
	for k := range w.Rows {
		row := &w.Rows[k]
		if w.Ends > 0 {
			row.InvQ, row.InvQSD, row.FMin, row.FMax, row.Status = math.NaN(), math.NaN(), math.NaN(), math.NaN(), table.Noise
		}
		upper, lower := ends(w.within(*row), cmp.Or(w.Ends, shown))
		if upper == nil {
			continue
		}
		r := newRatio(w.traces, w.window, w.Options, upper, lower)
		r.upper.time, r.lower.time = w.meanTime(upper), w.meanTime(lower)
		if w.Ends > 0 {
			r.estimate(row, max(1/w.window.length(), w.Smooth))
		}
		w.Fits[k] = r.evidence(*row)
	}
}

// meanTime is that along the arrivals' rays.
func (w *well) meanTime(arrivals []Arrival) (mean float64) {
	for _, a := range arrivals {
		mean += floats.Sum(w.path(a)) / float64(len(arrivals))
	}
	return mean
}

// accumulate sums the loss down the rows, as far as they hold estimates.
func (w *well) accumulate() {
	var loss float64
	for k := range w.Rows {
		row := &w.Rows[k]
		loss += row.InvQ * (row.T2 - row.T1) / 2
		row.Extra = map[string]float64{"tstar": loss}
	}
}
