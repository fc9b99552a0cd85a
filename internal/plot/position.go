package plot

import (
	"cmp"
	"slices"
	"strconv"
)

// positions returns each column's position of one sort.
func (s *Section) positions(sort int) []float64 {
	values := make([]float64, len(s.columns))
	for i, c := range s.columns {
		values[i] = c.positions[sort]
	}
	return values
}

// bestPosition returns the first sort of position that rises or falls along the section, or else the last.
func (s *Section) bestPosition(labels []string) int {
	for sort, label := range labels {
		if label != "" && ordered(s.positions(sort)) {
			return sort
		}
	}
	return len(labels) - 1
}

// positionAxis labels the traces, which stay evenly spaced whatever their positions.
func (s *Section) positionAxis(labels []string) axis {
	sort := s.bestPosition(labels)
	a, values := axis{label: labels[sort], from: -0.5, to: float64(s.traces) - 0.5}, s.positions(sort)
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

// alignment returns taps that put a section's columns where they lie along a guide, linear between them and constant
// beyond. It returns nil if the two have no position in common.
func (s *Section) alignment(guide *Section, labels []string) func(pixels int) []taps {
	sort := guide.bestPosition(labels)
	own, wanted := s.positions(sort), guide.positions(sort)
	ours, theirs := spanOf(own), spanOf(wanted)
	if !ordered(own) || !ordered(wanted) || ours.high < theirs.low || ours.low > theirs.high {
		return nil
	}
	return func(pixels int) []taps {
		all := make([]taps, pixels)
		for x := range all {
			column := ((float64(x)+0.5)/float64(pixels)*float64(guide.traces) - 0.5) / float64(guide.fold)
			i := min(max(int(column), 0), len(wanted)-2)
			position := wanted[i] + (column-float64(i))*(wanted[i+1]-wanted[i])
			first, share := locate(own, position)
			all[x] = taps{first, []float64{1 - share, share}}
		}
		return all
	}
}

// locate finds the step of ordered values that holds a target, or is nearest to it, and how far along the step it is.
func locate(values []float64, target float64) (step int, share float64) {
	direction := cmp.Compare(values[len(values)-1], values[0])
	next, _ := slices.BinarySearchFunc(values, target, func(v, target float64) int { return direction * cmp.Compare(v, target) })
	step = min(max(next-1, 0), len(values)-2)
	return step, min(max(or((target-values[step])/(values[step+1]-values[step]), 0), 0), 1)
}
