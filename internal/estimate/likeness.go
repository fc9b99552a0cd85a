package estimate

import "math"

// likeness measures how far neighbouring traces share their reflectivity, by
// the correlation of their power in the bins where a window is strong. Power
// does not mind dip or statics.
//
// For the powers a and b of Gaussian traces with correlation r, the mean of
// ((a - b) / (a + b))^2 is within 0.01 of sqrt(1 - r) / 3.
type likeness struct {
	last     [][]float64 // the previous trace's power, for each piece
	contrast []float64   // by bin
	pairs    int
}

// add takes the power of one piece of the next trace.
func (l *likeness) add(piece int, power []float64) {
	if piece == len(l.last) {
		l.last = append(l.last, make([]float64, len(power)))
		l.contrast = zeroed(l.contrast, len(power))
	} else {
		for k, a := range l.last[piece] {
			l.contrast[k] += square((a - power[k]) / (a + power[k] + math.SmallestNonzeroFloat64))
		}
		l.pairs++
	}
	copy(l.last[piece], power)
}

// correlation returns r, less what chance could have made, given the mean power.
func (l *likeness) correlation(mean []float64) float64 {
	var contrast, total, squares float64
	for k, c := range l.contrast {
		contrast, total, squares = contrast+c*mean[k], total+mean[k], squares+mean[k]*mean[k]
	}
	if l.pairs == 0 || squares == 0 {
		return 1
	}
	r := 1 - square(3*contrast/(total*float64(l.pairs)))
	const scatter = 1.8 // of r, from one pair in one bin
	if r < 2*scatter*math.Sqrt(binsPerLook*squares/float64(l.pairs))/total && r < 0.6 {
		return 0
	}
	return r
}
