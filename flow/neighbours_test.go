package flow_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"suq/flow"
	"suq/sutrace"
)

// Each trace gets the sum of its neighbours' numbers, which a search of all pairs checks.
// The traces are long, so that the volume takes several batches.
func TestStencilSeesTheNeighboursOfARaggedVolume(t *testing.T) {
	var places [][2]int
	var in bytes.Buffer
	w := sutrace.NewWriter(&in, sutrace.Format{})
	for y := range 9 {
		for x := y % 3; x < 30-y; x++ {
			if (x+5*y)%11 != 7 {
				trace := sutrace.NewTrace(9000, 0.004)
				trace.SetInt(sutrace.Iline, 10+y)
				trace.SetInt(sutrace.Xline, 100+2*x)
				trace.Data[0], places = 1, append(places, [2]int{x, y})
				if err := w.Write(trace); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	run := func(reach [2]int, bad int) (sums []int, stderr string) {
		var out, messages bytes.Buffer
		flow.New("sum", "").Run([]string{"threads=3"}, bytes.NewReader(in.Bytes()), &out, &messages, flow.Stencil[int]{
			Reach: reach,
			Prepare: func(_ int, trace *sutrace.Trace) (int, error) {
				if trace.Number == bad {
					return 0, errors.New("a bad trace")
				}
				return trace.Number, nil
			},
			Change: func(_ int, trace *sutrace.Trace, _ *int, around []flow.Neighbour[int]) {
				for _, n := range around {
					trace.Data[1] += float32(*n.Prepared * (10 + n.DX + 3*n.DY))
				}
			},
		}.Run)
		r, err := sutrace.NewReader(&out, sutrace.Options{})
		if err == nil {
			err = flow.Each(r, func(trace *sutrace.Trace) error { sums = append(sums, int(trace.Data[1])); return nil })
		}
		if err != nil {
			t.Fatal(err, messages.String())
		}
		return sums, messages.String()
	}
	for _, reach := range [][2]int{{3, 0}, {2, 1}, {0, 2}} {
		sums, _ := run(reach, 0)
		for i, p := range places {
			want := 0
			for k, q := range places {
				if dx, dy := q[0]-p[0], q[1]-p[1]; k != i && max(dx, -dx) <= reach[0] && max(dy, -dy) <= reach[1] {
					want += (k + 1) * (10 + dx + 3*dy)
				}
			}
			if sums[i] != want {
				t.Fatalf("reach %v, trace %d: got %d, want %d", reach, i+1, sums[i], want)
			}
		}
	}
	if sums, stderr := run([2]int{2, 1}, 100); len(sums) != 99 || !strings.Contains(stderr, "a bad trace") {
		t.Errorf("%d traces came out, with %q", len(sums), stderr)
	}
}
