package attenuation

import (
	"math"
	"slices"
)

// A trace is kept in several planes. Plane p holds it smoothed by a triangle of height
// 1 that reaches spacing[p] samples each way, so that taps at that spacing draw a
// filter in straight lines. Plane 0 is the trace itself.
var spacing = [...]int{1, 4, 16, 64}

// margin is how far smoothing spreads a trace, in whole chunks.
const margin = chunk

// reach is the longest lag that can touch a trace of up to size samples.
func reach(size int) int { return size + margin }

// stride is the distance between planes. The zeros between two serve both.
func stride(size int) int { return size + reach(size) + 2*margin + chunk + 16 }

// sparse is the scratch storage for turning impulse responses into taps.
type sparse struct {
	weights  [len(spacing)][][maxTerms]float64
	straight []bool
	sorted   [maxTerms][]float32
}

// taps approximates Chebyshev terms, which it uses up, by as few taps as it can. It
// leaves out those below rough on plane 0, and below smooth on the others.
func (s *sparse) taps(terms [][]float64, size int, smooth, rough float64) *tapList {
	n := len(terms[0])
	for p := range s.weights {
		s.weights[p] = resize(s.weights[p], n/spacing[p])
		clear(s.weights[p])
	}
	for m, term := range terms {
		for p := len(spacing) - 1; p > 0; p-- {
			s.takeLines(term, p, m, smooth)
		}
		for i, v := range term {
			if math.Abs(v) > rough {
				s.weights[0][i][m] = v
			}
		}
	}
	for m := range s.sorted {
		s.sorted[m] = s.sorted[m][:0]
	}
	for p, plane := range s.weights {
		for i := range plane {
			w, lag := &plane[i], i*spacing[p]-n/2
			m := maxTerms
			for m > 0 && w[m-1] == 0 {
				m--
			}
			if m == 0 && (p > 0 || lag != 0) || max(lag, -lag) > reach(size) {
				continue
			}
			if m = max(m, 1); p == 0 {
				for k := range m { // the lower terms come free
					w[k] = terms[k][i]
				}
			}
			s.sorted[m-1] = appendPowers(append(s.sorted[m-1], offsetBits(p*stride(size)-lag)), w[:m])
		}
	}
	list := &tapList{taps: slices.Concat(s.sorted[:]...)}
	for m, taps := range s.sorted {
		list.counts[m] = len(taps) / (m + 2)
	}
	return list
}

// takeLines moves from h to plane p what straight lines at its spacing describe well.
func (s *sparse) takeLines(h []float64, p, m int, least float64) {
	step := spacing[p]
	least /= math.Sqrt(float64(step))
	count := len(h)/step - 1
	s.straight = resize(s.straight, count)
	for i := range s.straight {
		piece := h[i*step : (i+1)*step+1]
		s.straight[i] = max(math.Abs(piece[0]), math.Abs(piece[step])) > least && isStraight(piece)
	}
	for i := 1; i < count; i++ {
		v := h[i*step]
		if !s.straight[i-1] || !s.straight[i] || math.Abs(v) <= least {
			continue
		}
		s.weights[p][i][m] = v
		for k := 1 - step; k < step; k++ {
			h[i*step+k] -= v * (1 - math.Abs(float64(k))/float64(step))
		}
	}
}

func isStraight(h []float64) bool {
	slope := (h[len(h)-1] - h[0]) / float64(len(h)-1)
	off, all := 0.0, 0.0
	for k, v := range h {
		d := v - h[0] - slope*float64(k)
		off, all = off+d*d, all+v*v
	}
	return off < 0.02*all
}

// chebyshev[m][k] is the coefficient of u^k in T_m(u).
var chebyshev = [maxTerms][maxTerms]float64{
	{1}, {0, 1}, {-1, 0, 2}, {0, -3, 0, 4}, {1, 0, -8, 0, 8}, {0, 5, 0, -20, 0, 16},
}

func appendPowers(dst []float32, series []float64) []float32 {
	for k := range series {
		sum := 0.0
		for m, c := range series {
			sum += c * chebyshev[m][k]
		}
		dst = append(dst, float32(sum))
	}
	return dst
}
