package main

import (
	"suq/flow"
	"suq/internal/table"
)

func declareFit(p *flow.Program) *flow.Param[string] {
	return p.OutFile("fit", "the spectra, fitted line and misfit behind each estimate, as CSV for suqplot kind=fit")
}

// openFits returns what writes the evidence for the rows of a place to fit=.
func openFits(job *flow.Job, name *flow.Param[string]) (func(table.Place, []table.Row, []table.Fit) error, error) {
	if !name.Given() {
		return func(table.Place, []table.Row, []table.Fit) error { return nil }, nil
	}
	file, err := job.Create(name.Value)
	if err != nil {
		return nil, err
	}
	out, err := table.NewFitWriter(file)
	return func(place table.Place, rows []table.Row, fits []table.Fit) error {
		for i, fit := range fits {
			row := rows[i]
			row.Place = place
			if err := out.Write(row, fit); err != nil {
				return err
			}
		}
		return nil
	}, err
}
