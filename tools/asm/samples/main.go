// Command samples generates the AVX2 kernels that convert samples in sutrace.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type vector = reg.VecVirtual

// A conversion sets up its constants, and returns what converts one vector in place.
type conversion func() func(v vector)

func main() {
	same := func() func(vector) { return func(vector) {} }
	kernel("decodeIEEEAVX2", true, same)
	kernel("encodeIEEEAVX2", false, same)
	kernel("decodeIBMAVX2", true, fromIBM)
	kernel("encodeIBMAVX2", false, toIBM)
	build.Generate()
}

func kernel(name string, decode bool, setUp conversion) {
	build.TEXT(name, build.NOSPLIT, "func(dst, src *byte, vectors int, shuffle *[16]byte) uint32")
	build.Pragma("noescape")
	dst := build.Load(build.Param("dst"), build.GP64())
	src := build.Load(build.Param("src"), build.GP64())
	n := build.Load(build.Param("vectors"), build.GP64())
	shuffle, peak, v := build.YMM(), splat(0), build.YMM()
	build.VBROADCASTI128(operand.Mem{Base: build.Load(build.Param("shuffle"), build.GP64())}, shuffle)
	unsigned, convert := splat(0x7fffffff), setUp()
	measure := func() {
		size := build.YMM()
		build.VPAND(unsigned, v, size)
		build.VPMAXUD(size, peak, peak)
	}

	build.Label("next")
	build.VMOVDQU(operand.Mem{Base: src}, v)
	if decode {
		build.VPSHUFB(shuffle, v, v)
		convert(v)
		measure()
	} else {
		measure()
		convert(v)
		build.VPSHUFB(shuffle, v, v)
	}
	build.VMOVDQU(v, operand.Mem{Base: dst})
	build.ADDQ(operand.U8(32), src)
	build.ADDQ(operand.U8(32), dst)
	build.DECQ(n)
	build.JNZ(operand.LabelRef("next"))

	other, result := build.XMM(), build.GP32()
	build.VEXTRACTI128(operand.U8(1), peak, other)
	build.VPMAXUD(other, peak.AsX(), peak.AsX())
	for _, lanes := range []operand.U8{0x4e, 0xb1} {
		build.VPSHUFD(lanes, peak.AsX(), other)
		build.VPMAXUD(other, peak.AsX(), peak.AsX())
	}
	build.VMOVD(peak.AsX(), result)
	build.Store(result, build.ReturnIndex(0))
	build.VZEROUPPER()
	build.RET()
}

func splat(bits uint32) vector {
	r, v := build.GP32(), build.YMM()
	build.MOVL(operand.U32(bits), r)
	build.VMOVD(r, v.AsX())
	build.VPBROADCASTD(v.AsX(), v)
	return v
}

// fromIBM scales the fraction by 2^(2 exponent - 140) twice, as once would leave float32's range.
func fromIBM() func(vector) {
	fractionBits, exponentBits, signBit := splat(0xffffff), splat(0x7f000000), splat(1<<31)
	bias, least := splat((140-127)<<23), splat(1<<23)
	return func(v vector) {
		value, scale := build.YMM(), build.YMM()
		build.VPAND(fractionBits, v, value)
		build.VCVTDQ2PS(value, value)
		build.VPAND(exponentBits, v, scale)
		build.VPSUBD(bias, scale, scale)
		build.VPMAXSD(least, scale, scale)
		build.VMULPS(scale, value, value)
		build.VMULPS(scale, value, value)
		build.VPAND(signBit, v, v)
		build.VPOR(value, v, v)
	}
}

// toIBM follows its Go twin line by line.
func toIBM() func(vector) {
	zero, one, three, bias := splat(0), splat(1), splat(3), splat(130)
	fractionBits, hiddenBit := splat(0x7fffff), splat(1<<23)
	return func(v vector) {
		exponent, isZero, shift, fraction, half := build.YMM(), build.YMM(), build.YMM(), build.YMM(), build.YMM()
		build.VPSLLD(operand.U8(1), v, exponent)
		build.VPSRLD(operand.U8(24), exponent, exponent)
		build.VPCMPEQD(zero, exponent, isZero)
		build.VPADDD(bias, exponent, exponent)
		build.VPSUBD(exponent, zero, shift)
		build.VPAND(three, shift, shift)
		build.VPAND(fractionBits, v, fraction)
		build.VPOR(hiddenBit, fraction, fraction)
		build.VPSLLVD(shift, one, half)
		build.VPSRLD(operand.U8(1), half, half)
		build.VPADDD(half, fraction, fraction)
		build.VPSRLVD(shift, fraction, fraction)
		build.VPADDD(shift, exponent, exponent)
		build.VPSLLD(operand.U8(22), exponent, exponent)
		build.VPSRLD(operand.U8(31), v, v)
		build.VPSLLD(operand.U8(31), v, v)
		build.VPOR(exponent, v, v)
		build.VPOR(fraction, v, v)
		build.VPANDN(v, isZero, v)
	}
}
