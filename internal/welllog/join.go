package welllog

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// The ratio of check-shot time to sonic time. Within the narrow limits, a guess at
// the units is right: they reach from a poor log to a Q of 7. Beyond the wide ones,
// even stated units are wrong.
const (
	leastRatio, mostRatio             = 0.85, 1.25
	leastStatedRatio, mostStatedRatio = 0.7, 1.7
)

// MaxShots limits the levels in a well. A fibre-optic survey has a few thousand.
const MaxShots = 100_000

// Join puts check shots on the log's scale of depth. Of the units that are open,
// it takes those in which the check shots agree with the sonic.
func Join(log *Log, shots *Shots, c Choices) (*Well, error) {
	if len(shots.time) > MaxShots {
		return nil, fmt.Errorf("there are more than the %d check shots allowed", MaxShots)
	}
	length := cmp.Or(shots.along.length, shots.down.length, c.Length)
	w, err := join(log, shots, cmp.Or(length, log.length), c)
	if length == 0 { // perhaps feet beside a log in metres, or the reverse
		unit, name := Foot, "feet"
		if log.length != 1 {
			unit, name = 1, "metres"
		}
		if other, otherErr := join(log, shots, unit, c); otherErr == nil && len(other.Levels) > len(w.Levels) {
			return nil, doubt(ChooseLength, "the check shots state no unit of depth, and more of them fit the log in %s than in its own unit", name)
		}
	}
	if err != nil {
		return nil, err
	}
	return w, nil
}

// join is Join for one unit of depth. With an error, it still returns the levels that it placed.
func join(log *Log, shots *Shots, length float64, c Choices) (*Well, error) {
	depth, path, err := place(log, shots, length, c)
	if err != nil {
		return new(Well), err
	}
	w := newWell(log, path)
	w.Unsurveyed = !w.Deviated && shots.along.values == nil
	w.setLevels(depth, shots.time)
	if len(w.Levels) == 0 {
		given := newSeries(depth, depth).X
		if len(given) == 0 || (Span{given[0], given[len(given)-1]}).Overlap(log.Span()).Empty() {
			return w, doubt(ChooseLength, "the check shots%s do not overlap the sonic (%.1f to %.1f m)", extent(given), log.Span().Top, log.Span().Base)
		}
		return w, fmt.Errorf("no unbroken stretch of the sonic (%.1f to %.1f m, in %d stretches) holds two check shots",
			log.Span().Top, log.Span().Base, len(log.Stretches))
	}
	var seismic, sonic float64
	for above, below := range w.Intervals {
		seismic, sonic = seismic+below.Time-above.Time, sonic+below.Sonic-above.Sonic
	}
	if w.Second, w.Ways, err = settleTimes(seismic/sonic, cmp.Or(c.Second, shots.second), cmp.Or(c.Ways, shots.ways)); err != nil {
		return w, err
	}
	w.setLevels(depth, scaled(shots.time, w.Second/w.Ways))
	return w, checkTimes(w.shots)
}

// checkTimes catches a mistyped check shot, which the ratio of total times does not show.
func checkTimes(shots Series) error {
	const longest, largestFall = 100, 0.02 // s; repeated levels and rising wells give small falls
	for i, time := range shots.Y {
		if !(math.Abs(time) < longest && math.Abs(shots.X[i]) < maxDepth) {
			return fmt.Errorf("the check shot at %.6g m and %.6g s lies in no well", shots.X[i], time)
		}
		if i > 0 && time < shots.Y[i-1]-largestFall {
			return fmt.Errorf("one-way time falls from %.5g s at %.6g m to %.5g s at %.6g m; is one of them mistyped?",
				shots.Y[i-1], shots.X[i-1], time, shots.X[i])
		}
	}
	return nil
}

func extent(depth []float64) string {
	if len(depth) == 0 {
		return ""
	}
	return fmt.Sprintf(" (%.1f to %.1f m)", depth[0], depth[len(depth)-1])
}

// settleTimes finds the unit and the number of ways, of which zero is open, given
// the ratio of the times as written to the sonic's.
func settleTimes(ratio, second, ways float64) (float64, float64, error) {
	open := func(stated float64, options ...float64) []float64 {
		if stated > 0 {
			return []float64{stated}
		}
		return options
	}
	least, most := leastRatio, mostRatio
	if ways > 0 {
		least, most = leastStatedRatio, mostStatedRatio
	}
	nearest, reading := math.Inf(1), ""
	for _, s := range open(second, 1, 1e-3) {
		for _, w := range open(ways, 1, 2) {
			r := ratio * s / w
			if r >= least && r <= most {
				return s, w, nil
			}
			if reading == "" || math.Abs(math.Log(r)) < math.Abs(math.Log(nearest)) {
				nearest, reading = r, DescribeTimes(s, w)
			}
		}
	}
	if !(ratio > 0) {
		return 0, 0, errors.New("the check-shot times do not grow with depth")
	}
	return 0, 0, doubt(ChooseTimes, "read as %s, the check shots take %.3g times as long as the sonic", reading, nearest)
}

// DescribeTimes names a unit of time and a number of ways.
func DescribeTimes(second, ways float64) string {
	return map[float64]string{1: "one-way ", 2: "two-way "}[ways] + map[float64]string{1: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds"}[second]
}

// place returns the check shots' depths on the log's axis, and the well's path,
// which is nil if the log's axis is vertical or has to be taken so.
func place(log *Log, shots *Shots, length float64, c Choices) (depth []float64, path *Path, err error) {
	along, down := shots.along.metres(length), shots.down.metres(length)
	path = cmp.Or(c.Deviation, newPath(along[:min(len(along), len(down))], down, shots.down.axis), log.path)
	if path != nil {
		if err := path.check(); err != nil {
			return nil, nil, err
		}
	}
	switch {
	case log.axis == alongHole && along != nil:
		return along, path, nil
	case path != nil && path.floating && (log.axis == alongHole || down == nil):
		return nil, nil, doubt(ChooseDeviation, "inclination is known only from %.0f m down, which does not fix vertical depth", path.down.X[0])
	case log.axis == alongHole && path != nil:
		down, err = log.refer(down, shots.down.axis, path.axis, c)
		return mapped(down, path.along()), path, err
	case down != nil:
		down, err = log.refer(down, shots.down.axis, max(log.axis, belowZero), c)
		return down, nil, err
	case path != nil:
		down, err = log.refer(mapped(along, path.down), path.axis, log.axis, c)
		return down, nil, err
	}
	return nil, nil, doubt(ChooseDeviation, "the log is in vertical depth and the check shots in measured depth (if theirs is vertical, head it tvd)")
}

// refer moves vertical depths from one zero to another.
func (log *Log) refer(depth []float64, from, to axis, c Choices) ([]float64, error) {
	if from == to {
		return depth, nil
	}
	shift := log.elevation
	if c.Elevation != nil {
		shift = *c.Elevation
	}
	if !isValue(shift) {
		return nil, doubt(ChooseElevation, "one file counts depth from the datum and the other from the rig, whose height the log does not state")
	}
	if to == belowDatum {
		shift = -shift
	}
	return mapped(depth, Series{[]float64{0, 1}, []float64{shift, shift + 1}}), nil
}

func mapped(x []float64, f Series) []float64 {
	x = slices.Clone(x)
	for i := range x {
		x[i] = f.At(x[i])
	}
	return x
}
