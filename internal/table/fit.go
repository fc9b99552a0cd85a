package table

import (
	"encoding/csv"
	"io"
	"math"
)

// Fit is the evidence behind one row.
type Fit struct {
	F            []float64 // Hz
	Upper, Lower []float64 // amplitude spectra of the two windows, noise included
	Fitted       []float64 // the ln(Lower/Upper) that the row's Q predicts; NaN outside the band

	InvQ, Misfit []float64 // trial values and how badly each fits; empty if the row has no estimate
}

// A FitWriter writes fits as CSV. A line holds one frequency and one trial value,
// after the place, the interval and the estimate, which repeat.
type FitWriter struct{ rows Writer }

// NewFitWriter writes the header.
func NewFitWriter(out io.Writer) (*FitWriter, error) {
	w := &FitWriter{Writer{csv: csv.NewWriter(out)}}
	return w, w.rows.csv.WriteAll([][]string{{
		"trace", "cdp", "iline", "xline", "t1", "t2", "invq", "invq_sd", "fmin", "fmax", "status",
		"f", "upper", "lower", "fitted", "trial_invq", "misfit",
	}})
}

// Write writes the fit behind a row, and keeps nothing back.
func (fw *FitWriter) Write(r Row, fit Fit) error {
	w := &fw.rows
	w.cells = w.cells[:0]
	w.add(12, r.Trace, r.CDP, r.Iline, r.Xline)
	w.add(7, r.T1, r.T2)
	w.add(6, r.InvQ, r.InvQSD, r.FMin, r.FMax)
	w.cells = append(w.cells, string(r.Status))
	repeated := len(w.cells)
	for i := range max(len(fit.F), len(fit.InvQ)) {
		w.cells = w.cells[:repeated]
		for _, column := range [...][]float64{fit.F, fit.Upper, fit.Lower, fit.Fitted, fit.InvQ, fit.Misfit} {
			value := math.NaN()
			if i < len(column) {
				value = column[i]
			}
			w.add(5, value)
		}
		if err := w.csv.Write(w.cells); err != nil {
			return err
		}
	}
	w.csv.Flush()
	return w.csv.Error()
}
