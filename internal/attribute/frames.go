package attribute

import "iter"

// shortestMute is the number of zeros in a row that make a mute. Fewer occur by chance in
// data that were stored as integers.
const shortestMute = 4

// liveRuns yields the first sample of each run between mutes, and the one after its last.
func liveRuns(trace []float32) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		from, to := 0, 0
		for i, x := range trace {
			if x == 0 {
				continue
			}
			if to == 0 {
				from = i
			} else if i-to >= shortestMute {
				if !yield(from, to) {
					return
				}
				from = i
			}
			to = i + 1
		}
		if to > 0 {
			yield(from, to)
		}
	}
}

// Expand interpolates values that lie step samples apart, from the sample first on, to
// every sample of a trace, and gives zero where the trace is muted. dst, which has the
// trace's length, must not be the trace.
func Expand(dst, values []float32, first float64, step int, trace []float32) {
	clear(dst)
	if len(values) == 0 {
		return
	}
	for from, to := range liveRuns(trace) {
		for i := from; i < to; {
			position := (float64(i) - first) / float64(step)
			value, slope, end := float32(between(values, position)), float32(0), i+1
			if j := int(position); position >= 0 && j+1 < len(values) {
				slope, end = (values[j+1]-values[j])/float32(step), min(max(end, int(first)+(j+1)*step), to)
			}
			for ; i < end; i++ {
				dst[i], value = value, value+slope
			}
		}
	}
}
