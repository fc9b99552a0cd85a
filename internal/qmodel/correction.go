package qmodel

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"suq/internal/table"
)

// A Correction is the factor by which the picked 1/Q at one place exceeds the law's, in
// steps that follow each other in time. The first and last step hold beyond the ends.
type Correction []step

type step struct {
	base       float64 // s
	factor, sd float32 // sd is zero where the pick is to be honoured exactly
}

// gapSteps is the number of steps in which a gap between picks is crossed.
const gapSteps = 16

// Correct compares the picks of a place with the law (eq. 14). Within an interval 1/Q
// then varies as the law does, about the mean that was picked. With no velocities the
// law is 1, and the correction is 1/Q itself.
func Correct(picks []table.Interval, law Law, velocity Column) Correction {
	c := make(Correction, 0, len(picks))
	for _, pick := range picks {
		expected := 1.0
		if len(velocity.Values) > 0 {
			expected = velocity.mean(pick.T1, min(pick.T2, max(velocity.End(), pick.T1+velocity.Dt)), law.InvQ)
		}
		next := step{base: pick.T2, factor: float32(pick.InvQ / expected)}
		if pick.InvQSD > 0 {
			next.sd = float32(min(pick.InvQSD/expected, 1e9))
		}
		if len(c) > 0 && pick.T1 > c[len(c)-1].base {
			above := c[len(c)-1]
			for i := range gapSteps {
				share := (float32(i) + 0.5) / gapSteps
				base := above.base + (pick.T1-above.base)*float64(i+1)/gapSteps
				c = append(c, step{base, above.factor + share*(next.factor-above.factor), max(above.sd, next.sd)})
			}
		}
		c = append(c, next)
	}
	return c
}

// AddTo adds the correction, times a weight, to samples that start at t0. A sample
// takes the mean over the dt that it lasts.
func (c Correction) AddTo(dst []float64, t0, dt, weight float64) {
	n, from := float64(len(dst)), 0.0
	for k, s := range c {
		to, value := min((s.base-t0)/dt, n), weight*float64(s.factor)
		if k == len(c)-1 {
			to = n
		}
		if whole := math.Round(to); math.Abs(to-whole) < 1e-6 {
			to = whole
		}
		if to <= from {
			continue
		}
		first, last := int(from), int(math.Ceil(to))-1
		for i := range dst[first : last+1] {
			dst[first+i] += value
		}
		dst[first] -= value * (from - float64(first))
		dst[last] -= value * (float64(last+1) - to)
		from = to
	}
}

// at returns the step that holds a time.
func (c Correction) at(t float64) step {
	return c[sort.Search(len(c)-1, func(k int) bool { return c[k].base > t })]
}

// Mean averages the corrections of one place. Of none it is nil.
func Mean(all []Correction) Correction {
	if len(all) == 1 {
		return all[0]
	}
	mean := slices.Concat(all...)
	slices.SortFunc(mean, func(a, b step) int { return cmp.Compare(a.base, b.base) })
	mean = slices.CompactFunc(mean, func(a, b step) bool { return a.base == b.base })
	for k := range mean {
		sum := step{base: mean[k].base}
		for _, c := range all {
			s := c.at(mean.middle(k))
			sum.factor, sum.sd = sum.factor+s.factor/float32(len(all)), sum.sd+s.sd/float32(len(all))
		}
		mean[k] = sum
	}
	return mean
}

// middle is a time inside step k.
func (c Correction) middle(k int) float64 {
	top := 0.0
	if k > 0 {
		top = c[k-1].base
	}
	if math.IsInf(c[k].base, 1) {
		return top
	}
	return (top + c[k].base) / 2
}

// Soften returns x under a running mean that reaches so many samples each way. The ends
// are mirrored, which keeps the sum and so t*.
func Soften(dst, x []float64, reach int) []float64 {
	n := len(x)
	reach = min(reach, n-1)
	at := func(i int) float64 { return x[min(max(i, -1-i), 2*n-1-i)] }
	sum := 0.0
	for i := -reach; i < reach; i++ {
		sum += at(i)
	}
	dst = dst[:0]
	for i := range x {
		sum += at(i + reach)
		dst = append(dst, sum/float64(2*reach+1))
		sum -= at(i - reach)
	}
	return dst
}
