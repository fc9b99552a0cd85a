package evidence

import (
	"errors"
	"slices"

	"suq/internal/plot"
)

var driftLayout = layout{source: "suqdrift levels=", required: []string{"z", "drift"}, optional: []string{"fit", "stretch"}}

// Drift returns the drift at each check shot, in the stretches over which the log is unbroken.
func Drift(text string) ([]plot.Stretch, error) {
	records, err := driftLayout.read(text)
	if err != nil {
		return nil, err
	}
	records = slices.DeleteFunc(records, func(r record) bool { return !r.has("z") || !r.has("drift") })
	if len(records) == 0 {
		return nil, errors.New("the table has no check shot with a depth and a drift")
	}
	var stretches []plot.Stretch
	for _, stretch := range runs(records, agreeing("stretch")) {
		columns := series(stretch, "z", "drift", "fit")
		stretches = append(stretches, plot.Stretch{Depth: columns[0], Drift: columns[1], Fitted: columns[2]})
	}
	return stretches, nil
}
