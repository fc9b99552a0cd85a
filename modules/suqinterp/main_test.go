package main

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"

	"suq/flow"
	"suq/internal/testkit"
	"suq/modules/internal/given"
	"suq/sutrace"
)

const ns, dt = 100, 0.01

// at returns a trace at a cdp whose upper and lower halves hold two values.
func at(cdp int, upper, lower float32) *sutrace.Trace {
	t := sutrace.NewTrace(ns, dt)
	t.SetInt(sutrace.CDP, cdp)
	t.Data = append(slices.Repeat([]float32{upper}, ns/2), slices.Repeat([]float32{lower}, ns/2)...)
	return t
}

func file(t *testing.T, traces ...*sutrace.Trace) string {
	return testkit.File(t, "grid.su", testkit.Encode(t, traces...))
}

func run(stdin []byte, args ...string) (stdout []byte, stderr string, status int) {
	var out, messages bytes.Buffer
	p := flow.New("suqinterp", "")
	status = p.Run(args, bytes.NewReader(stdin), &out, &messages, declare(p).run)
	return out.Bytes(), messages.String(), status
}

// A sample is what one sample of one output trace should be.
type sample struct {
	trace, index int
	q            float64
}

func TestValues(t *testing.T) {
	line := file(t, at(1, 2000, 4000), at(2, 1000, 2000), at(3, 3000, 3000))
	padded := file(t, at(1, 0, 0), at(2, 2000, 2000))
	effective := at(1, 50, 50)
	for i := ns / 2; i < ns; i++ {
		effective.Data[i] = float32(float64(i) / (50/50. + float64(i-50)/200))
	}
	given.MarkQ(&effective.Header, true)

	for name, c := range map[string]struct {
		stdin []byte
		args  string
		want  []sample
	}{
		"the law alone":    {nil, "alpha=10 beta=2 vfile=" + line, []sample{{0, 0, 40}, {0, 50, 160}, {2, 99, 90}}},
		"plain":            {testkit.Encode(t, at(1, 50, 100), at(3, 200, 100)), "like=" + line, []sample{{0, 0, 50}, {1, 0, 80}, {1, 50, 100}}},
		"two at one place": {testkit.Encode(t, at(1, 50, 100), at(1, 200, 100)), "like=" + line, []sample{{2, 0, 80}}},
		"one place":        {testkit.Encode(t, at(2, 20, 80)), "vfile=" + line, []sample{{1, 0, 20}, {0, 50, 320}, {2, 0, 180}}},
		"the law in a gap": {testkit.Encode(t, at(2, 20, 0)), "beta=2 vfile=" + line, []sample{{1, 99, 80}}},
		"effective in":     {testkit.Encode(t, effective), "like=" + line, []sample{{0, 10, 50}, {0, 70, 200}}},
		"effective out":    {testkit.Encode(t, at(1, 50, 200)), "outtype=effective like=" + line, []sample{{0, 0, 50}, {0, 50, 50}, {0, 75, 200. / 3}}},
		"water":            {testkit.Encode(t, at(1, 50, 200)), "twater=0.2 like=" + line, []sample{{0, 19, 10000}, {0, 20, 50}}},
		"rounded steps":    {testkit.Encode(t, at(1, 50, 200)), "tsmooth=0.025 like=" + line, []sample{{0, 48, 50}, {0, 49, 200. / 3}}},
		"depth":            {nil, "alpha=10 beta=2 domain=depth dz=20 vfile=" + line, []sample{{0, 24, 40}, {0, 25, 160}, {0, 74, 160}, {1, 13, 40}}},
		"padding":          {nil, "alpha=10 beta=2 vfile=" + padded, []sample{{0, 0, 0}, {1, 0, 40}}},
	} {
		out, stderr, status := run(c.stdin, strings.Fields(c.args)...)
		in, err := sutrace.NewReader(bytes.NewReader(out), sutrace.Options{AnyDomain: true})
		if status != 0 || err != nil {
			t.Errorf("%s: %s%v", name, stderr, err)
			continue
		}
		var traces [][]float32
		if err := flow.Each(in, func(q *sutrace.Trace) error { traces = append(traces, slices.Clone(q.Data)); return nil }); err != nil {
			t.Fatal(err)
		}
		for _, s := range c.want {
			if got := float64(traces[s.trace][s.index]); !(math.Abs(got-s.q) <= 1e-3*s.q) {
				t.Errorf("%s: want %+v, got %g", name, s, got)
			}
		}
	}
}

func TestRaw(t *testing.T) {
	grid := "vfile=" + file(t, at(1, 2000, 2000), at(2, 3000, 3000))
	for endian, order := range map[string]binary.ByteOrder{"threads=1": binary.NativeEndian, "endian=big": binary.BigEndian} {
		out, stderr, _ := run(nil, grid, "alpha=10", "beta=2", "domain=depth", "nz=3", "format=raw", endian)
		if len(out) != 2*3*4 || math.Abs(float64(math.Float32frombits(order.Uint32(out[12:])))-90) > 0.1 {
			t.Errorf("%s: got %v %s", endian, out, stderr)
		}
	}
}

func TestMessages(t *testing.T) {
	var line []*sutrace.Trace
	for cdp := range 10 {
		line = append(line, at(cdp+1, 2000, 3000))
	}
	for _, c := range []struct {
		stdin      []byte
		grid, want string
	}{
		{testkit.Encode(t, at(0, 50, 50), at(0, 60, 60)), file(t, line...), "no coordinates"},
		{testkit.Encode(t, at(50, 50, 50)), file(t, line...), "outside the grid"},
		{testkit.Encode(t, at(1, 50, -50)), file(t, line...), "trace 1 on stdin"},
		{testkit.Encode(t, at(1, 0, 0)), file(t, line...), "only zeros"},
		{nil, file(t, at(1, 2, 3)), "km/s"},
		{nil, file(t, at(1, 2000, 0)), "above zero"},
		{nil, file(t, at(1, 0, 0)), "above zero"},
	} {
		if _, stderr, status := run(c.stdin, "vfile="+c.grid); status != 1 || !strings.Contains(stderr, c.want) {
			t.Errorf("want %q, got status %d and %q", c.want, status, stderr)
		}
	}
}
