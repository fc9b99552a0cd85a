package attenuation

import "math"

//go:generate go run -C ../../tools/asm ./inverse -out ../../internal/attenuation/kernel_amd64.s -stubs ../../internal/attenuation/kernel_stubs_amd64.go -pkg attenuation
//go:generate go run -C ../../tools/asm ./inverseneon ../../internal/attenuation/kernel_arm64.s

const (
	chunk    = 64 // samples that go through a filter together
	maxTerms = 6
)

// A tapList is a filter whose weights are polynomials in u = scale t* + shift. Its
// taps are sorted by their number of terms, and counts[m-1] of them have m. Each is
// an offset from the output sample, as the bits of an int32, and then m coefficients.
type tapList struct {
	scale, shift float32
	counts       [maxTerms]int
	taps         []float32
}

func offsetBits(offset int) float32 { return math.Float32frombits(uint32(int32(offset))) }

// convolveGo fills dst, which holds whole chunks, by filtering from src[at] on. Every
// chunk has the same tstar.
func convolveGo(dst, src []float32, at int, tstar *[chunk]float32, l *tapList) {
	for i := 0; i < len(dst); i += chunk {
		convolveChunk((*[chunk]float32)(dst[i:]), src, at+i, tstar, l)
	}
}

func convolveChunk(dst *[chunk]float32, src []float32, at int, tstar *[chunk]float32, l *tapList) {
	var sums [maxTerms][chunk]float32
	taps := l.taps
	for m, count := range l.counts {
		size := m + 2
		// Four taps at a time load and store each sum a quarter as often.
		for ; count > 0; count -= 4 {
			var x [4]*[chunk]float32
			var w [maxTerms][4]float32
			for j := range x {
				if x[j] = x[0]; j < count {
					x[j] = (*[chunk]float32)(src[at+int(int32(math.Float32bits(taps[0]))):])
					for k, c := range taps[1:size] {
						w[k][j] = c
					}
					taps = taps[size:]
				}
			}
			for k := range m + 1 {
				addFour(&sums[k], x[0], x[1], x[2], x[3], w[k][0], w[k][1], w[k][2], w[k][3])
			}
		}
	}
	for i := range dst {
		u, sum := l.scale*tstar[i]+l.shift, float32(0)
		for k := maxTerms - 1; k >= 0; k-- {
			sum = sum*u + sums[k][i]
		}
		dst[i] = sum
	}
}

func addFour(sum, a, b, c, d *[chunk]float32, wa, wb, wc, wd float32) {
	for i := range sum {
		sum[i] = sum[i] + wa*a[i] + wb*b[i] + wc*c[i] + wd*d[i]
	}
}

func spanGo(x []float32) (low, high float32) {
	low, high = x[0], x[0]
	for _, v := range x {
		if v < low {
			low = v
		}
		if v > high {
			high = v
		}
	}
	return low, high
}
