package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var constants = map[uint64]Mem{}

// bits returns the address of four copies of a word.
func bits(word uint64) Mem {
	if _, ok := constants[word]; !ok {
		constants[word] = GLOBL(fmt.Sprintf("x%016x", word), RODATA|NOPTR)
		for i := range 4 {
			DATA(8*i, U64(word))
		}
	}
	return constants[word]
}

func number(x float64) Mem { return bits(math.Float64bits(x)) }

// elementwise makes a kernel that replaces each vector of a slice by f of it.
func elementwise(name string, f func(x reg.VecVirtual) reg.VecVirtual) {
	begin(name, "func(x []float64)", "needs a positive multiple of four values.")
	at, left, x := base("x"), length("x"), YMM()
	Label("loop")
	VMOVUPD(Mem{Base: at}, x)
	VMOVUPD(f(x), Mem{Base: at})
	ADDQ(U8(32), at)
	SUBQ(U8(4), left)
	JNZ(LabelRef("loop"))
	end()
}

// series sums coefficient(n) x^n up to a degree, by Horner's rule.
func series(x reg.VecVirtual, degree int, coefficient func(n float64) float64) reg.VecVirtual {
	sum := YMM()
	VMOVUPD(number(coefficient(float64(degree))), sum)
	for n := degree - 1; n >= 0; n-- {
		VFMADD213PD(number(coefficient(float64(n))), x, sum)
	}
	return sum
}

// exps writes x as n ln 2 + r, and adds n to the exponent of Taylor's series for exp r.
func exps() {
	const largest = 100
	const rounder = 3 << 51 // adding it leaves the nearest integer in the low bits
	elementwise("expsAVX2", func(x reg.VecVirtual) reg.VecVirtual {
		low, n := YMM(), YMM()
		VMAXPD(number(-largest), x, x)
		VMINPD(number(largest), x, x)
		VMOVUPD(number(rounder), low)
		VFMADD231PD(number(math.Log2E), x, low)
		VSUBPD(number(rounder), low, n)
		VFNMADD231PD(number(math.Ln2), n, x)
		y := series(x, 9, func(n float64) float64 { return 1 / math.Gamma(n+1) })
		VPSLLQ(U8(52), low, low)
		VPADDQ(low, y, y)
		return y
	})
}

// logs writes x as 2^n m, with m within a factor sqrt 2 of 1. Then ln m is
// 2 atanh((m - 1) / (m + 1)), whose series is short.
func logs() {
	root := math.Float64bits(math.Sqrt2 / 2)
	elementwise("logsAVX2", func(x reg.VecVirtual) reg.VecVirtual {
		n, s, squared := YMM(), YMM(), YMM()
		VPADDQ(bits(math.Float64bits(1)-root), x, x)
		VPSRLQ(U8(52), x, n)
		VPOR(number(1<<52), n, n)
		VSUBPD(number(1<<52+1023), n, n)
		VPAND(bits(1<<52-1), x, x)
		VPADDQ(bits(root), x, x)
		VSUBPD(number(1), x, s)
		VADDPD(number(1), x, x)
		VDIVPD(x, s, s)
		VMULPD(s, s, squared)
		y := series(squared, 5, func(n float64) float64 { return 2 / (2*n + 1) })
		VMULPD(s, y, y)
		VFMADD231PD(number(math.Ln2), n, y)
		return y
	})
}
