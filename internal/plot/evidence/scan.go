package evidence

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"suq/internal/plot"
)

var scanLayout = layout{
	source:   "suqscan scores=",
	required: []string{"t1", "t2", "trial_invq", "score"},
	optional: slices.Concat(placeColumns, []string{"pick_invq", "pick_invq_sd"}),
}

// Scans returns the scores at the chosen places.
func Scans(text string, choice Choice) ([]plot.Scan, error) {
	records, err := scanLayout.read(text)
	if err != nil {
		return nil, err
	}
	records = slices.DeleteFunc(records, func(r record) bool { return !r.has("t1") || !r.has("t2") || !r.has("trial_invq") })
	if len(records) == 0 {
		return nil, errors.New("the table holds no scores")
	}
	places, names := choice.byPlace(records)
	scans := make([]plot.Scan, len(places))
	for i, place := range places {
		scans[i] = plot.Scan{Name: names[i], Trace: place[0].get("trace")}
		for _, window := range runs(place, agreeing("t1", "t2")) {
			slices.SortStableFunc(window, func(a, b record) int { return cmp.Compare(a.get("trial_invq"), b.get("trial_invq")) })
			first, scores := window[0], series(window, "trial_invq", "score")
			scans[i].Windows = append(scans[i].Windows, plot.ScanWindow{
				T1: first.get("t1"), T2: first.get("t2"), InvQ: scores[0], Score: scores[1],
				Pick: first.get("pick_invq"), PickSD: first.get("pick_invq_sd"),
			})
		}
	}
	return scans, nil
}

var regressionLayout = layout{
	source:   "suqinterp regression=",
	required: []string{"v", "q", "alpha", "beta"},
	optional: []string{"qlow", "qhigh", "r2"},
}

// Regression returns the picks' Q and velocity, and the law that joins them.
func Regression(text string) (plot.Regression, error) {
	records, err := regressionLayout.read(text)
	if err != nil {
		return plot.Regression{}, err
	}
	first := records[0]
	law := plot.Regression{Alpha: first.get("alpha"), Beta: first.get("beta")}
	if !(law.Alpha > 0) || math.IsNaN(law.Beta) {
		return law, errors.New("the table's first row needs a positive alpha, and a beta")
	}
	for _, r := range records {
		if r.get("v") > 0 && r.get("q") > 0 {
			law.Velocity = append(law.Velocity, r.get("v"))
			law.Q = append(law.Q, plot.Estimate{Q: r.get("q"), Low: r.get("qlow"), High: r.get("qhigh")})
		}
	}
	if len(law.Q) == 0 {
		return law, errors.New("the table has no pick with a positive velocity and Q")
	}
	law.Note = fmt.Sprintf("Picks: %d", len(law.Q))
	if first.has("r2") {
		law.Note += fmt.Sprintf("; R² = %.2f", first.get("r2"))
	}
	return law, nil
}
