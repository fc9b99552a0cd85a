package sutrace

import (
	"math"
	"unsafe"
)

const (
	formatIBM  = 1
	formatIEEE = 5

	signBit  = 1 << 31
	infinity = 0x7f800000 // as float32 bits; a NaN's are greater
)

// sampleFormat is one of SEG-Y's ways to store a sample. Both functions return the
// bits of the largest magnitude, which tell whether every sample is finite.
type sampleFormat struct {
	name   string
	size   int
	decode func(dst []float32, src []byte, o Order) uint32
	encode func(dst []byte, src []float32, o Order) uint32 // nil for integers
}

var sampleFormats = map[int]sampleFormat{
	formatIBM:  {"IBM float", 4, decodeIBM, encodeIBM},
	formatIEEE: {"IEEE float", 4, decodeIEEE, encodeIEEE},
	6:          {"IEEE double", 8, decodeDouble, encodeDouble},
	2:          integers("32-bit integer", 4, true),
	3:          integers("16-bit integer", 2, true),
	7:          integers("24-bit integer", 3, true),
	8:          integers("8-bit integer", 1, true),
	9:          integers("64-bit integer", 8, true),
	10:         integers("32-bit unsigned", 4, false),
	11:         integers("16-bit unsigned", 2, false),
	12:         integers("64-bit unsigned", 8, false),
	15:         integers("24-bit unsigned", 3, false),
	16:         integers("8-bit unsigned", 1, false),
}

func integers(name string, size int, signed bool) sampleFormat {
	unused := 64 - 8*size
	decode := func(dst []float32, src []byte, o Order) uint32 {
		for i := range dst {
			var v uint64 // the sample, in the top bytes
			for k, c := range src[i*size : (i+1)*size] {
				if o.little() {
					v = v>>8 | uint64(c)<<56
				} else {
					v |= uint64(c) << (56 - 8*k)
				}
			}
			if signed {
				dst[i] = float32(int64(v) >> unused)
			} else {
				dst[i] = float32(v >> unused)
			}
		}
		return 0
	}
	return sampleFormat{name: name, size: size, decode: decode}
}

func magnitude(v float32) uint32 { return math.Float32bits(v) &^ signBit }

func decodeDouble(dst []float32, src []byte, o Order) (peak uint32) {
	for i := range dst {
		dst[i] = float32(math.Float64frombits(o.uint64(src[8*i:])))
		peak = max(peak, magnitude(dst[i]))
	}
	return peak
}

func encodeDouble(dst []byte, src []float32, o Order) (peak uint32) {
	for i, v := range src {
		o.putUint64(dst[8*i:], math.Float64bits(float64(v)))
		peak = max(peak, magnitude(v))
	}
	return peak
}

// The 4-byte formats give whole vectors to a kernel and finish the rest in Go.

func decodeIEEE(dst []float32, src []byte, o Order) uint32 {
	done, peak := vectorised(decodeIEEEAVX2, asBytes(dst), src, o)
	for i := done; i < len(dst); i++ {
		dst[i] = math.Float32frombits(o.uint32(src[4*i:]))
		peak = max(peak, magnitude(dst[i]))
	}
	return peak
}

func encodeIEEE(dst []byte, src []float32, o Order) uint32 {
	done, peak := vectorised(encodeIEEEAVX2, dst, asBytes(src), o)
	for i := done; i < len(src); i++ {
		o.putUint32(dst[4*i:], math.Float32bits(src[i]))
		peak = max(peak, magnitude(src[i]))
	}
	return peak
}

func decodeIBM(dst []float32, src []byte, o Order) uint32 {
	done, peak := vectorised(decodeIBMAVX2, asBytes(dst), src, o)
	for i := done; i < len(dst); i++ {
		dst[i] = fromIBM(o.uint32(src[4*i:]))
		peak = max(peak, magnitude(dst[i]))
	}
	return peak
}

func encodeIBM(dst []byte, src []float32, o Order) uint32 {
	done, peak := vectorised(encodeIBMAVX2, dst, asBytes(src), o)
	for i := done; i < len(src); i++ {
		o.putUint32(dst[4*i:], toIBM(src[i]))
		peak = max(peak, magnitude(src[i]))
	}
	return peak
}

// fromIBM evaluates fraction * 16^(exponent-64) / 2^24, so it needs no normalised fraction.
func fromIBM(v uint32) float32 {
	scale := math.Float64frombits(uint64(4*(v>>24&0x7f)+1023-280) << 52)
	return math.Float32frombits(math.Float32bits(float32(float64(v&0xffffff)*scale)) | v&signBit)
}

// toIBM rounds to the nearest IBM float. Denormal numbers become zero.
func toIBM(f float32) uint32 {
	v := math.Float32bits(f)
	exponent := v >> 23 & 0xff
	if exponent == 0 {
		return 0
	}
	exponent += 130 // from a bias of 150 bits to one of 280
	shift := -exponent & 3
	fraction := (v&0x7fffff | 1<<23 + 1<<shift>>1) >> shift
	return v&signBit | (exponent+shift)<<22 | fraction
}

func asBytes(f []float32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(f))), 4*len(f))
}
