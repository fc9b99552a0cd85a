//go:build !purego

package attribute

import "suq/internal/simd"

func mix(dst, src []float32, stride int, weights []float32) {
	whole := 0
	if simd.Best >= simd.AVX2 && len(dst) >= 8 {
		_ = src[(len(weights)-1)*stride+len(dst)-1] // the assembly checks no bounds
		mixAVX2(dst, src, stride, weights)
		whole = len(dst) &^ 7
	}
	if whole < len(dst) {
		mixGo(dst[whole:], src[whole:], stride, weights)
	}
}

func stackPower(dst []float32, rows [][]float32) {
	if simd.Best >= simd.AVX2 {
		stackPowerAVX2(dst, rows)
	} else {
		stackPowerGo(dst, rows)
	}
}
