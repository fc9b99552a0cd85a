package sutrace_test

import (
	"bytes"
	"compress/gzip"
	"math"
	"slices"
	"strings"
	"testing"

	"suq/sutrace"
)

type expected struct {
	t0, dt float64
	data   []float32
}

func plain(data ...[]float32) (traces []expected) {
	for _, d := range data {
		traces = append(traces, expected{0, 0.002, d})
	}
	return traces
}

var (
	w50, w70 = wave(50), wave(70)
	rev1     = fields{3501: uint8(1), 3503: int16(1)}
	stanza   = []byte("((SEG: EndText))" + strings.Repeat(" ", 3184))
)

// oddities are files that must be read, each with the reason that it is here.
var oddities = []struct {
	why      string
	file     []byte
	opt      sutrace.Options
	want     []expected
	rewrites bool // writing it back changes bytes
}{
	{why: "a count above 32,767", file: bytes.Repeat(trace(little, wave(40000), nil), 2), want: plain(wave(40000), wave(40000))},
	{why: "the same in SEG-Y", file: segy(big, 40000, nil, trace(big, wave(40000), nil)), want: plain(wave(40000))},
	{why: "a count that reads the same both ways, big-endian", file: trace(big, wave(257), nil), want: plain(wave(257))},
	{why: "a count that reads the same both ways, little-endian", file: trace(little, wave(257), nil), want: plain(wave(257))},
	{why: "one sample", file: trace(little, wave(1), nil), want: plain(wave(1))},
	{why: "little-endian SEG-Y with no mark", file: segy(little, 50, nil, trace(little, w50, nil)), want: plain(w50)},
	{
		why: "headers and samples in different orders", file: append(header(big, 50, nil), encoded(little, w50)...),
		opt: sutrace.Options{SampleOrder: sutrace.LittleEndian}, want: plain(w50), rewrites: true,
	},
	{
		why:  "an interval below a microsecond, in revision 2",
		file: segy(big, 50, fields{3217: uint16(0), 3273: 0.125, 3501: uint8(2)}, trace(big, w50, fields{117: uint16(0)})),
		want: []expected{{0, 1.25e-7, w50}},
	},
	{why: "the same in SU's d1", file: trace(big, w50, fields{117: uint16(0), 181: float32(1. / (1 << 23))}), want: []expected{{0, 1. / (1 << 23), w50}}},
	{why: "radar's picoseconds", file: trace(big, w50, fields{117: uint16(400)}), opt: sutrace.Options{Dt: 4e-10}, want: []expected{{0, 4e-10, w50}}},
	{why: "a negative delay", file: trace(big, w50, fields{109: int16(-100)}), want: []expected{{-0.1, 0.002, w50}}},
	{
		why: "length and delay that change", file: slices.Concat(trace(little, w50, nil), trace(little, w70, fields{109: int16(8)})),
		want: []expected{{0, 0.002, w50}, {0.008, 0.002, w70}},
	},
	{why: "lengths that change in SEG-Y", file: segy(big, 50, fields{3501: uint8(1)}, trace(big, w50, nil), trace(big, w70, nil)), want: plain(w50, w70)},
	{why: "a false count in revision 0", file: segy(big, 50, nil, trace(big, w50, fields{115: uint16(462)})), want: plain(w50)},
	{why: "a false count in a fixed-length file", file: segy(big, 50, rev1, trace(big, w50, fields{115: uint16(462)})), want: plain(w50)},
	{why: "no interval in the trace", file: segy(big, 50, nil, trace(big, w50, fields{117: uint16(0)})), want: plain(w50)},
	{why: "a time scalar", file: segy(big, 50, rev1, trace(big, w50, fields{109: int16(25), 215: int16(-10)})), want: []expected{{0.0025, 0.002, w50}}},
	{why: "no time scalar in revision 0", file: segy(big, 50, nil, trace(big, w50, fields{109: int16(25), 215: int16(-10)})), want: []expected{{0.025, 0.002, w50}}},
	{why: "extended text in revision 0", file: segy(big, 50, fields{3505: int16(1)}, stanza, trace(big, w50, nil)), want: plain(w50)},
	{why: "extended text of unknown length", file: segy(big, 50, fields{3505: int16(-1)}, bytes.Repeat([]byte("a"), 3200), stanza, trace(big, w50, nil)), want: plain(w50)},
	{
		why:  "an additional trace header and a trailer",
		file: segy(big, 50, fields{3501: uint8(2), 3503: int16(1), 3507: int32(1), 3529: int32(1)}, header(big, 50, nil), make([]byte, 240), encoded(big, w50), stanza),
		want: plain(w50),
	},
	{
		why:  "unnormalised IBM floats",
		file: segy(big, 9, fields{3225: int16(1)}, header(big, 9, nil), encoded(big, []uint32{0x41100000, 0x42010000, 0x46000001, 0xc276a000, 0xc3076a00, 0x45000000, 0, 0x40800000, 0x42010000})),
		want: plain([]float32{1, 1, 1, -118.625, -118.625, 0, 0, 0.5, 1}), rewrites: true,
	},
	{why: "16-bit integers", file: segy(little, 2, fields{3225: int16(3)}, header(little, 2, nil), encoded(little, []int16{-300, 7})), want: plain([]float32{-300, 7}), rewrites: true},
	{why: "24-bit integers", file: segy(big, 2, fields{3225: int16(7)}, header(big, 2, nil), []byte{0xff, 0xff, 0xfe, 1, 0, 0}), want: plain([]float32{-2, 65536}), rewrites: true},
	{why: "unsigned bytes", file: segy(big, 2, fields{3225: int16(16)}, header(big, 2, nil), []byte{255, 1}), want: plain([]float32{255, 1}), rewrites: true},
	{why: "doubles", file: segy(big, 2, fields{3225: int16(6)}, header(big, 2, nil), encoded(big, []float64{-1.5, 3})), want: plain([]float32{-1.5, 3})},
	{why: "an all-zero first trace", file: slices.Concat(trace(little, make([]float32, 257), nil), trace(little, wave(257), nil)), want: plain(make([]float32, 257), wave(257))},
	{why: "a vendor's trid", file: trace(big, w50, fields{29: int16(-7)}), want: plain(w50)},
}

