package dsp

import (
	"math"
	"sync"
)

// SincReach is how many samples on each side of a position Interpolate reads.
const SincReach = 8

const (
	sincPhases = 128 // tabulated positions between two samples
	sincTaper  = 7.5 // trades the error at low frequencies for width of band
)

// Interpolate returns the band-limited value of x at a position counted in samples,
// taking x as zero beyond its ends. The error is under 1e-3 up to 0.7 of Nyquist.
func Interpolate[T float32 | float64](x []T, position float64) float64 {
	if !(position > -SincReach && position < float64(len(x)+SincReach)) {
		return 0
	}
	below, above, share, first := sincAt(position)
	var low, high float64
	for k := max(0, -first); k < min(2*SincReach, len(x)-first); k++ {
		low += below[k] * float64(x[first+k])
		high += above[k] * float64(x[first+k])
	}
	return low + share*(high-low)
}

// Spread adds to x a band-limited spike at a position counted in samples. It is the
// adjoint of Interpolate.
func Spread(x []float32, position, value float64) {
	if !(position > -SincReach && position < float64(len(x)+SincReach)) {
		return
	}
	below, above, share, first := sincAt(position)
	for k := max(0, -first); k < min(2*SincReach, len(x)-first); k++ {
		x[first+k] += float32(value * (below[k] + share*(above[k]-below[k])))
	}
}

// sincAt returns the tabulated taps on both sides of a position, the share of the
// way between them, and the sample under the first tap.
func sincAt(position float64) (below, above *[2 * SincReach]float64, share float64, first int) {
	whole := math.Floor(position)
	phase := (position - whole) * sincPhases
	table, row := sincTable(), min(int(phase), sincPhases-1)
	return &table[row], &table[row+1], phase - float64(row), int(whole) + 1 - SincReach
}

// sincTable holds a sinc function under the "exponential of a semicircle" taper,
// which is close to Kaiser's and needs no Bessel function.
var sincTable = sync.OnceValue(func() *[sincPhases + 1][2 * SincReach]float64 {
	var table [sincPhases + 1][2 * SincReach]float64
	for row := range table {
		for k := range table[row] {
			x := float64(k+1-SincReach) - float64(row)/sincPhases
			if x == 0 {
				table[row][k] = 1
			} else if x != math.Round(x) {
				taper := math.Exp(sincTaper * (math.Sqrt(1-x*x/(SincReach*SincReach)) - 1))
				table[row][k] = taper * math.Sin(math.Pi*x) / (math.Pi * x)
			}
		}
	}
	return &table
})
