//go:build !purego

package attenuation

import "suq/internal/simd"

//go:noescape
func convolveNEON(dst *[64]float32, src *float32, tstar *[64]float32, scale, shift float32, counts *[6]int, taps *float32)

// convolve checks no bounds in assembly: the caller's padding must cover every offset.
func convolve(dst *[chunk]float32, src []float32, at int, tstar *[chunk]float32, l *tapList) {
	if simd.Best == simd.NEON {
		convolveNEON(dst, &src[at], tstar, l.scale, l.shift, &l.counts, &l.taps[0])
	} else {
		convolveGo(dst, src, at, tstar, l)
	}
}

func span(x []float32) (low, high float32) { return spanGo(x) }
