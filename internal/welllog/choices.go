package welllog

import "fmt"

// Choices settle what files leave open. The zero value leaves all to the files.
type Choices struct {
	Shear     bool     // S waves in place of P
	Curve     string   // the sonic curve's name
	CurveUnit string   // its unit, in place of the file's
	Density   string   // the density curve's name
	Length    float64  // metres in a unit of depth, where a file states none
	Second    float64  // seconds in a unit of check-shot time
	Ways      float64  // 1 for one-way check-shot times, 2 for two-way
	Elevation *float64 // of the log's zero above the check shots' datum, m
	Deviation *Path    // in place of the files'
	MaxGap    float64  // the longest gap in a curve that is bridged, m
}

// A Choice names one of the [Choices].
type Choice int

// The choices that can settle a [Doubt].
const (
	ChooseCurve Choice = iota
	ChooseCurveUnit
	ChooseLength
	ChooseTimes // Second and Ways
	ChooseElevation
	ChooseDeviation
	ChooseMaxGap
)

// A Doubt is an error that a choice can settle.
type Doubt struct {
	Settle Choice
	reason string
}

func (d *Doubt) Error() string { return d.reason }

func doubt(settle Choice, format string, args ...any) error {
	return &Doubt{settle, fmt.Sprintf(format, args...)}
}
