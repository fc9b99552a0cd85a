// Package bandwidth measures the spectra and the usable band of a stream of traces in time windows, so that
// data can be compared before and after compensation.
package bandwidth

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"suq/internal/dsp"
)

// Limits on a sample. Some hundreds of traces give spectra that are steady to a fraction of a decibel.
const (
	mostTraces  = 600
	mostSamples = 8 << 20
	runLength   = 4 // neighbours are kept together, since their coherence tells signal from noise
)

// Sample keeps a bounded, evenly scattered share of a stream's traces. Two streams of the same shape have the same
// traces kept.
type Sample struct {
	traces  []trace
	seen    int
	samples int
	rarity  int // one run in 2^rarity is kept
}

type trace struct {
	data   []float32
	t0, dt float64
	index  int
}

// kept chooses at random, because a regular stride could fall on the same offset of every gather.
func (s *Sample) kept(index int) bool {
	var random rand.PCG
	random.Seed(uint64(index/runLength), 0)
	return index < runLength || bits.TrailingZeros64(random.Uint64()) >= s.rarity
}

// Add offers the next trace. Dead traces are left out, and so are those sampled otherwise than the first.
func (s *Sample) Add(data []float32, t0, dt float64) {
	if !slices.ContainsFunc(data, isLive) || len(s.traces) > 0 && dt != s.traces[0].dt {
		return
	}
	index := s.seen
	s.seen++
	if !s.kept(index) {
		return
	}
	s.traces, s.samples = append(s.traces, trace{slices.Clone(data), t0, dt, index}), s.samples+len(data)
	for len(s.traces) > mostTraces || s.samples > mostSamples && len(s.traces) > runLength {
		s.rarity++
		s.traces = slices.DeleteFunc(s.traces, func(t trace) bool {
			if s.kept(t.index) {
				return false
			}
			s.samples -= len(t.data)
			return true
		})
	}
}

func isLive(v float32) bool { return v != 0 }

// live returns the first sample and the end of the trace between its mutes.
func (t trace) live() (first, end int) {
	first, end = slices.IndexFunc(t.data, isLive), len(t.data)
	for t.data[end-1] == 0 {
		end--
	}
	return first, end
}

// Window is a range of times, in seconds.
type Window struct{ T1, T2 float64 }

// Windows cuts the times at which the typical trace is live, from top to base at most, into equal windows with
// round ends. It returns fewer than count where they would be too short to have a spectrum.
func (s *Sample) Windows(count int, top, base float64) []Window {
	const shortest = 48 // samples
	if len(s.traces) == 0 {
		return nil
	}
	var tops, bases []float64
	for _, t := range s.traces {
		first, end := t.loud()
		tops, bases = append(tops, t.t0+float64(first)*t.dt), append(bases, t.t0+float64(end-1)*t.dt)
	}
	top, base = max(top, dsp.Median(tops)), min(base, dsp.Median(bases))
	if base <= top {
		return nil
	}
	count = max(1, min(count, int((base-top)/s.traces[0].dt/shortest)))
	length := (base - top) / float64(count)
	grain := math.Pow(10, math.Floor(math.Log10(length/4)))
	edge := func(i int) float64 { return math.Round((top+float64(i)*length)/grain) * grain }
	windows := make([]Window, count)
	for i := range windows {
		windows[i] = Window{edge(i), edge(i + 1)}
	}
	return windows
}

// loud is like live, but also passes over a quiet start, such as the water above a sea floor.
func (t trace) loud() (first, end int) {
	const quiet = 0.05 // of the largest amplitude
	first, end = t.live()
	peak := max(slices.Max(t.data), -slices.Min(t.data))
	for max(t.data[first], -t.data[first]) < quiet*peak {
		first++
	}
	return first, end
}
