package given

import "suq/flow"

// Units is units=, the unit of the lengths and velocities that come in.
type Units struct{ *flow.Param[string] }

// DeclareUnits declares units=.
func DeclareUnits(p *flow.Program) Units {
	return Units{p.Choice("units", "m", []string{"m", "ft"}, "unit of the lengths in headers, and of given lengths and velocities")}
}

// Metres returns the length of the unit.
func (u Units) Metres() float64 {
	if u.Value == "ft" {
		return 0.3048
	}
	return 1
}
