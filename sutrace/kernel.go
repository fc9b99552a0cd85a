package sutrace

import "suq/internal/simd"

//go:generate go run -C ../tools/asm ./samples -out ../../sutrace/kernel_amd64.s -stubs ../../sutrace/kernel_amd64.go -pkg sutrace

// A kernel converts vectors of eight samples and returns the bits of their largest
// magnitude. shuffle takes the bytes of four samples to or from the file's order.
type kernel func(dst, src *byte, vectors int, shuffle *[16]byte) uint32

var (
	keepBytes    = [16]byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	reverseBytes = [16]byte{3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12}
)

// vectorised converts as many samples as k can, and says how many.
func vectorised(k kernel, dst, src []byte, o Order) (done int, peak uint32) {
	vectors := min(len(dst), len(src)) / 32
	if simd.Best < simd.AVX2 || vectors == 0 {
		return 0, 0
	}
	shuffle := &reverseBytes
	if o.little() {
		shuffle = &keepBytes
	}
	return 8 * vectors, k(&dst[0], &src[0], vectors, shuffle)
}
