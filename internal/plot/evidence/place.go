package evidence

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"suq/internal/table"
)

// A Choice says which of a table's places to draw.
type Choice struct {
	At   []float64 // those nearest to these CDPs, or trace numbers where CDPs do not tell the places apart
	Most int       // without At, no more than this many, evenly spread
}

// chosen is a place that is drawn.
type chosen struct {
	index int
	name  string
}

func (c Choice) among(places []table.Place) []chosen {
	numbers, name := numbering(places)
	var picked []chosen
	for _, at := range c.At {
		i := nearest(numbers, at)
		if !slices.ContainsFunc(picked, func(c chosen) bool { return c.index == i }) {
			picked = append(picked, chosen{i, name(i)})
		}
	}
	if len(c.At) == 0 {
		count := min(c.Most, len(places))
		for k := range count {
			i := (2*k + 1) * len(places) / (2 * count)
			picked = append(picked, chosen{i, name(i)})
		}
	}
	return picked
}

// numbering returns the number by which a user asks for each place, and its name in a picture.
func numbering(places []table.Place) (numbers []float64, name func(i int) string) {
	label := "Place"
	for i := range places {
		numbers = append(numbers, float64(i+1))
	}
	if traces, ok := distinct(places, func(p table.Place) float64 { return p.Trace }); ok {
		numbers, label = traces, "Trace"
	}
	if cdps, ok := distinct(places, func(p table.Place) float64 { return p.CDP }); ok {
		numbers, label = cdps, "CDP"
	}
	return numbers, func(i int) string {
		switch p := places[i]; {
		case len(places) == 1 && label != "CDP":
			return ""
		case p.Iline > 0 && p.Xline > 0:
			return fmt.Sprintf("Inline %.0f, crossline %.0f", p.Iline, p.Xline)
		}
		return label + " " + strconv.FormatFloat(numbers[i], 'f', -1, 64)
	}
}

// distinct returns a number of each place, if it is set and no two are the same.
func distinct(places []table.Place, number func(table.Place) float64) ([]float64, bool) {
	numbers := make([]float64, len(places))
	for i, p := range places {
		numbers[i] = number(p)
	}
	different := slices.Compact(slices.Sorted(slices.Values(numbers)))
	unset := slices.ContainsFunc(numbers, math.IsNaN) || len(numbers) == 1 && numbers[0] == 0
	return numbers, !unset && len(different) == len(numbers)
}

func samePlace(a, b table.Place) bool {
	return equal(a.Trace, b.Trace) && equal(a.CDP, b.CDP) && equal(a.Iline, b.Iline) && equal(a.Xline, b.Xline) &&
		equal(a.X, b.X) && equal(a.Y, b.Y)
}

// byPlace cuts records into places, and returns those that are chosen.
func (c Choice) byPlace(records []record) (groups [][]record, names []string) {
	all := runs(records, agreeing(placeColumns...))
	places := make([]table.Place, len(all))
	for i, group := range all {
		places[i] = group[0].row().Place
	}
	for _, place := range c.among(places) {
		groups, names = append(groups, all[place.index]), append(names, place.name)
	}
	return groups, names
}

// nearest returns the index of the value closest to a target.
func nearest(values []float64, target float64) (best int) {
	for i, v := range values {
		if math.Abs(v-target) < math.Abs(values[best]-target) {
			best = i
		}
	}
	return best
}
