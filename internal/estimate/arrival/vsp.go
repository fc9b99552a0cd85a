package arrival

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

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

// ErrUpsideDown reports depths that the arrivals contradict.
var ErrUpsideDown = errors.New("the arrivals get earlier with depth")

// vspPeriods is the default length of the window.
const vspPeriods = 5

// Rough sets each live level's Pick to its first arrival, or to its strongest.
func Rough(levels []Level, strongest bool) {
	for j, l := range levels {
		if l.Live() {
			levels[j].Pick = l.Time(firstPeak(l.Analyse(), strongest))
		}
	}
}

// UpsideDown reports whether the picks get earlier with depth, or no level lies below the source.
func UpsideDown(levels []Level, source float64) bool {
	if _, deepest := depthRange(levels); deepest <= source {
		return true
	}
	return descent(levels) < 0
}

// descent is how much later the deepest pick is than the shallowest, by the trend of them all.
func descent(levels []Level) float64 {
	var depths, picks []float64
	for _, j := range byDepth(levels) {
		depths, picks = append(depths, levels[j].Depth), append(picks, levels[j].Pick)
	}
	shallowest, deepest := depthRange(levels)
	return medianSlope(depths, picks) * (deepest - shallowest)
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
	// A far source may reach deep receivers first.
	base := levels[arrivals[len(arrivals)-1].Trace]
	if later, steep := descent(levels), base.Depth > math.Abs(base.Offset); steep && later < -period {
		return Result{}, ErrUpsideDown
	} else if math.Abs(later) < traces[0].Dt {
		result := v.failed(levels, table.Noise)
		result.Warning = "the arrivals come at one time at every depth; if they were flattened, give the traces as recorded"
		return result, nil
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
	well.Length = w.length()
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
