package estimate

import (
	"math"

	"suq/internal/dsp"
	"suq/internal/table"
)

// link is a reading between two sliding windows.
type link struct {
	*pair
	reading
}

// lags says how many windows back each one is compared. Neighbours share the widest
// band; a longer reach keeps a method's own errors from adding up.
var lags = [...]int{1, 3}

// profile measures pairs of sliding windows, and returns a row between each window and the next.
func (s *survey) profile(measure func(*pair) reading) []table.Row {
	var rows []table.Row
	var links []link
	first := 0 // of the run of windows that links join
	for j := 1; j < len(s.Windows); j++ {
		row, before := s.Row(j-1, j), len(links)
		for _, lag := range lags {
			if row.Status != "" || j-lag < first || s.Unsmoothed && lag > 1 {
				break
			}
			if c := s.pair(j-lag, j); c != nil {
				if r := measure(c); !math.IsNaN(r.tstar) {
					links = append(links, link{c, r})
				}
			}
			if len(links) == before {
				row.Status = table.Noise
			}
		}
		if rows = append(rows, row); row.Status != "" {
			join(rows[first:j-1], links, first)
			first, links = j, nil
		}
	}
	join(rows[first:], links, first)
	return rows
}

// join sets the rows of one unbroken run of windows, which starts at window first.
// The links give each window its t* and variance. The difference between neighbours
// is mostly error, so 1/Q is the slope of a smoothing spline through them.
func join(rows []table.Row, links []link, first int) {
	if len(rows) == 0 {
		return
	}
	pairs := make([]*pair, len(links))
	for n, l := range links {
		pairs[n] = l.pair
	}
	fading, n := fadingOf(pairs...), len(rows)+1
	if links[0].Unsmoothed {
		for j, l := range links {
			upper, lower := l.variances(l.reading, fading)
			duration := rows[j].T2 - rows[j].T1
			rows[j].Estimate(l.tstar/duration, math.Sqrt(upper+lower)/duration)
		}
		return
	}
	tstar, variance := make([]float64, n), make([]float64, n)
	total, uses := make([]float64, n), make([]float64, n)
	for _, l := range links { // in order of their lower windows
		a, b := l.index[0]-first, l.index[1]-first
		upper, lower := l.variances(l.reading, fading)
		weight := 1 / max(upper+lower, math.SmallestNonzeroFloat32)
		total[b] += weight
		tstar[b] += (tstar[a] + l.tstar - tstar[b]) * weight / total[b]
		variance[a], variance[b], uses[a], uses[b] = variance[a]+upper, variance[b]+lower, uses[a]+1, uses[b]+1
	}
	for j := range variance {
		variance[j] = max(variance[j]/uses[j], math.SmallestNonzeroFloat32)
	}
	steps, sds := dsp.SmoothSteps(tstar, variance)
	for j := range rows {
		duration := rows[j].T2 - rows[j].T1
		rows[j].Estimate(steps[j]/duration, sds[j]/duration)
	}
}
