package estimate

import (
	"math"
	"slices"

	"suq/internal/table"
)

// A Mask is an attribute on each trace of an ensemble, which marks anomalies.
type Mask struct {
	Ensemble // only the samples and times of its traces count

	// Level is what the attribute must pass: downward if it is negative, and upward if
	// it is positive. Zero is passed downward if the attribute is negative anywhere.
	Level float64
}

// Estimate returns a method's estimates in the intervals that the mask marks, and
// calls the others dead. With nothing marked, the method is not run.
func (m *Mask) Estimate(p *Problem, method Method) []table.Row {
	negative := func(t *Trace) bool { return slices.ContainsFunc(t.Data, func(v float32) bool { return v < 0 }) }
	sign := 1.0
	if m.Level < 0 || m.Level == 0 && slices.ContainsFunc(m.Traces, negative) {
		sign = -1
	}
	marked := func(r table.Row) bool { return m.marks(Window{r.T1, r.T2}, sign) }
	var rows []table.Row
	for j := 1; j < len(p.Windows); j++ {
		rows = append(rows, deadRow(p.Windows[j-1].Centre(), p.Windows[j].Centre()))
	}
	if slices.ContainsFunc(rows, marked) {
		rows = method.Estimate(p)
	}
	for j, r := range rows {
		if !marked(r) {
			rows[j] = deadRow(r.T1, r.T2)
		}
	}
	return rows
}

func deadRow(t1, t2 float64) table.Row {
	row := table.NewRow()
	row.T1, row.T2, row.Status = t1, t2, table.Dead
	return row
}

// marks reports whether most samples in a span of time pass the level, in the direction of sign.
func (m *Mask) marks(w Window, sign float64) bool {
	marked, all := 0, 0
	for i, t := range m.Traces {
		first := m.first(i, w)
		within := func(sample int) int { return max(0, min(len(t.Data), sample)) }
		for _, v := range t.Data[within(first):within(first+max(1, w.Samples(m.Dt)))] {
			if all++; sign*float64(v) > math.Abs(m.Level) {
				marked++
			}
		}
	}
	return 2*marked > all
}
