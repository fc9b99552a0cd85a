package evidence

import (
	"math"
	"slices"
	"strings"

	"suq/internal/plot"
)

var fitLayout = layout{
	source:   "suqest fit=",
	required: []string{"f", "upper", "lower"},
	optional: slices.Concat(placeColumns, []string{
		"t1", "t2", "z1", "z2", "invq", "invq_sd", "fmin", "fmax", "fitted", "trial_invq", "misfit",
	}),
}

// Fit returns the evidence for one estimate at the first chosen place: the one nearest to a time, or if that is NaN
// the middle one.
func Fit(text string, choice Choice, time float64) (plot.Fit, error) {
	records, err := fitLayout.read(text)
	if err != nil {
		return plot.Fit{}, err
	}
	places, names := choice.byPlace(records)
	intervals := runs(places[0], agreeing("t1", "t2"))
	pick := len(intervals) / 2
	if !math.IsNaN(time) {
		var middles []float64
		for _, interval := range intervals {
			middles = append(middles, (interval[0].get("t1")+interval[0].get("t2"))/2)
		}
		pick = nearest(middles, time)
	}
	row := intervals[pick][0].row()
	spectra := series(intervals[pick], "f", "upper", "lower", "fitted")
	search := series(intervals[pick], "trial_invq", "misfit")
	name := names[0]
	if !math.IsNaN(row.T1 + row.T2) {
		name = strings.TrimPrefix(name+", "+plot.TimeRange(row.T1, row.T2), ", ")
	}
	return plot.Fit{
		Name: name, T1: row.T1, T2: row.T2, Estimate: Estimate(row), FMin: row.FMin, FMax: row.FMax,
		Frequency: spectra[0], Upper: spectra[1], Lower: spectra[2], Fitted: spectra[3],
		InvQ: search[0], Misfit: search[1],
	}, nil
}
