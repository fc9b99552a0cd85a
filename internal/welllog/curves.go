package welllog

import (
	"math"
	"slices"
	"strings"
)

// A family is the usual names of one measurement, the most trusted first.
type family []string

var (
	compressional = family{
		"DTCO", "DTC", "DT", "DTP", "DT4P", "DTCOMP", "DT24", "DTLN", "DTLF", "DTL", "DTRP", "DTTP", "DTCR", "DTCT",
		"AC", "ACTC", "DELT", "BCSL", "SON", "SONIC", "VP", "VELP", "PVEL", "P-WAVE", "P-SONIC", "VEL", "VELOCITY",
	}
	shear = family{
		"DTSM", "DTS", "DT4S", "DTSH", "DTSD", "DTRS", "DTTS", "DTSR", "ACS", "VS", "VELS", "SVEL", "S-WAVE", "S-SONIC",
	}
	density     = family{"RHOB", "RHOZ", "DEN", "DENS", "ZDEN", "ZDNC", "RHO8", "ROBB", "DLDN", "RHO", "DENSITY"}
	inclination = family{"DEVI", "DEV", "INC", "INCL", "HDEV", "SDEV"}
	measured    = family{"DEPT", "DEPTH", "MD", "TDEP", "DPTH", "DEP"}
	vertical    = family{"TVD", "TVDKB", "TVDRKB", "TVDRT", "TVDBRT", "TVDSS", "SSTVD", "TVDMSL"}
)

// rank is a curve's place in the family, or -1. A name with a suffix, such as DT_ED
// or DT:2, comes after all plain ones, unless the suffix names another wave.
func (f family) rank(c Item) int {
	if i := slices.Index(f, c.Name); i >= 0 {
		return i
	}
	if cut := strings.IndexAny(c.Name, "_:["); cut > 0 {
		other := slices.Contains([]string{"S", "SH", "SHEAR", "ST", "STONELEY", "MA", "MATRIX", "FL", "FLUID", "MUD", "QC"}, c.Name[cut+1:])
		if i := slices.Index(f, c.Name[:cut]); i >= 0 && !other {
			return len(f) + i
		}
	}
	return -1
}

// find returns the family's best curve that has values, or else its best empty one,
// and the set that holds it. The curve is nil if there is none.
func (l *LAS) find(f family) (found *Curve, in []Curve) {
	least := math.MaxInt
	for _, set := range l.Sets {
		for i := range set {
			rank := f.rank(set[i].Item)
			if rank < 0 {
				continue
			}
			if !slices.ContainsFunc(set[i].Values, isValue) {
				rank += 2 * len(f)
			}
			if rank < least {
				found, in, least = &set[i], set, rank
			}
		}
	}
	return found, in
}

// or is the family of one name, if that is given, and otherwise f.
func (f family) or(name string) family {
	if name == "" {
		return f
	}
	return family{strings.ToUpper(name)}
}

func isValue(x float64) bool { return !math.IsNaN(x) }
