package arrival

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
	"suq/internal/table"
)

// Level is one trace of a VSP.
type Level struct {
	Trace
	Depth  float64 // of the receiver, m
	Offset float64 // horizontal distance to the source, m
	Pick   float64 // rough time of the arrival, s; see [Rough]
}

// VSP describes the estimate of Q from the direct arrivals in a well.
type VSP struct {
	Options
	Source float64   // the source's depth, m
	Tops   []float64 // of the layers, m, shallow first; nil asks for a smooth profile
	Median int       // levels in the median filter that removes upgoing waves; 0 is none
	Ends   int       // if not 0, compare only so many receivers at each end of a layer
}

// vspPeriods is the default length of the window.
const vspPeriods = 5

// Rough sets each live level's Pick to its first arrival, or to its strongest.
func Rough(levels []Level, strongest bool) {
	for j, signal := range Analyse(tracesOf(levels)) {
		if signal != nil {
			levels[j].Pick = levels[j].Time(firstPeak(signal, strongest))
		}
	}
}

// UpsideDown reports whether the picks get earlier with depth, or no level lies below the source.
func UpsideDown(levels []Level, source float64) bool {
	if _, deepest := depthRange(levels); deepest <= source {
		return true
	}
	var depths, picks []float64
	for _, j := range byDepth(levels) {
		l := levels[j]
		depths, picks = append(depths, l.Depth), append(picks, l.Pick)
	}
	return medianSlope(depths, picks) < 0
}

func tracesOf(levels []Level) []Trace {
	traces := make([]Trace, len(levels))
	for j, l := range levels {
		traces[j] = l.Trace
	}
	return traces
}

// byDepth lists the live levels, shallow first.
func byDepth(levels []Level) []int {
	var order []int
	for j, l := range levels {
		if l.Live() {
			order = append(order, j)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(levels[a].Depth, levels[b].Depth) })
	return order
}

// Estimate returns a row for each layer, or for each cell of a smooth profile. Its
// extra column tstar is the one-way loss from the first row's top down to its base.
func (v VSP) Estimate(levels []Level) (Result, error) {
	if err := v.check(levels); err != nil {
		return Result{}, err
	}
	order := slices.DeleteFunc(byDepth(levels), func(j int) bool { return !v.covers(levels[j].Depth) })
	if len(order) == 0 {
		return v.failed(levels, table.Dead), nil
	}
	traces := tracesOf(levels)
	arrivals, period := v.pick(levels, order)
	if len(arrivals) < 2 || levels[arrivals[0].Trace].Depth == levels[arrivals[len(arrivals)-1].Trace].Depth {
		return v.failed(levels, table.Noise), nil
	}
	w := v.window(period, vspPeriods)
	if v.Median > 1 {
		traces = removeUpgoing(traces, arrivals, w, v.Median)
	}
	m := measure(traces, arrivals, w, v.Options)
	if m == nil {
		return v.failed(levels, table.Noise), nil
	}
	well := &well{VSP: v, levels: levels, traces: traces, window: w, measurement: m}
	if !well.estimate(period) {
		return v.failed(levels, table.Noise), nil
	}
	well.Result.Window = w.lead + w.tail
	return well.Result, nil
}

// covers reports whether a receiver lies below the source and inside the layers.
func (v VSP) covers(depth float64) bool {
	return depth > v.Source && (v.Tops == nil || depth >= v.Tops[0])
}

func (v VSP) check(levels []Level) error {
	shallowest, deepest := depthRange(levels)
	if shallowest == deepest {
		return fmt.Errorf("every receiver is at a depth of %g m, and Q needs two depths or more", deepest)
	}
	if deepest <= v.Source {
		return errors.New("no receiver lies below the source")
	}
	for k, top := range v.Tops {
		base := math.Inf(1)
		if k+1 < len(v.Tops) {
			base = v.Tops[k+1]
		}
		if !slices.ContainsFunc(levels, func(l Level) bool { return l.Depth > max(top, shallowest) && l.Depth <= base }) {
			return fmt.Errorf("the layer whose top is at %g m has no receivers to measure it; they lie from %g to %g m", top, shallowest, deepest)
		}
	}
	return nil
}

func depthRange(levels []Level) (shallowest, deepest float64) {
	shallowest, deepest = math.Inf(1), math.Inf(-1)
	for _, l := range levels {
		shallowest, deepest = min(shallowest, l.Depth), max(deepest, l.Depth)
	}
	return shallowest, deepest
}

// failed returns rows that hold no estimate.
func (v VSP) failed(levels []Level, status table.Status) Result {
	shallowest, deepest := depthRange(levels)
	if v.Tops == nil {
		v.Tops = []float64{shallowest}
	}
	return Result{Rows: depthRows(append(slices.Clone(v.Tops), deepest), status)}
}

func depthRows(edges []float64, status table.Status) []table.Row {
	rows := make([]table.Row, len(edges)-1)
	for k := range rows {
		rows[k] = table.NewRow()
		rows[k].Z1, rows[k].Z2, rows[k].Status = edges[k], edges[k+1], status
	}
	return rows
}

// pick follows the arrival down the levels in order, and returns its period in
// seconds near the bottom, where it is longest.
func (v VSP) pick(levels []Level, order []int) (arrivals []Arrival, period float64) {
	const leastInLine = 0.3 // share of the rough picks; with fewer, they are noise
	traces, depths := make([]Trace, len(order)), make([]float64, len(order))
	guide, periods := make([]float64, len(order)), make([]float64, len(order))
	for i, j := range order {
		traces[i], depths[i] = levels[j].Trace, levels[j].Depth
		guide[i], periods[i] = traces[i].Crest(levels[j].Pick)
	}
	typical := dsp.Median(periods)
	mended, inLine := mend(depths, guide, typical/2)
	if float64(inLine) < leastInLine*float64(len(order)) {
		return nil, 0
	}
	for i, p := range Follow(traces, mended, typical) {
		if p.Found() {
			arrivals = append(arrivals, Arrival{Trace: order[i], Time: p.Time, sign: p.Sign})
		}
	}
	return arrivals, dsp.Quantile(periods, 0.8)
}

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
	for j := range w.Arrivals {
		w.Arrivals[j].Time = times[j].Time
	}
	if w.Ends > 0 {
		w.compareEnds()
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
	return slices.DeleteFunc(slices.Clone(w.arrivals), func(a Arrival) bool {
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
	times := slices.Clone(w.arrivals)
	for j := range times {
		times[j].Time -= delay + lag(period, dt)*(w.Arrivals[j].Fitted-loss)
	}
	return times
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
