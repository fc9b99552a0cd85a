package table

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
)

var standardColumns = []string{
	"trace", "cdp", "iline", "xline", "x", "y", "t1", "t2", "z1", "z2",
	"invq", "invq_sd", "q", "qlow", "qhigh", "qeff", "fmin", "fmax", "status",
}

// A Writer writes rows as CSV, below a header.
type Writer struct {
	csv   *csv.Writer
	extra []string
	cells []string
}

// NewWriter writes the header: the standard columns, then those of [Row.Extra] that are named.
func NewWriter(out io.Writer, extra ...string) (*Writer, error) {
	w := &Writer{csv: csv.NewWriter(out), extra: extra}
	return w, w.csv.WriteAll([][]string{slices.Concat(standardColumns, extra)})
}

// Write writes rows, and keeps nothing back.
func (w *Writer) Write(rows ...Row) error {
	for _, r := range rows {
		w.cells = w.cells[:0]
		q, low, high := r.Q()
		w.add(12, r.Trace, r.CDP, r.Iline, r.Xline, r.X, r.Y)
		w.add(7, r.T1, r.T2, r.Z1, r.Z2)
		w.add(6, r.InvQ, r.InvQSD, q, low, high, r.QEff, r.FMin, r.FMax)
		w.cells = append(w.cells, string(r.Status))
		for _, name := range w.extra {
			v, ok := r.Extra[name]
			if !ok {
				v = math.NaN()
			}
			w.add(7, v)
		}
		if err := w.csv.Write(w.cells); err != nil {
			return err
		}
	}
	w.csv.Flush()
	return w.csv.Error()
}

func (w *Writer) add(figures int, values ...float64) {
	for _, v := range values {
		cell := ""
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			cell = strconv.FormatFloat(v, 'g', figures, 64)
		}
		w.cells = append(w.cells, cell)
	}
}
