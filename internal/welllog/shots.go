package welllog

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
)

// Shots are check shots as a file has them. What the file does not state is zero.
type Shots struct {
	along, down depthColumn // either may be absent
	time        []float64
	second      float64 // seconds in a unit of time
	ways        float64 // 1 for one-way times, 2 for two-way
}

type depthColumn struct {
	values []float64 // nil if there is no such column
	length float64   // metres in a unit
	axis   axis
}

var (
	oneWay = regexp.MustCompile(`owt|(one|1).?way`)
	twoWay = regexp.MustCompile(`twt|(two|2).?way`)
)

// ParseShots reads a table of depth and time. Depth is measured along the hole or
// vertical, or both. Two columns with no known headings are depth, then time.
func ParseShots(text string) (*Shots, error) {
	t, err := parseSheet(text)
	if err != nil {
		return nil, err
	}
	along, down, time := t.find(measuredColumn), t.find(verticalColumn), t.find(timeColumn)
	if len(t.Columns) == 2 && (along < 0 || down < 0) {
		if time < 0 {
			time = 1 - max(along, down, 0)
		}
		if along < 0 && down < 0 {
			along = 1 - time
		}
	}
	switch {
	case time >= 0 && (along >= 0 || down >= 0):
	case t.Columns[0].Heading == "":
		return nil, fmt.Errorf("the %d columns have no headings; add a line such as \"md tvd owt\"", len(t.Columns))
	default:
		return nil, fmt.Errorf("check shots need a column depth, md or tvd, and a column time, owt or twt; the columns are %s", t.Headings())
	}
	if along >= 0 && axisOf(t.words(along)) != alongHole { // such as "Depth (m TVDSS)"
		along, down = -1, along
	}
	columns, err := t.numbers(along, down, time)
	if err != nil {
		return nil, err
	}
	s := &Shots{time: downward(columns[2]), second: t.unit(time, durations)}
	if along >= 0 && slices.ContainsFunc(columns[0], isValue) {
		s.along = depthColumn{downward(columns[0]), t.length(along), alongHole}
	}
	if down >= 0 && slices.ContainsFunc(columns[1], isValue) {
		s.down = depthColumn{downward(columns[1]), t.length(down), axisOf(t.words(down))}
	}
	if oneWay.MatchString(t.words(time)) {
		s.ways = 1
	} else if twoWay.MatchString(t.words(time)) {
		s.ways = 2
	}
	if !s.along.spreads(s.time) && !s.down.spreads(s.time) {
		return nil, errors.New("drift needs check shots at two depths at least")
	}
	return s, nil
}

// spreads reports whether the column gives times at more than one depth.
func (c depthColumn) spreads(time []float64) bool { return len(newSeries(c.values, time).X) > 1 }

// metres converts the column, with the given unit if it states none.
func (c depthColumn) metres(length float64) []float64 {
	if c.length > 0 {
		length = c.length
	}
	return scaled(c.values, length)
}