func TestOdditiesAreReadAndKept(t *testing.T) {
	for _, c := range oddities {
		got, format, err := readAll(c.file, c.opt)
		if err != nil || len(got) != len(c.want) {
			t.Errorf("%s: %d traces, %v", c.why, len(got), err)
			continue
		}
		for i, want := range c.want {
			if g := got[i]; math.Abs(g.T0-want.t0) > 1e-12 || math.Abs(g.Dt/want.dt-1) > 1e-9 || !slices.Equal(g.Data, want.data) {
				t.Errorf("%s: trace %d has t0 %g, dt %g, and %d samples from %g", c.why, i+1, g.T0, g.Dt, len(g.Data), g.Data[0])
			}
		}
		written, err := writeAll(got, format)
		if err != nil || !c.rewrites && !bytes.Equal(written, c.file) {
			t.Errorf("%s: not written back as it was (%v)", c.why, err)
		}
		if again, _, err := readAll(written, sutrace.Options{Dt: c.opt.Dt}); err != nil || !slices.Equal(again[0].Data, got[0].Data) {
			t.Errorf("%s: what was written reads differently (%v)", c.why, err)
		}
	}
}

func gzipped(b []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(b)
	_ = w.Close()
	return out.Bytes()
}

var three = bytes.Repeat(trace(big, w50, nil), 3)

// faults are files that must be refused, after their whole traces.
var faults = []struct {
	file  []byte
	whole int
	says  string
}{
	{nil, 0, "no traces"},
	{segy(big, 50, nil), 0, "no traces"},
	{bytes.Repeat([]byte("depth,velocity\n"), 500), 0, "neither SU nor SEG-Y"},
	{make([]byte, 10000), 0, "neither SU nor SEG-Y"},
	{gzipped(three), 0, "gzip"},
	{bytes.ReplaceAll(bytes.Repeat(trace(big, wave(900), nil), 5), []byte("\n"), []byte("\r\n")), 0, "text mode"},
	{append(header(big, 50, nil), encoded(little, w50)...), 0, "sampleendian=little"},
	{three[:len(three)-1], 2, "trace 3 ends after 439 bytes"},
	{slices.Concat(three, trace(little, w50, nil)), 3, "byte order changes at trace 4"},
	{slices.Concat(three, make([]byte, 440)), 3, "trace 4 has no samples"},
	{slices.Concat(three, trace(big, append(wave(49), float32(math.Inf(1))), nil), three), 3, "trace 4 has a NaN or infinite value at sample 50"},
	{trace(big, w50, fields{29: int16(118)}), 0, "an amplitude spectrum (trid=118)"},
	{trace(big, w50, fields{117: uint16(0)}), 0, "give dt="},
	{segy(big, 50, fields{3225: int16(4)}, three), 0, "format 4"},
	{segy(big, 50, fields{3505: int16(30000)}, three), 0, "limit of 10000"},
	{segy(big, 50, fields{3505: int16(2)}, three), 0, "ends inside its file headers"},
	{segy(big, 50, fields{3501: uint8(2), 3269: int32(1 << 30)}, three), 0, "the limit is 4194304"},
	{segy(big, 50, fields{3501: uint8(2), 3507: int32(1000)}, three), 0, "the limit is 255"},
	{segy(big, 1, fields{3225: int16(1)}, header(big, 1, nil), encoded(big, uint32(0x7fffffff))), 0, "infinite"},
}

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range faults {
		if got, _, err := readAll(c.file, sutrace.Options{}); err == nil || !strings.Contains(err.Error(), c.says) || len(got) != c.whole {
			t.Errorf("want %d traces and %q; got %d and %v", c.whole, c.says, len(got), err)
		}
	}
}

func TestScalarsApplyTraceByTrace(t *testing.T) {
	var file []byte
	for scalar, stored := range map[int16]int32{0: 500, 1: 500, 10: 50, -100: 50000} {
		file = append(file, trace(big, w50, fields{71: scalar, 73: stored, 81: 3 * stored})...)
	}
	traces, _, err := readAll(file, sutrace.Options{})
	if err != nil || len(traces) != 4 {
		t.Fatal(err)
	}
	for _, tr := range traces {
		if x, _ := tr.Midpoint(); x != 1000 {
			t.Errorf("scalco %g: midpoint %g", tr.Get(sutrace.Scalco), x)
		}
	}
}

func TestSEGYToSUStatesItsSampling(t *testing.T) {
	file := segy(big, 50, rev1, trace(big, w50, fields{109: int16(3), 115: uint16(0), 117: uint16(0), 215: int16(10)}))
	traces, _, err := readAll(file, sutrace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	su, err := writeAll(traces, sutrace.Format{Kind: sutrace.SU, Order: sutrace.LittleEndian})
	if err != nil || little.Uint16(su[108:]) != 30 || little.Uint16(su[114:]) != 50 || little.Uint16(su[116:]) != 2000 {
		t.Errorf("delrt, ns and dt are % x (%v)", su[108:118], err)
	}
}
