package given

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"suq/flow"
	"suq/internal/place"
	"suq/internal/table"
	"suq/sutrace"
)

// Key is key=, the header word that gives a trace's place.
type Key struct{ *flow.Param[sutrace.Word] }

// DeclareKey declares key=.
func DeclareKey(p *flow.Program) Key {
	return Key{p.Word("key", "", "the header word that gives a trace's place").Default("chosen from the headers")}
}

// Choose returns the key that key= names, or else the one that suits the known
// places and the data's first traces. what names the source of those places.
func (k Key) Choose(job *flow.Job, what string, known place.Known, data []sutrace.Trace) (place.Key, error) {
	key, ok := place.ByWord(k.Value), true
	if !k.Given() {
		key, ok = place.Choose(known, data)
	}
	if !ok {
		return key, fmt.Errorf("%s and the data have no place in common: iline and xline, x and y, cdp or the trace's number", what)
	}
	if slices.ContainsFunc(known(key), func(p place.Point) bool { return !p.Valid() }) {
		return key, k.Errorf("%s does not give it for every place", what)
	}
	job.Logf("%s is placed by %s", what, key)
	return key, nil
}

// RowSurvey returns the survey of a table's places.
func (k Key) RowSurvey(job *flow.Job, what string, places []table.Place, data []sutrace.Trace) (place.Survey, error) {
	known := place.KnownRows(places)
	key, err := k.Choose(job, what, known, data)
	if err != nil {
		return place.Survey{}, err
	}
	return place.Survey{Key: key, Mesh: place.NewMesh(known(key))}, nil
}

// listedSurvey is that of a list such as qcdp=: values of cdp, or of key=.
func (k Key) listedSurvey(values []float64) place.Survey {
	if len(values) < 2 {
		return place.Survey{Mesh: place.NewMesh([]place.Point{{}})}
	}
	points := make([]place.Point, len(values))
	for i, v := range values {
		points[i].X = v
	}
	survey := place.Survey{Key: place.CDP, Mesh: place.NewMesh(points)}
	if k.Given() {
		survey.Key = place.ByWord(k.Value)
	}
	return survey
}

// A traceFile is a file of Q or velocity traces, of which only an index is in memory.
type traceFile struct {
	*flow.File
	survey  place.Survey
	entries []entry
}

type entry struct {
	start  int64
	number int
}

// keySample is how many of a file's traces have a say in choosing the key.
const keySample = 5000

// index reads a file through, and notes where its live traces are. check sees each of them.
func (k Key) index(job *flow.Job, file *flow.File, data []sutrace.Trace, check func(*sutrace.Trace) error) (*traceFile, error) {
	f := &traceFile{File: file}
	var sample []sutrace.Trace
	var points, cdps []place.Point
	choose := func() (err error) {
		if len(data) == 0 {
			data = sample
		}
		f.survey.Key, err = k.Choose(job, file.Name, place.KnownTraces(sample), data)
		points = place.KnownTraces(sample)(f.survey.Key)
		return err
	}
	for {
		t, err := file.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if t.Dead() {
			continue
		}
		if err := check(t); err != nil {
			return nil, f.errorAt(t, err)
		}
		f.entries, cdps = append(f.entries, entry{t.Start, t.Number}), append(cdps, place.CDP.Of(t))
		if points != nil {
			points = append(points, f.survey.Key.Described(t))
		} else if sample = append(sample, sutrace.Trace{Header: t.Header, Number: t.Number}); len(sample) == keySample {
			if err := choose(); err != nil {
				return nil, err
			}
		}
	}
	if len(f.entries) == 0 {
		return nil, fmt.Errorf("%s holds only zeros or dead traces, so it gives no value anywhere", file.Name)
	}
	if points == nil {
		if err := choose(); err != nil {
			return nil, err
		}
	}
	f.survey.Mesh = place.NewMesh(points)
	f.survey.ByCDP = sync.OnceValue(func() *place.Mesh { return place.NewMesh(cdps) })
	return f, nil
}

func (f *traceFile) errorAt(t *sutrace.Trace, err error) error {
	return fmt.Errorf("%s, trace %d: %w", f.Name, t.Number, err)
}

// loader returns a function, for one goroutine, that reads and converts the i-th live trace.
func loader[T any](f *traceFile, convert func(*sutrace.Trace) (T, error)) func(i int) (T, error) {
	var block sutrace.Block
	return func(i int) (value T, err error) {
		t, err := f.ReadAt(f.entries[i].start, f.entries[i].number, &block)
		if err != nil {
			return value, err
		}
		if value, err = convert(t); err != nil {
			err = f.errorAt(t, err)
		}
		return value, err
	}
}
