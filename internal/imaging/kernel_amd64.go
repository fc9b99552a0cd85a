package imaging

import "suq/internal/simd"

func kernelsFor(level simd.Level) kernels {
	switch level {
	case simd.AVX512:
		return kernels{aimAVX512, collectAVX512, filterAVX512}
	case simd.AVX2:
		return kernels{aimAVX2, collectAVX2, filterAVX2}
	}
	return goKernels
}

//go:noescape
func aimAVX2(r *rays, p *pair, medium []uint32)

//go:noescape
func collectAVX2(image []float32, r *rays, sums []int32, amplitude float32)

//go:noescape
func filterAVX2(dst, src, taps []float32)

//go:noescape
func aimAVX512(r *rays, p *pair, medium []uint32)

//go:noescape
func collectAVX512(image []float32, r *rays, sums []int32, amplitude float32)

//go:noescape
func filterAVX512(dst, src, taps []float32)
