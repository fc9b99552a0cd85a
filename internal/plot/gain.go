package plot

import (
	"math"

	"suq/internal/dsp"
)

// scale multiplies the section by a function of time.
func (s *Section) scale(gain func(time float64) float64) {
	gains := make([]float64, int(s.rows.high-s.rows.low)+1)
	for i := range gains {
		gains[i] = gain(s.time(s.rows.low + float64(i)))
	}
	for _, c := range s.columns {
		for i, v := range c.values {
			c.values[i] = float32(min(max(gains[c.first+i-int(s.rows.low)]*float64(v), -math.MaxFloat32), math.MaxFloat32))
		}
	}
}

// Gain multiplies the section by a power of time, counted in units of its last time so that nothing overflows.
func (s *Section) Gain(power float64) {
	if power > 0 {
		last := max(math.Abs(s.time(s.rows.low)), math.Abs(s.time(s.rows.high)), s.dt)
		s.scale(func(time float64) float64 { return math.Pow(math.Abs(time)/last, power) })
	}
}

// level returns the mean absolute amplitude as a smooth function of time.
func (s *Section) level() func(time float64) float64 {
	sums := make([]float64, int(s.rows.high-s.rows.low)+1)
	for _, c := range s.columns {
		for i, v := range c.values {
			sums[c.first+i-int(s.rows.low)] += math.Abs(float64(v)) / float64(len(s.columns))
		}
	}
	reach := len(sums) / 25 // long enough that single events keep their contrast
	sums = dsp.RunningMean(nil, dsp.RunningMean(nil, sums, reach), reach)
	return func(time float64) float64 { return sums[min(max(s.row(time)-int(s.rows.low), 0), len(sums)-1)] }
}

// Balance gives the section the level of another at each time. All traces get the same gain.
func (s *Section) Balance(like *Section) {
	own, wanted := s.level(), like.level()
	s.scale(func(time float64) float64 {
		if own(time) <= 0 {
			return 0
		}
		return max(wanted(time), 0) / own(time)
	})
}

// Drowns reports whether a section is so strong that another would be unreadable on its scale. That is so after the
// compensation of data whose decay had already been taken out by a gain.
func (s *Section) Drowns(other *Section) bool {
	const percent, times = 99, 4
	return len(other.sample(scaleSample)) > 0 && magnitude(percent, s) > times*magnitude(percent, other)
}
