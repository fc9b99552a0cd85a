package estimate

import "math"

// Trace is a trace with its level and mutes found.
type Trace struct {
	Data  []float32
	T0    float64 // time of the first sample, s
	Scale float64 // brings the live samples near unit size; zero on a dead trace

	mutes []span
}

// span is the samples from first up to, but not including, end.
type span struct{ first, end int }

// shortestMute is the fewest zeros in a row that are a mute and not chance.
const shortestMute = 8

// NewTrace examines data, which it keeps and never changes.
func NewTrace(data []float32, t0 float64) *Trace {
	t := &Trace{Data: data, T0: t0}
	var sum float64
	zeros := 0
	for i, x := range data {
		sum += math.Abs(float64(x))
		if x != 0 {
			zeros = 0
		} else if zeros++; zeros == shortestMute {
			t.mutes = append(t.mutes, span{i + 1 - zeros, i + 1})
		} else if zeros > shortestMute {
			t.mutes[len(t.mutes)-1].end++
		}
	}
	if sum > 0 {
		t.Scale = float64(len(data)-t.muted(0, len(data))) / sum
	}
	return t
}

// muted counts the muted samples from first up to end.
func (t *Trace) muted(first, end int) int {
	count := 0
	for _, m := range t.mutes {
		count += max(0, min(end, m.end)-max(first, m.first))
	}
	return count
}
