package estimate

import (
	"math"
	"slices"

	"suq/internal/dsp"
)

// Trace is a trace with its level and mutes found.
type Trace struct {
	Data  []float32
	T0    float64 // time of the first sample, s
	Scale float64 // brings the live samples near unit size; zero on a dead trace

	mutes []span
}

// span is the samples from first up to, but not including, end.
type span struct{ first, end int }

// A trace's level is its peak in each block of this many samples. One block of
// zeros is a mute, but chance can make a block or two merely quiet.
const (
	blockSamples = 8
	fewestQuiet  = 4 // blocks
)

// NewTrace examines data, which it keeps and never changes. Samples count as muted
// where they are zero, or far below the rest, as a mute is after a filter.
func NewTrace(data []float32, t0 float64) *Trace {
	const belowMedian, belowMean = 0.01, 1e-5
	t := &Trace{Data: data, T0: t0}
	var room [512]float32
	peaks := blockPeaks(room[:0], data)
	var sum, live float64
	for _, peak := range peaks {
		if peak > 0 {
			sum, live = sum+float64(peak), live+1
		}
	}
	if live == 0 {
		t.mutes = []span{{0, len(data)}}
		return t
	}
	const peakToMean = 2 // of the magnitudes in a block of noise
	t.Scale = peakToMean * live / sum
	quiet := max(belowMedian*typical(peaks), float32(belowMean*sum/live))
	for b := 0; b < len(peaks); b++ {
		first, zeros := b, false
		for ; b < len(peaks) && peaks[b] <= quiet; b++ {
			zeros = zeros || peaks[b] == 0 && (b+1)*blockSamples <= len(data)
		}
		if zeros || b-first >= fewestQuiet {
			t.mute(first*blockSamples, min(len(data), b*blockSamples))
		}
	}
	return t
}

// blockPeaks appends the largest magnitude in each block.
func blockPeaks(dst, data []float32) []float32 {
	size := func(x float32) uint32 { return math.Float32bits(x) << 1 } // ordered like |x|
	for ; len(data) >= blockSamples; data = data[blockSamples:] {
		x := (*[blockSamples]float32)(data)
		peak := max(max(size(x[0]), size(x[1]), size(x[2]), size(x[3])), max(size(x[4]), size(x[5]), size(x[6]), size(x[7])))
		dst = append(dst, math.Float32frombits(peak>>1))
	}
	if len(data) > 0 {
		dst = append(dst, max(slices.Max(data), -slices.Min(data)))
	}
	return dst
}

// typical is the median of the peaks that are not zero, from a sample of them.
func typical(peaks []float32) float32 {
	var room [16]float32
	some := room[:0]
	for b := 0; b < len(peaks); b += 1 + len(peaks)/len(room) {
		if peaks[b] > 0 {
			some = append(some, peaks[b])
		}
	}
	return dsp.Median(some)
}

// mute notes a muted span, with the zeros that adjoin it.
func (t *Trace) mute(first, end int) {
	for first > 0 && t.Data[first-1] == 0 {
		first--
	}
	for end < len(t.Data) && t.Data[end] == 0 {
		end++
	}
	t.mutes = append(t.mutes, span{first, end})
}

// muted counts the muted samples from first up to end.
func (t *Trace) muted(first, end int) int {
	count := 0
	for _, m := range t.mutes {
		count += max(0, min(end, m.end)-max(first, m.first))
	}
	return count
}
