package flow_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"suq/flow"
	"suq/sutrace"
)

// stream holds n traces, of 100 samples that equal their number, three to a cdp.
func stream(t *testing.T, n int) []byte {
	t.Helper()
	var out bytes.Buffer
	w := sutrace.NewWriter(&out, sutrace.Format{})
	for i := range n {
		tr := sutrace.NewTrace(100, 0.004)
		tr.SetInt(sutrace.CDP, i/3)
		for k := range tr.Data {
			tr.Data[k] = float32(i + 1)
		}
		if err := w.Write(tr); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

const traceBytes = 640

func runJob(words string, stdin []byte, run func(*flow.Job) error) (status int, stdout []byte, stderr string) {
	var out, errs bytes.Buffer
	p := flow.New("sutest", "")
	p.InFile("in", "")
	p.OutFile("out", "")
	status = p.Run(strings.Fields(words), bytes.NewReader(stdin), &out, &errs, run)
	return status, out.Bytes(), errs.String()
}

func TestFilterKeepsOrderUpToTheFirstFault(t *testing.T) {
	in := stream(t, 5000)
	for _, threads := range []int{1, 2, 7} {
		status, out, stderr := runJob(fmt.Sprint("threads=", threads), in, func(job *flow.Job) error {
			return job.Map(func(tr *sutrace.Trace) error {
				if tr.Number%3 == 0 {
					runtime.Gosched()
				}
				if tr.Number >= 4321 {
					return fmt.Errorf("trace %d is bad", tr.Number)
				}
				return nil
			})
		})
		if status != 1 || stderr != "sutest: trace 4321 is bad\n" || !bytes.Equal(out, in[:4320*traceBytes]) {
			t.Errorf("%d threads: status %d, %d traces, %q", threads, status, len(out)/traceBytes, stderr)
		}
	}
}

func TestPanicIsOneLine(t *testing.T) {
	status, _, stderr := runJob("threads=3", stream(t, 2000), func(job *flow.Job) error {
		return job.Map(func(tr *sutrace.Trace) error { tr.Data[tr.Number] = 0; return nil })
	})
	if status != 1 || strings.Count(stderr, "\n") != 1 || !strings.Contains(stderr, "job_test.go") {
		t.Errorf("status %d: %q", status, stderr)
	}
}

func TestGathersComeWholeAndInOrder(t *testing.T) {
	var got []float32
	sum := func(gather []*sutrace.Trace) (sum float32, _ error) {
		for _, tr := range gather {
			sum += tr.Data[0]
		}
		if len(gather) > 3 {
			return 0, errors.New("two gathers ran together")
		}
		return sum, nil
	}
	status, _, stderr := runJob("", stream(t, 11)[:11*traceBytes-1], func(job *flow.Job) error {
		in, err := job.Input()
		if err != nil {
			return err
		}
		return flow.Gathers(4, in, sutrace.CDP, func() func([]*sutrace.Trace) (float32, error) { return sum },
			func(sum float32) error { got = append(got, sum); return nil })
	})
	if !slices.Equal(got, []float32{6, 15, 24, 10}) || status != 1 || !strings.Contains(stderr, "trace 11") {
		t.Errorf("sums %v, status %d, %q", got, status, stderr)
	}
}

type endless struct{ trace *sutrace.Trace }

func (e endless) Next() (*sutrace.Trace, error) { return e.trace, nil }

func TestEndlessGatherIsRefused(t *testing.T) {
	err := flow.Gathers[int](2, endless{sutrace.NewTrace(1, 0.004)}, sutrace.CDP, nil, nil)
	if err == nil || !strings.Contains(err.Error(), "limit of 100000 traces") {
		t.Error(err)
	}
}

func TestParallelDoesEachOnce(t *testing.T) {
	counts := make([]int, 1000)
	if err := flow.Parallel(5, len(counts), func(_, i int) error { counts[i]++; return nil }); err != nil || slices.Min(counts) != 1 || slices.Max(counts) != 1 {
		t.Error(err, counts)
	}
	if err := flow.Parallel(5, 10, func(_, i int) error { return fmt.Errorf("%d: %w", i, io.ErrNoProgress) }); !errors.Is(err, io.ErrNoProgress) {
		t.Error(err)
	}
}

func TestFileAppearsOnlyWhenWhole(t *testing.T) {
	t.Chdir(t.TempDir())
	write := func(words, text string, outcome error) string {
		runJob(words, nil, func(job *flow.Job) error {
			w, err := job.Create("a.csv")
			if err == nil {
				_, err = io.WriteString(w, strings.Repeat(text, 100000))
			}
			return errors.Join(err, outcome)
		})
		entries, _ := os.ReadDir(".")
		content, _ := os.ReadFile("a.csv")
		return fmt.Sprint(len(entries), " ", string(content[:min(len(content), 3)]))
	}
	for _, step := range []struct {
		words, text string
		outcome     error
		want        string
	}{
		{"", "one", io.ErrNoProgress, "0 "},
		{"", "two", nil, "1 two"},
		{"", "new", io.ErrNoProgress, "1 two"},
		{"in=a.csv out=./a.csv", "own", nil, "1 two"},
	} {
		if got := write(step.words, step.text, step.outcome); got != step.want {
			t.Errorf("after %q: %q, want %q", step.text, got, step.want)
		}
	}
}

func TestProgressLeavesTheDataAlone(t *testing.T) {
	in := stream(t, 3000)
	status, out, stderr := runJob("progress=1", in, func(job *flow.Job) error { return job.Map(func(*sutrace.Trace) error { return nil }) })
	if status != 0 || !bytes.Equal(out, in) || !strings.Contains(stderr, "sutest") {
		t.Errorf("status %d, %d bytes, %q", status, len(out), stderr)
	}
}
