package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Picks are the intervals of known Q at one place.
type Picks struct {
	Place
	Intervals []Interval // shallow first, one at least; they may leave gaps, but do not overlap
}

// An Interval is a span of two-way time with one Q.
type Interval struct {
	T1, T2       float64 // s; T2 is infinite if the last value holds from T1 on
	InvQ, InvQSD float64 // 1/Q, from 0 up, and its standard deviation or NaN
}

// rounding is the relative error allowed for in the numbers of a table.
const rounding = 1e-3

// ReadPicks returns a table's picks, place by place in the order of their first rows.
// In each row q counts first, then qeff, then invq. Errors begin with the file's name.
func ReadPicks(name string) ([]Picks, error) { return readWith(name, ParsePicks) }

// ParsePicks is ReadPicks for text that is already decoded.
func ParsePicks(text string) ([]Picks, error) {
	records, err := parseRecords(text)
	if err != nil {
		return nil, err
	}
	var all []Picks
	for _, group := range byPlace(records) {
		picks := Picks{Place: group[0].Place}
		if group = slices.DeleteFunc(group, (*record).noPick); len(group) == 0 {
			continue
		}
		if picks.Intervals, err = intervals(group); err != nil {
			return nil, err
		}
		all = append(all, picks)
	}
	if len(all) == 0 {
		return nil, errors.New("no row has a pick; fill in a column named q, qeff or invq")
	}
	return all, nil
}

// noPick is true of an empty row, and of an estimate that a person has struck out by
// changing its status. A value typed where a program found only noise is a pick.
func (r *record) noPick() bool {
	if (r.Status == Noise || r.Status == Dead) && !math.IsNaN(r.invQ) {
		return true
	}
	return math.IsNaN(r.InvQ) && math.IsNaN(r.QEff)
}

// edited is true if q does not match invq. The program's uncertainty is not the person's.
func (r *record) edited() bool { return math.Abs(r.q*r.invQ-1) > 10*rounding }

func (p *Place) words() [6]*float64 {
	return [...]*float64{&p.Trace, &p.CDP, &p.Iline, &p.Xline, &p.X, &p.Y}
}

// byPlace groups records. A row that names no place continues the one above. A row
// that a person has added may name its place by fewer columns than the others, so only
// those that every row has tell places apart.
func byPlace(records []record) [][]*record {
	var partial [6]bool
	for i := range records {
		words := records[i].words()
		if i > 0 && !slices.ContainsFunc(words[:], func(x *float64) bool { return !math.IsNaN(*x) }) {
			records[i].Place = records[i-1].Place
		}
		for w, x := range words {
			partial[w] = partial[w] || math.IsNaN(*x)
		}
	}
	shared := slices.Contains(partial[:], false)
	var groups [][]*record
	index := map[[6]uint64]int{}
	for i := range records {
		var key [6]uint64
		for w, x := range records[i].words() {
			if !partial[w] || !shared {
				key[w] = math.Float64bits(*x)
			}
		}
		g, seen := index[key]
		if !seen {
			g, index[key], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[g] = append(groups[g], &records[i])
		for w, x := range groups[g][0].words() {
			if math.IsNaN(*x) {
				*x = *records[i].words()[w]
			}
		}
	}
	return groups
}

// intervals converts the picks of one place.
func intervals(records []*record) ([]Interval, error) {
	for _, r := range records {
		if math.IsNaN(r.T1) && math.IsNaN(r.T2) && len(records) > 1 {
			return nil, fmt.Errorf("line %d has a pick but no time; give t1 or t2, in seconds", r.line)
		}
	}
	// A row with only a base comes before a row that has that time for its top.
	slices.SortStableFunc(records, func(a, b *record) int {
		return cmp.Or(cmp.Compare(or(a.T1, a.T2), or(b.T1, b.T2)), cmp.Compare(a.T1, b.T1))
	})
	var all []Interval
	var above Interval
	var tstar float64 // down to above.T2
	for i, r := range records {
		next := Interval{T1: or(r.T1, above.T2), T2: or(r.T2, math.Inf(1)), InvQ: max(r.InvQ, 0), InvQSD: r.InvQSD}
		if r.edited() {
			next.InvQSD = math.NaN()
		}
		if math.IsNaN(r.T2) && i+1 < len(records) {
			next.T2 = or(records[i+1].T1, records[i+1].T2)
		}
		if next.T1 = max(next.T1, 0); i > 0 && above.T2-next.T1 > rounding*next.T1 {
			return nil, fmt.Errorf("lines %d and %d overlap in time at one place; mend t1 and t2, or add a column such as cdp",
				records[i-1].line, r.line)
		}
		if next.T1 = max(next.T1, above.T2); next.T2 <= next.T1 {
			return nil, fmt.Errorf("line %d has no time left to it, at %g s; delete it, or mend t1 and t2", r.line, next.T1)
		}
		if math.IsNaN(r.q) && !math.IsNaN(r.QEff) {
			var err error
			if next.InvQ, err = r.belowLoss(tstar, above.T2, next.T2); err != nil {
				return nil, err
			}
			next.T1 = above.T2
		}
		if next.InvQ > 1/leastQ {
			return nil, fmt.Errorf("line %d implies an interval Q of %.2g, and none is below %g", r.line, 1/next.InvQ, leastQ)
		}
		if i == 0 {
			above.InvQ = next.InvQ
		}
		tstar += (next.T1-above.T2)*(above.InvQ+next.InvQ)/2 + (next.T2-next.T1)*next.InvQ
		all, above = append(all, next), next
	}
	return all, nil
}

// belowLoss is the 1/Q from top to base that brings the loss tstar at the top to the
// record's effective Q at the base (Wang, Liu, Zhang and Zhao, "Building a
// heterogeneous Q model", eq. 11).
func (r *record) belowLoss(tstar, top, base float64) (float64, error) {
	if math.IsInf(base, 1) {
		if top > 0 {
			return 0, fmt.Errorf("line %d has qeff but no t2, the time that it reaches down to", r.line)
		}
		return 1 / r.QEff, nil
	}
	loss := base/r.QEff - tstar
	// A program's own estimate may be negative, where it found no attenuation.
	if loss < -rounding*tstar && !(r.invQ <= 0) {
		return 0, fmt.Errorf("line %d: qeff %g at %g s implies a negative interval Q below %g s; it can be %.4g at most",
			r.line, r.QEff, base, top, base/tstar)
	}
	return max(loss, 0) / (base - top), nil
}

// or is x, unless that is NaN.
func or(x, otherwise float64) float64 {
	if math.IsNaN(x) {
		return otherwise
	}
	return x
}
