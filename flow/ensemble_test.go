package flow

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"

	"suq/sutrace"
)

// surveyStream gives traces through one reused Trace, as a reader does. Each holds its own number.
type surveyStream struct {
	places [][2]int // along the line, and the line
	mark   func(t *sutrace.Trace, along, line int)
	end    error
	trace  sutrace.Trace
}

func (s *surveyStream) Next() (*sutrace.Trace, error) {
	if s.trace.Number == len(s.places) {
		return nil, s.end
	}
	s.mark(&s.trace, s.places[s.trace.Number][0], s.places[s.trace.Number][1])
	s.trace.Number++
	s.trace.Data = append(s.trace.Data[:0], float32(s.trace.Number))
	return &s.trace, nil
}

func byInline(t *sutrace.Trace, along, line int) {
	t.SetInt(sutrace.Iline, 100+line)
	t.SetInt(sutrace.Xline, 900-2*along)
}

func byCrossline(t *sutrace.Trace, along, line int) {
	t.SetInt(sutrace.Xline, line)
	t.SetInt(sutrace.Iline, along)
}

func byMidpoint(t *sutrace.Trace, along, line int) {
	t.Set(sutrace.Sx, 5e5+21.65*float64(along)-12.5*float64(line))
	t.Set(sutrace.Sy, 6e6+12.5*float64(along)+21.65*float64(line))
}

// surveyOf lays out lines from their first positions and lengths.
func surveyOf(mark func(*sutrace.Trace, int, int), lines ...[2]int) *surveyStream {
	s := &surveyStream{mark: mark, end: io.EOF}
	for line, l := range lines {
		for i := range l[1] {
			s.places = append(s.places, [2]int{l[0] + i, line})
		}
	}
	return s
}

// slideOver describes each ensemble as its middle trace and its traces.
func slideOver(threads int, in Traces, s Sliding) (got []string, err error) {
	work := func(e *Ensemble) (string, error) {
		var numbers []float32
		for _, t := range e.Traces {
			numbers = append(numbers, t.Data[0])
		}
		if e.Offsets[e.Middle] != [2]int{} {
			return "", fmt.Errorf("the middle trace lies at %v", e.Offsets[e.Middle])
		}
		return fmt.Sprint(e.Traces[e.Middle].Number, numbers), nil
	}
	err = Ensembles(threads, in, s, func() func(*Ensemble) (string, error) { return work },
		func(line string) error { got = append(got, line); return nil })
	return got, err
}

func TestEnsembles(t *testing.T) {
	size := func(nx, ny, sx, sy int) Sliding { return Sliding{Size: [2]int{nx, ny}, Step: [2]int{sx, sy}} }
	ragged := [][2]int{{1, 4}, {0, 6}, {3, 3}, {0, 2}}
	patches := []string{"6 [1 2 5 6 7]", "9 [3 4 8 9 10 11 12 13]", "12 [8 9 10 11 12 13]"}
	for name, c := range map[string]struct {
		in *surveyStream
		Sliding
		want []string
	}{
		"overlapping":   {surveyOf(byInline, [2]int{0, 8}), size(3, 1, 2, 1), []string{"2 [1 2 3]", "4 [3 4 5]", "6 [5 6 7]"}},
		"apart":         {surveyOf(byInline, [2]int{0, 11}), size(2, 1, 5, 1), []string{"1 [1 2]", "6 [6 7]"}},
		"short":         {surveyOf(byInline, [2]int{0, 3}), size(40, 1, 20, 1), []string{"2 [1 2 3]"}},
		"line by line":  {surveyOf(byInline, ragged...), size(4, 1, 2, 1), []string{"2 [1 2 3 4]", "6 [5 6 7 8]", "8 [7 8 9 10]", "12 [11 12 13]", "14 [14 15]"}},
		"some lines":    {surveyOf(byInline, ragged...), size(9, 1, 9, 2), []string{"2 [1 2 3 4]", "12 [11 12 13]"}},
		"by inline":     {surveyOf(byInline, ragged...), size(3, 3, 3, 1), patches},
		"by crossline":  {surveyOf(byCrossline, ragged...), size(3, 3, 3, 1), patches},
		"by midpoint":   {surveyOf(byMidpoint, ragged...), size(3, 3, 3, 1), patches},
		"narrow volume": {surveyOf(byInline, [2]int{0, 3}, [2]int{0, 3}), size(2, 5, 1, 2), []string{"1 [1 2 4 5]", "2 [2 3 5 6]"}},
	} {
		for _, threads := range []int{1, 3} {
			in := *c.in
			if got, err := slideOver(threads, &in, c.Sliding); err != nil || !slices.Equal(got, c.want) {
				t.Errorf("%s, %d threads: got %q, %v; want %q", name, threads, got, err, c.want)
			}
		}
	}
}

func TestEnsemblesKeepTheirTracesWhileStorageIsReused(t *testing.T) {
	got, err := slideOver(4, surveyOf(byInline, [2]int{0, 2000}), Sliding{Size: [2]int{3, 1}, Step: [2]int{1, 1}})
	if err != nil || len(got) != 1998 {
		t.Fatal(len(got), err)
	}
	for k, line := range got {
		if want := fmt.Sprint(k+2, []int{k + 1, k + 2, k + 3}); line != want {
			t.Fatalf("got %s, want %s", line, want)
		}
	}
}

func TestEnsemblesBeforeAFaultAreWritten(t *testing.T) {
	in := surveyOf(byInline, [2]int{0, 5})
	in.end = errors.New("cut short")
	got, err := slideOver(2, in, Sliding{Size: [2]int{2, 1}, Step: [2]int{2, 1}})
	if !errors.Is(err, in.end) || len(got) != 2 {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestCrookedLinesAndVendorsValuesAreOneLine(t *testing.T) {
	for name, mark := range map[string]func(*sutrace.Trace, int, int){
		"crooked": func(t *sutrace.Trace, along, _ int) { byInline(t, along, along/5) },
		"vendor":  func(t *sutrace.Trace, along, _ int) { byCrossline(t, along*along*977, along/10) },
	} {
		got, err := slideOver(1, surveyOf(mark, [2]int{0, 30}), Sliding{Size: [2]int{30, 1}, Step: [2]int{30, 1}})
		if err != nil || len(got) != 1 {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}
