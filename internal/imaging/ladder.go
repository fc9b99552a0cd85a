package imaging

import (
	"math"
	"slices"
)

const (
	// rungNepers is the most by which the gain may change from one row to the next.
	// Linear interpolation between them then errs by about 1 % at the worst frequency.
	rungNepers = 0.2
	// mostRungs bounds a bank's size. Past it the steps widen, which at 30 dB takes
	// a 400-fold range of Q.
	mostRungs = 128
)

// A ladder is the levels of 1/Q at which traces are compensated.
type ladder struct {
	low, step float64
	top       int // the last rung
}

func ladderOver(tiles []tile, gain float64) ladder {
	const rounding = 1e-3 // of a step: less than this is one constant Q
	// The filter changes fastest near its peak, where the loss is twice the largest
	// gain. Dispersion goes on at any gain, so that counts as at least 20 dB.
	levelStep := rungNepers / math.Log(2*math.Pow(10, max(gain, 20)/20))
	levels := emptySpan
	for _, t := range tiles {
		levels = levels.join(t.level)
	}
	top := min(math.Ceil((levels.high-levels.low)/levelStep-rounding), mostRungs)
	if !(top > 0) {
		return ladder{low: levels.low, step: levelStep}
	}
	return ladder{levels.low, (levels.high - levels.low) / top, int(top)}
}

func (l ladder) rung(level float64) float64 { return (level - l.low) / l.step }

// onsets returns, for each rung, the least vertical time at which the image uses it.
// No travel time is shorter, so traces need no compensation before it.
func (l ladder) onsets(im *Image) []float64 {
	if l.top == 0 {
		return []float64{im.T0}
	}
	onsets := slices.Repeat([]float64{im.end()}, l.top+1)
	for _, c := range im.columns {
		first, unit, last := l.rung(c.level.low), c.level.unit()/l.step, -1
		for i, word := range c.medium[:im.NS] {
			below := min(int(first+unit*float64(word>>16)), l.top-1)
			if below != last {
				time := im.T0 + float64(i)*im.Dt
				onsets[below], onsets[below+1], last = min(onsets[below], time), min(onsets[below+1], time), below
			}
		}
	}
	return onsets
}
