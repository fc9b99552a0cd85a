package qmodel

import (
	"math"

	"suq/internal/table"
)

// A Column is a trace of interval values. Each holds from its own time to the next, and
// the first and last hold beyond the ends.
type Column struct {
	Values []float32
	T0, Dt float64
}

// End is the time at which the last sample ends.
func (c Column) End() float64 { return c.T0 + float64(len(c.Values))*c.Dt }

// mean averages a function of the values from t1 to a later t2.
func (c Column) mean(t1, t2 float64, f func(float64) float64) float64 {
	last := float64(len(c.Values) - 1)
	from, to := (t1-c.T0)/c.Dt, (t2-c.T0)/c.Dt
	sum := 0.0
	for i, at := min(max(math.Floor(from), 0), last), from; at < to; i++ {
		next := min(i+1, to)
		if i == last {
			next = to
		}
		sum += (next - at) * f(float64(c.Values[int(i)]))
		at = next
	}
	if sum == 0 {
		return f(float64(c.Values[int(min(max(from, 0), last))]))
	}
	return sum / (to - from)
}

// Intervals returns the runs of equal values in a column of interval Q, as picks of
// unknown uncertainty. Zero is no estimate.
func (c Column) Intervals() []table.Interval {
	var picks []table.Interval
	for i, q := range c.Values {
		top, base := max(c.T0+float64(i)*c.Dt, 0), c.T0+float64(i+1)*c.Dt
		switch {
		case q <= 0 || base <= 0:
		case len(picks) > 0 && q == c.Values[i-1]:
			picks[len(picks)-1].T2 = base
		default:
			picks = append(picks, table.Interval{T1: top, T2: base, InvQ: 1 / float64(q), InvQSD: math.NaN()})
		}
	}
	return picks
}

// Effective turns interval 1/Q, sampled from t0, into the mean from time zero to each
// sample (eq. 4). Above is the 1/Q before t0.
func Effective(invQ []float64, t0, dt, above float64) {
	tstar := max(t0, 0) * above
	for i, loss := range invQ {
		t := t0 + float64(i)*dt
		if t > 0 {
			invQ[i] = tstar / t
		}
		tstar += loss * min(max(t+dt, 0), dt)
	}
}

// ToDepth stretches 1/Q, sampled like the velocity, onto cells dz metres thick from
// depth zero, along vertical rays. A cell takes the mean over the time spent in it, so
// t* is kept.
func ToDepth(dst, invQ []float64, velocity Column, dz float64) {
	i, last := 0, len(invQ)-1
	for i < last && velocity.T0+float64(i+1)*velocity.Dt <= 0 {
		i++
	}
	left := velocity.T0 + float64(i+1)*velocity.Dt // of sample i, s
	for k := range dst {
		var tstar, time float64
		for rest := dz; ; i, left = i+1, velocity.Dt {
			speed := float64(velocity.Values[i]) / 2
			if need := rest / speed; need <= left || i == last {
				dst[k], left = (tstar+need*invQ[i])/(time+need), left-need
				break
			}
			tstar, time, rest = tstar+left*invQ[i], time+left, rest-left*speed
		}
	}
}

// Depth is the depth, in metres, at which a column of velocities ends.
func (c Column) Depth() float64 {
	if c.End() <= 0 {
		return 0
	}
	return c.End() / 2 * c.mean(0, c.End(), func(v float64) float64 { return v })
}
