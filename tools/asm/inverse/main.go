// Inverse generates the kernels of package attenuation. Each has a twin in Go that
// says what it computes.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// As in package attenuation.
const (
	chunk    = 64
	maxTerms = 6
)

// isa describes a set of vector instructions.
type isa struct {
	name     string
	bytes    int
	register func() reg.VecVirtual
	// vectors[m-1] is how many vectors of samples go through a tap of m terms at once:
	// as many as leave a register for each sum.
	vectors [maxTerms]int
}

func main() {
	ConstraintExpr("amd64,!purego")
	convolve(isa{"AVX2", 32, YMM, [maxTerms]int{8, 4, 4, 2, 2, 2}})
	convolve(isa{"AVX512", 64, ZMM, [maxTerms]int{4, 4, 4, 4, 4, 4}})
	span()
	Generate()
}

func convolve(set isa) {
	TEXT("convolve"+set.name, NOSPLIT, "func(dst []float32, src *float32, tstar *[64]float32, scale, shift float32, counts *[6]int, taps *float32)")
	Pragma("noescape")
	u := AllocLocal(4 * chunk)
	restore := flushDenormals()
	dst, left := Load(Param("dst").Base(), GP64()), Load(Param("dst").Len(), GP64())
	src, tstar, counts := Load(Param("src"), GP64()), Load(Param("tstar"), GP64()), Load(Param("counts"), GP64())

	scale, shift := set.register(), set.register()
	VBROADCASTSS(address("scale"), scale)
	VBROADCASTSS(address("shift"), shift)
	for at := 0; at < 4*chunk; at += set.bytes {
		v := set.register()
		VMOVUPS(Mem{Base: tstar, Disp: at}, v)
		VFMADD213PS(shift, scale, v)
		VMOVUPS(v, u.Offset(at))
	}

	Label("chunk")
	taps, zeros := Load(Param("taps"), GP64()), zero(set)
	for at := 0; at < 4*chunk; at += set.bytes {
		VMOVUPS(zeros, Mem{Base: dst, Disp: at})
	}
	for terms := 1; terms <= maxTerms; terms++ {
		done := fmt.Sprintf("done%d", terms)
		end := GP64()
		IMUL3Q(U8(4*(1+terms)), Mem{Base: counts, Disp: 8 * (terms - 1)}, end)
		TESTQ(end, end)
		JZ(LabelRef(done))
		ADDQ(taps, end)
		for at := 0; at < 4*chunk; at += set.bytes * set.vectors[terms-1] {
			sums := sumTaps(set, terms, Mem{Base: src, Disp: at}, taps, end)
			for v, sum := range sums {
				addPolynomial(set, sum, u.Offset(at+v*set.bytes), Mem{Base: dst, Disp: at + v*set.bytes})
			}
		}
		MOVQ(end, taps)
		Label(done)
	}
	ADDQ(U32(4*chunk), dst)
	ADDQ(U32(4*chunk), src)
	SUBQ(U8(chunk), left)
	JG(LabelRef("chunk"))
	restore()
	VZEROUPPER()
	RET()
}

// sumTaps returns a sum for each vector of samples and each term.
func sumTaps(set isa, terms int, src Mem, taps, end reg.Register) [][]reg.VecVirtual {
	sums := make([][]reg.VecVirtual, set.vectors[terms-1])
	for v := range sums {
		for range terms {
			sums[v] = append(sums[v], zero(set))
		}
	}
	loop := fmt.Sprintf("tap%d_%d", terms, src.Disp)
	tap, offset := GP64(), GP64()
	MOVQ(taps, tap)
	Label(loop)
	MOVLQSX(Mem{Base: tap}, offset)
	LEAQ(Mem{Base: src.Base, Index: offset, Scale: 4}, offset)
	// Loading each operand at its first use keeps the fewest alive.
	samples, weights := make([]reg.VecVirtual, len(sums)), make([]reg.VecVirtual, terms)
	for i := range len(sums) * terms {
		v, k := i/terms, i%terms
		if terms > len(sums) {
			v, k = i%len(sums), i/len(sums)
		}
		if samples[v] == nil {
			samples[v] = set.register()
			VMOVUPS(Mem{Base: offset, Disp: src.Disp + v*set.bytes}, samples[v])
		}
		if weights[k] == nil {
			weights[k] = set.register()
			VBROADCASTSS(Mem{Base: tap, Disp: 4 * (1 + k)}, weights[k])
		}
		VFMADD231PS(samples[v], weights[k], sums[v][k])
	}
	ADDQ(U8(4*(1+terms)), tap)
	CMPQ(tap, end)
	JB(LabelRef(loop))
	return sums
}

// addPolynomial evaluates by Horner's rule.
func addPolynomial(set isa, coefficients []reg.VecVirtual, u, dst Mem) {
	if len(coefficients) > 1 {
		x := set.register()
		VMOVUPS(u, x)
		for k := len(coefficients) - 2; k >= 0; k-- {
			VFMADD231PS(x, coefficients[k+1], coefficients[k])
		}
	}
	VADDPS(dst, coefficients[0], coefficients[0])
	VMOVUPS(coefficients[0], dst)
}

// flushDenormals keeps the faint tails of synthetic wavelets from slowing the arithmetic.
func flushDenormals() (restore func()) {
	saved, changed, bits := AllocLocal(4), AllocLocal(4), GP32()
	VSTMXCSR(saved)
	MOVL(saved, bits)
	ORL(U32(0x8040), bits)
	MOVL(bits, changed)
	VLDMXCSR(changed)
	return func() { VLDMXCSR(saved) }
}

func zero(set isa) reg.VecVirtual {
	v := set.register()
	VXORPS(v, v, v)
	return v
}

func address(name string) Mem {
	b, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return b.Addr
}

func span() {
	TEXT("spanAVX2", NOSPLIT, "func(x *[64]float32) (low, high float32)")
	Pragma("noescape")
	x := Load(Param("x"), GP64())
	for _, end := range []struct {
		name string
		pick func(...Op)
	}{{"low", VMINPS}, {"high", VMAXPS}} {
		v, other := YMM(), XMM()
		VMOVUPS(Mem{Base: x}, v)
		for at := 32; at < 4*chunk; at += 32 {
			end.pick(Mem{Base: x, Disp: at}, v, v)
		}
		VEXTRACTF128(U8(1), v, other)
		end.pick(other, v.AsX(), v.AsX())
		for _, order := range []U8{0b01001110, 0b10110001} {
			VPERMILPS(order, v.AsX(), other)
			end.pick(other, v.AsX(), v.AsX())
		}
		result, err := Return(end.name).Resolve()
		if err != nil {
			panic(err)
		}
		VMOVSS(v.AsX(), result.Addr)
	}
	VZEROUPPER()
	RET()
}
