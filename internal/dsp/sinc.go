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
	whole := math.Floor(position)
	phase := (position - whole) * sincPhases
	row := min(int(phase), sincPhases-1)
	table, share := sincTable(), phase-float64(row)
	first := int(whole) + 1 - SincReach
	var below, above float64
	for k := max(0, -first); k < min(2*SincReach, len(x)-first); k++ {
		below += table[row][k] * float64(x[first+k])
		above += table[row+1][k] * float64(x[first+k])
	}
	return below + share*(above-below)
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
