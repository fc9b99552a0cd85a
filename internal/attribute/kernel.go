package attribute

import (
	"math"

	"suq/internal/dsp"
)

// mixGo sets dst[j] to the sum over k of weights[k] src[k stride + j]. With a
// stride of 1 that is a filter, and with a row's length a matrix product.
func mixGo(dst, src []float32, stride int, weights []float32) {
	for ; len(dst) >= 8; dst, src = dst[8:], src[8:] {
		var s0, s1, s2, s3, s4, s5, s6, s7 float32 // in registers, as an array would not be
		for k, w := range weights {
			x := (*[8]float32)(src[k*stride:])
			s0, s1, s2, s3 = s0+w*x[0], s1+w*x[1], s2+w*x[2], s3+w*x[3]
			s4, s5, s6, s7 = s4+w*x[4], s5+w*x[5], s6+w*x[6], s7+w*x[7]
		}
		*(*[8]float32)(dst) = [8]float32{s0, s1, s2, s3, s4, s5, s6, s7}
	}
	for j := range dst {
		var sum float32
		for k, w := range weights {
			sum += w * src[k*stride+j]
		}
		dst[j] = sum
	}
}

// stackPowerGo gives two values for each block of DipStep samples: the energy of
// the rows' sum, and the sum of their energies.
func stackPowerGo(dst []float32, rows [][]float32) {
	for b := range len(dst) / 2 {
		var stack [DipStep]float32
		var stacked, apart float32
		for _, row := range rows {
			for i, x := range (*[DipStep]float32)(row[b*DipStep:]) {
				stack[i] += x
				apart += x * x
			}
		}
		for _, s := range stack {
			stacked += s * s
		}
		dst[2*b], dst[2*b+1] = stacked, apart
	}
}

// negligible is the share of a trace's peak below which a sample counts as zero.
// Squares of smaller ones would be subnormal, which is slow.
const negligible = 1e-12

// normalised returns data divided by its peak, with zeros before and after it.
func normalised(dst, data []float32, before, after int) (padded []float32, peak float64) {
	const magnitude = 1<<31 - 1 // without its sign, a float is ordered like its bits
	peak = float64(dsp.MaxAbs(data))
	dst = dsp.Resize(dst, before+len(data)+after)
	clear(dst)
	scale, floor := 1/peak, math.Float32bits(float32(negligible*peak))
	body := dst[before:][:len(data)]
	for i, x := range data {
		if math.Float32bits(x)&magnitude > floor {
			body[i] = float32(float64(x) * scale)
		}
	}
	return dst, peak
}
