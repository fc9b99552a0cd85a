package sutrace_test

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"suq/internal/simd"
	"suq/sutrace"
)

var formats = []sutrace.Format{
	{Kind: sutrace.SU, Order: sutrace.BigEndian}, {Kind: sutrace.SU, Order: sutrace.LittleEndian},
	{Kind: sutrace.SEGY, Order: sutrace.BigEndian}, {Kind: sutrace.SEGY, Order: sutrace.LittleEndian},
}

func TestAnyChainOfFormatsKeepsTheTraces(t *testing.T) {
	words := []sutrace.Word{sutrace.Tracl, sutrace.CDP, sutrace.Offset, sutrace.Sx, sutrace.Gy, sutrace.Iline, sutrace.Delrt}
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 100 {
		want := make([]*sutrace.Trace, 1+rng.IntN(5))
		ns, dt := 1+rng.IntN(1500), float64(1+rng.IntN(8000))/1e6
		for i := range want {
			want[i] = sutrace.NewTrace(ns, dt)
			for _, w := range words {
				want[i].SetInt(w, rng.IntN(20000)-100)
			}
			for k := range ns {
				want[i].Data[k] = float32(rng.NormFloat64())
			}
		}
		got := want
		for range 3 {
			format := formats[rng.IntN(len(formats))]
			file, err := writeAll(got, format)
			if err != nil {
				t.Fatal(err)
			}
			var found sutrace.Format
			if got, found, err = readAll(file, sutrace.Options{}); err != nil || found.Kind != format.Kind || found.Order != format.Order || len(got) != len(want) {
				t.Fatalf("trial %d: %v was read as %v (%v)", trial, format, found, err)
			}
		}
		for i, tr := range got {
			changed := slices.ContainsFunc(words, func(w sutrace.Word) bool { return tr.Get(w) != want[i].Get(w) })
			if changed || math.Abs(tr.Dt-dt) > 1e-12 || !slices.Equal(tr.Data, want[i].Data) {
				t.Fatalf("trial %d: trace %d changed", trial, i+1)
			}
		}
	}
}

func TestKernelsMatchTheStandardsFormula(t *testing.T) {
	defer func(best simd.Level) { simd.Best = best }(simd.Best)
	rng := rand.New(rand.NewPCG(3, 4))
	stored, want := make([]uint32, 1003), make([]float32, 1003)
	for i := range stored {
		sign, exponent, fraction := rng.Uint32N(2), 40+rng.Uint32N(50), 1<<20+rng.Uint32N(15<<20)
		stored[i] = sign<<31 | exponent<<24 | fraction
		want[i] = float32((1 - 2*float64(sign)) * float64(fraction) / (1 << 24) * math.Pow(16, float64(exponent)-64))
	}
	files := [][]byte{
		segy(big, 1003, fields{3225: int16(1)}, header(big, 1003, nil), encoded(big, stored)),
		segy(little, 1003, fields{3225: int16(1)}, header(little, 1003, nil), encoded(little, stored)),
		segy(big, 1003, nil, trace(big, want, nil)), segy(little, 1003, nil, trace(little, want, nil)),
	}
	for _, simd.Best = range simd.Available() {
		for _, file := range files {
			got, format, err := readAll(file, sutrace.Options{})
			if err != nil || !slices.Equal(got[0].Data, want) {
				t.Fatalf("%v, %v: misread (%v)", simd.Best, format, err)
			}
			if written, err := writeAll(got, format); err != nil || !bytes.Equal(written, file) {
				t.Errorf("%v, %v: miswritten (%v)", simd.Best, format, err)
			}
		}
	}
}

func TestOverflowIsNotWritten(t *testing.T) {
	tr := sutrace.NewTrace(20, 0.002)
	tr.Data[3] = float32(math.Inf(-1))
	if _, err := writeAll([]*sutrace.Trace{tr}, sutrace.Format{}); err == nil {
		t.Error("an infinite sample was written")
	}
}

func TestBlocksAreMovedWithoutAllocating(t *testing.T) {
	r, err := sutrace.NewReader(bytes.NewReader(bytes.Repeat(trace(big, wave(1000), nil), 3000)), sutrace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	w := sutrace.NewWriter(io.Discard, r.Format())
	var b sutrace.Block
	move := func() {
		if r.ReadBlock(&b) != nil || b.Decode() != nil || w.Encode(&b) != nil || w.WriteBlock(&b) != nil {
			t.Fatal("a block failed")
		}
	}
	for range 5 {
		move()
	}
	if n := testing.AllocsPerRun(20, move); n > 0 {
		t.Errorf("%g allocations a block", n)
	}
}

// fuzzReader requires that what is read is finite, and can be written and read again.
func fuzzReader(f *testing.F, segy bool) {
	var seeds [][]byte
	for _, c := range oddities {
		seeds = append(seeds, c.file)
	}
	for _, c := range faults {
		seeds = append(seeds, c.file)
	}
	// The text header is fixed, so that the fuzzer spends its effort on what is parsed.
	var text []byte
	if segy {
		text = bytes.Repeat([]byte("C 1 CLIENT      "), 200)
	}
	for _, seed := range seeds {
		if len(seed) < 12000 && bytes.HasPrefix(seed, []byte("C 1")) == segy {
			f.Add(seed[len(text):])
		}
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		traces, format, _ := readAll(slices.Concat(text, file), sutrace.Options{})
		for _, tr := range traces {
			bad := slices.ContainsFunc(tr.Data, func(v float32) bool { return math.IsNaN(float64(v - v)) })
			if bad || len(tr.Data) == 0 || !(tr.Dt > 0) {
				t.Fatalf("trace %d: %d samples, dt %g, not finite: %t", tr.Number, len(tr.Data), tr.Dt, bad)
			}
		}
		written, err := writeAll(traces, format)
		if err != nil || len(traces) == 0 {
			return
		}
		again, _, err := readAll(written, sutrace.Options{Kind: format.Kind, Order: format.Order, SampleOrder: format.Order})
		if len(again) != len(traces) {
			t.Fatalf("%d traces were written and %d read back (%v)", len(traces), len(again), err)
		}
		for i, tr := range again {
			if len(tr.Data) != len(traces[i].Data) || tr.T0 != traces[i].T0 || tr.Dt != traces[i].Dt {
				t.Fatalf("the sampling of trace %d changed", i+1)
			}
		}
	})
}

func FuzzSU(f *testing.F)   { fuzzReader(f, false) }
func FuzzSEGY(f *testing.F) { fuzzReader(f, true) }
