package estimate

import (
	"math"
	"slices"

	"suq/internal/dsp"
)

// Correlation of power between the bins of a Hann-tapered spectrum, one and
// two apart. The second is also that between windows that overlap by half.
const (
	nextBin   = 4.0 / 9
	secondBin = 1.0 / 36

	// binsPerLook is how many bins hold the information of an independent one.
	binsPerLook = 1 + 2*nextBin + 2*secondBin

	// taperSpread is the variance, in bins squared, of the taper's power spectrum.
	taperSpread = 1.0 / 3
)

// stripe is a run of bins that are averaged. Stripes widen with frequency, so
// that any spectrum has a few dozen.
type stripe struct {
	span
	centre, width float64 // in bins
	scatter       float64 // the relative variance of one trace's power in it
}

// stripesPerFold is how many stripes span a factor e in frequency.
const stripesPerFold = 12

func stripesOf(bins int) []stripe {
	var stripes []stripe
	for first := 0; first < bins; {
		end := min(bins, first+max(1, (first+stripesPerFold/2)/stripesPerFold))
		width := float64(end - first)
		scatter := (width + 2*nextBin*(width-1) + 2*secondBin*max(0, width-2)) / (width * width)
		stripes = append(stripes, stripe{span{first, end}, float64(first+end-1) / 2, width, scatter})
		first = end
	}
	return stripes
}

// cells is what the likelihood is fitted to: the power in each live window and
// in each stripe that the processing has left alone.
type cells struct {
	windows  []int     // the live ones, as indices into the problem's
	times    []float64 // their centres, s
	traces   []float64 // how many traces each averages
	pieces   []float64 // how many independent pieces each trace gives it
	likeness float64
	stripes  []stripe
	power    [][]float64
	leak     [][]float64 // what the taper's far side lobes add to power
}

// newCells gathers the cells of a problem.
func newCells(p *Problem) *cells {
	s := p.Spectra()
	c := &cells{likeness: s.likeness}
	for j, w := range p.Windows {
		if s.Count[j] > 0 && slices.Max(s.Power[j]) > 0 {
			c.windows, c.times = append(c.windows, j), append(c.times, w.Centre())
			c.traces = append(c.traces, float64(s.Count[j]))
			c.pieces = append(c.pieces, s.Pieces[j])
		}
	}
	if len(c.windows) < 2 {
		return c
	}
	c.stripes = stripesOf(len(s.Power[0]))
	c.power = matrix(len(c.windows), len(c.stripes))
	for j, row := range c.power {
		for k, st := range c.stripes {
			for _, v := range s.Power[c.windows[j]][st.first:st.end] {
				row[k] += v
			}
			row[k] /= st.width
		}
	}
	c.findLeakage()
	keep := c.passband()
	for k, st := range c.stripes {
		f := st.centre * s.Df
		keep[k] = keep[k] && f >= p.FMin && (p.FMax == 0 || f <= p.FMax)
	}
	c.stripes = kept(c.stripes, keep)
	for j := range c.power {
		c.power[j], c.leak[j] = kept(c.power[j], keep), kept(c.leak[j], keep)
	}
	return c
}

// matrix returns rows of zeros, each with room to be padded for a kernel.
func matrix(rows, columns int) [][]float64 {
	stride := padded(columns)
	m, all := make([][]float64, rows), make([]float64, rows*stride)
	for j := range m {
		m[j] = all[j*stride:][:columns]
	}
	return m
}

func padded(n int) int { return dsp.RoundUp(n, lanes) }

// kept removes from x, in place, what keep does not mark.
func kept[T any](x []T, keep []bool) []T {
	out := x[:0]
	for k, v := range x {
		if keep[k] {
			out = append(out, v)
		}
	}
	return out
}

// leakageOf says, negated, how much of each stripe's power reaches each other one: by
// the envelope of the Hann taper's side lobes, and by rounding to single precision.
var leakageOf = remembered(func(bins int) []float64 {
	const mainLobe, rounding = 3, 1e-13
	lobe := func(d float64) float64 {
		if d *= d; d < mainLobe*mainLobe {
			return 0
		}
		return 1 / (3 * math.Pi * math.Pi * d * (d - 1) * (d - 1))
	}
	stripes := stripesOf(bins)
	stride := padded(len(stripes))
	spread := make([]float64, len(stripes)*stride)
	for from, a := range stripes {
		for to, b := range stripes {
			spread[from*stride+to] = -a.width * (lobe(b.centre-a.centre) + lobe(b.centre+a.centre) + rounding)
		}
	}
	return spread
})

// findLeakage needs all the stripes.
func (c *cells) findLeakage() {
	n := len(c.stripes)
	spread, stride := leakageOf(c.stripes[n-1].end), padded(n)
	c.leak = matrix(len(c.power), n)
	for j, row := range c.leak {
		subtractRows(row[:stride], spread, stride, c.power[j], 1, n)
	}
}

// likelyGeology is the relative variance of the signal's mean power that the
// likeness of neighbours suggests. Traces farther apart can only be less alike.
func (c *cells) likelyGeology() float64 {
	return c.likeness + (1-c.likeness)/slices.Max(c.traces)
}
