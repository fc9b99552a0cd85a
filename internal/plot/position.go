package plot

import (
	"slices"
	"strconv"
)

// positionAxis labels the traces with the first of their positions that rises or falls along the section, or
// else with the last. Traces stay evenly spaced, whatever their positions.
func (s *Section) positionAxis(labels []string) axis {
	a := axis{from: -0.5, to: float64(s.traces) - 0.5}
	var values []float64
	for k, label := range labels {
		if label == "" {
			continue
		}
		a.label, values = label, make([]float64, len(s.columns))
		for i, c := range s.columns {
			values[i] = c.positions[k]
		}
		if ordered(values) {
			break
		}
	}
	a.marks = func(count int) []tick {
		ticks := columnTicks(values, count)
		for i := range ticks {
			ticks[i].at *= float64(s.fold)
		}
		return ticks
	}
	return a
}

// ordered reports whether values never turn back, and change often enough to tell places apart.
func ordered(values []float64) bool {
	const fewestSteps = 4 // or one at every trace
	rises, falls := 0, 0
	for i := 1; i < len(values); i++ {
		switch {
		case values[i] > values[i-1]:
			rises++
		case values[i] < values[i-1]:
			falls++
		}
	}
	steps := rises + falls
	return min(rises, falls) == 0 && steps > 0 && steps >= min(fewestSteps, len(values)-1)
}

// columnTicks marks round values where they fall among ordered columns, and otherwise some columns as they are.
func columnTicks(values []float64, count int) []tick {
	var ticks []tick
	if len(values) <= count || !ordered(values) {
		for i := 0; i < len(values); i += (len(values) + count - 1) / count {
			ticks = append(ticks, tick{float64(i), strconv.FormatFloat(values[i], 'f', -1, 64)})
		}
		return ticks
	}
	room, last := 0.6*float64(len(values))/float64(count), 0.0
	for _, t := range roundTicks(slices.Min(values), slices.Max(values), count, 1) {
		for i := 1; i < len(values); i++ {
			share := (t.at - values[i-1]) / (values[i] - values[i-1])
			if share >= 0 && share <= 1 {
				// Round values crowd together in a gap, such as the middle of a split spread.
				if at := float64(i-1) + share; len(ticks) == 0 || max(at-last, last-at) >= room {
					ticks, last = append(ticks, tick{at, t.label}), at
				}
				break
			}
		}
	}
	return ticks
}
