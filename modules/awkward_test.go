package modules_test

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"suq/sutrace"
)

const (
	smallLine   = "suqmod model=line traces=70 ns=600 snr=10"
	smallVSP    = "suqmod model=vsp ns=600 depths=200,1000,20 snr=20"
	smallGather = "suqmod model=cmp ns=600 spread=50,1000,50 gathers=3 snr=20"
)

// everyReader lists each way in which a program reads traces, with data that suit it.
var everyReader = []struct{ command, input string }{
	{"suinvq q=60", smallLine},
	{"suinvq qfile=q.su vfile=v.su", smallGather},
	{"suqest ensemble=20", smallLine},
	{"suqest ensemble=20 method=ratio lateral=10", smallLine},
	{"suqest ensemble=20 method=gabor", smallLine},
	{"suqest mode=vsp zq=0,700", smallVSP},
	{"suqest mode=cmp tint=0.5,0.9 vint=1508,2000", smallGather},
	{"suqscan", smallLine},
	{"suqmig vfile=v.su qfile=q.su", smallLine},
	{"suqdatum tdatum=0.3 vint=1508", smallGather},
	{"suqabsorb lateral=3", smallLine},
	{"suqmod q=60", smallLine},
	{"suqplot", smallLine},
	{"suqplot kind=spectra", smallLine},
}

func forEveryReader(t *testing.T, test func(d desk, command string, input []byte)) {
	for _, r := range everyReader {
		t.Run(r.command, func(t *testing.T) {
			t.Parallel()
			d := newDesk(t)
			d.write("q.su", d.run(smallLine+" out=q", nil))
			d.write("v.su", d.run(smallLine+" out=velocity", nil))
			test(d, r.command, d.run(r.input, nil))
		})
	}
}

func refusedInOneLine(command, stderr string, status int) bool {
	return (status == 1 || status == 2) && strings.HasPrefix(stderr, strings.Fields(command)[0]+": ") &&
		strings.Count(stderr, "\n") == 1 && !strings.Contains(stderr, "internal error")
}

func TestAnyThreadCountGivesTheSameBits(t *testing.T) {
	forEveryReader(t, func(d desk, command string, input []byte) {
		input = bytes.Repeat(input, 3) // several blocks
		if !bytes.Equal(d.run(command+" threads=1", input), d.run(command+" threads=5", input)) {
			d.Error("1 and 5 threads differ")
		}
	})
}

func TestEveryProgramNamesBadInput(t *testing.T) {
	forEveryReader(t, func(d desk, command string, input []byte) {
		spoiled := slices.Clone(input)
		copy(spoiled[6*2640+1000:], []byte{0x7f, 0xc0, 0, 0})
		for _, c := range []struct {
			words string
			input []byte
			says  string
		}{
			{" thraeds=1", input, "did you mean threads?"},
			{"", nil, "no traces"},
			{"", bytes.Repeat([]byte("depth,velocity\n"), 500), "neither SU nor SEG-Y"},
			{"", append([]byte("\x1f\x8b\x08"), bytes.Repeat([]byte{0xa7, 0x13, 0x55}, 999)...), "gzip"},
			{"", input[:7*2640+300], "trace 8"},
			{"", spoiled, "trace 7"},
			{"", d.edit(input, func(t *sutrace.Trace) { t.SetInt(sutrace.Trid, 118) }), "trid=118"},
			{"", d.edit(input, func(t *sutrace.Trace) { t.SetInt(sutrace.Dt, 0) }), "dt="},
		} {
			if _, stderr, status := d.attempt(command+c.words, c.input); !refusedInOneLine(command, stderr, status) || !strings.Contains(stderr, c.says) {
				d.Errorf("status %d and %q, want %q", status, stderr, c.says)
			}
		}
	})
}

// A program may refuse data from which nothing can be had, but must say so.
func TestEveryProgramSurvivesDegenerateTraces(t *testing.T) {
	forEveryReader(t, func(d desk, command string, input []byte) {
		for name, traces := range map[string][]byte{
			"one trace":  input[:2640],
			"one sample": d.edit(input, func(t *sutrace.Trace) { t.Data[0] = 1; t.SetSampling(0, t.Dt, 1) }),
			"constant":   d.edit(input, eachSample(func(float32) float32 { return 3 })),
			"zeros":      d.edit(input, eachSample(func(float32) float32 { return 0 })),
			"ragged":     d.edit(input, func(t *sutrace.Trace) { t.SetSampling(float64(t.Number%3-1)*0.1, t.Dt, 600-t.Number%4*50) }),
		} {
			stdout, stderr, status := d.attempt(command, traces)
			if status != 0 && !refusedInOneLine(command, stderr, status) {
				d.Errorf("%s: status %d and %q", name, status, stderr)
			} else if status == 0 && !strings.HasPrefix(command, "suqplot") {
				d.unpack(stdout)
			}
		}
	})
}

// Powers of two, near 1e-30 and 1e30, scale floats exactly.
func TestAmplitudeDoesNotMatter(t *testing.T) {
	forEveryReader(t, func(d desk, command string, input []byte) {
		want := d.run(command, input)
		for _, power := range []int{-100, 100} {
			scale := func(power int) func(*sutrace.Trace) {
				return eachSample(func(v float32) float32 { return float32(math.Ldexp(float64(v), power)) })
			}
			got := d.run(command, d.edit(input, scale(power)))
			switch strings.Fields(command)[0] {
			case "suqplot":
				continue
			case "suinvq", "suqmig", "suqdatum", "suqmod":
				got = d.edit(got, scale(-power))
			}
			if e := d.misfit(got, want); !(e < 0.01) {
				d.Errorf("times 2^%d: the result is off by %.2g", power, e)
			}
		}
	})
}
