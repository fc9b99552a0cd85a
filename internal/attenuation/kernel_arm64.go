//go:build !purego

package attenuation

import "suq/internal/simd"

//go:noescape
func convolveNEON(dst *[64]float32, src *float32, tstar *[64]float32, scale, shift float32, counts *[6]int, taps *float32)

// convolve checks no bounds in assembly: the caller's padding must cover every offset.
func convolve(dst, src []float32, at int, tstar *[chunk]float32, l *tapList) {
	if simd.Best != simd.NEON {
		convolveGo(dst, src, at, tstar, l)
		return
	}
	for i := 0; i < len(dst); i += chunk {
		convolveNEON((*[chunk]float32)(dst[i:]), &src[at+i], tstar, l.scale, l.shift, &l.counts, &l.taps[0])
	}
}

func span(x []float32) (low, high float32) { return spanGo(x) }
