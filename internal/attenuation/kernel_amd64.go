//go:build !purego

package attenuation

import "suq/internal/simd"

// convolve checks no bounds in assembly: the caller's padding must cover every offset.
func convolve(dst, src []float32, at int, tstar *[chunk]float32, l *tapList) {
	switch simd.Best {
	case simd.AVX512:
		convolveAVX512(dst, &src[at], tstar, l.scale, l.shift, &l.counts, &l.taps[0])
	case simd.AVX2:
		convolveAVX2(dst, &src[at], tstar, l.scale, l.shift, &l.counts, &l.taps[0])
	default:
		convolveGo(dst, src, at, tstar, l)
	}
}

func span(x []float32) (low, high float32) {
	if len(x) == chunk && simd.Best >= simd.AVX2 {
		return spanAVX2((*[chunk]float32)(x))
	}
	return spanGo(x)
}
