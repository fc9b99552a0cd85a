package estimate

import (
	"math"
	"slices"
)

// variance is the relative variance of a bin's mean power in window j, as
// own + shared share^2. Noise averages out over the traces, and the signal only as
// far as their geology differs.
func (f *fit) variance(j int) (own, shared float64) {
	own = 1 / f.traces[j]
	return own / f.pieces[j], max(0, f.geology-own) / f.pieces[j]
}

// weigh sets each cell's looks.
func (f *fit) weigh() {
	f.measureGeology()
	perLook := binsPerLook
	if len(f.power) > 2 { // windows that overlap
		perLook *= 1 + 2*secondBin
	}
	excess := f.excess()
	for j, looks := range f.looks {
		own, shared := f.variance(j)
		for k, share := range f.signal[j] {
			looks[k] = f.stripes[k].width / (perLook * (own + shared*share*share + excess[k]))
		}
	}
}

// excess is how much more each stripe's noise varies than the model allows. Processing
// mixes noise across traces, and changes its colour in ways that a tilt cannot follow.
// Counted in full, such stripes would bend the signal to explain them.
func (f *fit) excess() []float64 {
	const chance, doubt = 2, 2 // a factor on the variance, and windows that count against any excess
	excess, weight := make([]float64, len(f.stripes)), make([]float64, len(f.stripes))
	if len(f.power) < manyWindows {
		return excess
	}
	for j, ratio := range f.ratio {
		own, shared := f.variance(j)
		for k, r := range ratio {
			w, expected := square(f.noise[j][k]), f.stripes[k].scatter*(own+shared*square(f.signal[j][k]))
			excess[k] += w * (square(2*(r-1)/(r+1)) - chance*expected)
			weight[k] += w
		}
	}
	for k, s := range f.stripes {
		excess[k] = max(0, excess[k]/(weight[k]+doubt)/s.scatter)
	}
	return excess
}

// manyWindows is how many can show their own scatter.
const manyWindows = 5

// measureGeology takes one scoring step towards the geology's variance.
//
// It compares the ratios r of found to expected power in two windows that do
// not overlap. (r1 - r2) / (r1 + r2) is free of any error in the source, is
// bounded, and has the variance v / (2 + v) when each ratio has the variance v.
func (f *fit) measureGeology() {
	unfitted := 1.0 // the part of a window's scatter that its level and loss leave
	if f.breadth > 0 {
		unfitted = max(0.5, 1-2*binsPerLook/f.breadth)
	}
	apart := min(2, len(f.power)-1)
	var excess, slope, total float64
	squares := math.SmallestNonzeroFloat32
	for j := apart; j < len(f.power); j++ {
		i := j - apart
		own1, shared1 := f.variance(i)
		own2, shared2 := f.variance(j)
		perPiece1, perPiece2 := 1/f.pieces[i], 1/f.pieces[j]
		for k := range f.stripes {
			p1, p2 := square(f.signal[i][k]), square(f.signal[j][k])
			w := p1 * p2
			if w < negligible {
				continue
			}
			s, r1, r2 := &f.stripes[k], f.ratio[i][k], f.ratio[j][k]
			v := s.scatter * (own1 + shared1*p1 + own2 + shared2*p2) / 2
			u := w / (v * (2 + v))
			excess += u*square((2+v)*(r1-r2)/(r1+r2)) - w*unfitted
			slope += u * s.scatter * (p1*perPiece1 + p2*perPiece2)
			total, squares = total+w*math.Sqrt(s.width), squares+w*w
		}
	}
	pairs := float64(len(f.power) - apart)
	f.breadth = total * total / squares / pairs
	freedom := max(1, (f.breadth/binsPerLook-2)*pairs)
	measured := max(0, min(8*f.geology, f.geology+excess/(slope+math.SmallestNonzeroFloat32)))
	trust := f.trust()
	f.freedom = freedom + trust
	f.geology = max(1/slices.Max(f.traces), min(2, (freedom*measured+trust*f.likelyGeology())/f.freedom))
}

// negligible is the weight below which a cell says nothing of the geology.
const negligible = 1e-6

// trust is how many degrees of freedom likelyGeology is worth.
func (c *cells) trust() float64 {
	switch least := 1 / slices.Max(c.traces); {
	case c.likelyGeology() <= least: // one trace, or unrelated ones: there is no doubt
		return 30
	case len(c.power) >= manyWindows:
		return 0.5
	}
	return 2
}
