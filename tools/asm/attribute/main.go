// Attribute generates the AVX2 kernels of package attribute. Each has a twin in
// Go that says what it computes.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes  = 8
	vector = 4 * lanes // bytes
)

func main() {
	ConstraintExpr("amd64,!purego")
	mix()
	stackPower()
	Generate()
}

func mix() {
	TEXT("mixAVX2", NOSPLIT, "func(dst, src []float32, stride int, weights []float32)")
	Doc("mixAVX2 needs at least one weight, and fills only the whole vectors of dst.")
	Pragma("noescape")
	dst, left := Load(Param("dst").Base(), GP64()), Load(Param("dst").Len(), GP64())
	src, stride := Load(Param("src").Base(), GP64()), Load(Param("stride"), GP64())
	weights, count := Load(Param("weights").Base(), GP64()), Load(Param("weights").Len(), GP64())
	SHLQ(U8(2), stride)

	// Several sums at once hide the latency of the multiply-add.
	for _, loop := range []struct {
		name  string
		width int
	}{{"eight", 8}, {"four", 4}, {"one", 1}} {
		Label(loop.name)
		CMPQ(left, U32(loop.width*lanes))
		JL(LabelRef(loop.name + "_done"))
		sums := make([]reg.VecVirtual, loop.width)
		for i := range sums {
			sums[i] = zero()
		}
		row, k, weight := GP64(), GP64(), YMM()
		MOVQ(src, row)
		XORQ(k, k)
		Label(loop.name + "_row")
		VBROADCASTSS(Mem{Base: weights, Index: k, Scale: 4}, weight)
		for i, sum := range sums {
			VFMADD231PS(Mem{Base: row, Disp: i * vector}, weight, sum)
		}
		ADDQ(stride, row)
		INCQ(k)
		CMPQ(k, count)
		JL(LabelRef(loop.name + "_row"))
		for i, sum := range sums {
			VMOVUPS(sum, Mem{Base: dst, Disp: i * vector})
		}
		ADDQ(U32(loop.width*vector), src)
		ADDQ(U32(loop.width*vector), dst)
		SUBQ(U32(loop.width*lanes), left)
		JMP(LabelRef(loop.name))
		Label(loop.name + "_done")
	}
	VZEROUPPER()
	RET()
}

func stackPower() {
	TEXT("stackPowerAVX2", NOSPLIT, "func(dst []float32, rows [][]float32)")
	Doc("stackPowerAVX2 needs at least one row, and a multiple of four values in dst.")
	Pragma("noescape")
	dst, left := Load(Param("dst").Base(), GP64()), Load(Param("dst").Len(), GP64())
	rows, count := Load(Param("rows").Base(), GP64()), Load(Param("rows").Len(), GP64())
	offset := GP64()
	XORQ(offset, offset)

	Label("blocks") // two at a time
	CMPQ(left, U32(4))
	JL(LabelRef("done"))
	stacks, powers := []reg.VecVirtual{zero(), zero()}, []reg.VecVirtual{zero(), zero()}
	header, k, row, x := GP64(), GP64(), GP64(), YMM()
	MOVQ(rows, header)
	MOVQ(count, k)
	Label("row")
	MOVQ(Mem{Base: header}, row)
	for i := range stacks {
		VMOVUPS(Mem{Base: row, Index: offset, Scale: 1, Disp: i * vector}, x)
		VADDPS(x, stacks[i], stacks[i])
		VFMADD231PS(x, x, powers[i])
	}
	ADDQ(U32(24), header) // the size of a slice
	DECQ(k)
	JNZ(LabelRef("row"))
	for i, stack := range stacks {
		VMULPS(stack, stack, stack)
		VHADDPS(powers[i], stack, stack)
	}
	VHADDPS(stacks[1], stacks[0], x)
	high := XMM()
	VEXTRACTF128(U8(1), x, high)
	VADDPS(x.AsX(), high, high)
	VMOVUPS(high, Mem{Base: dst})
	ADDQ(U32(16), dst)
	ADDQ(U32(2*vector), offset)
	SUBQ(U32(4), left)
	JMP(LabelRef("blocks"))

	Label("done")
	VZEROUPPER()
	RET()
}

func zero() reg.VecVirtual {
	v := YMM()
	VXORPS(v, v, v)
	return v
}
