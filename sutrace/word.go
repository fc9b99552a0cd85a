package sutrace

import "strings"

type wordType uint8

const (
	i16 wordType = iota
	u16
	i32
	f32
)

func (t wordType) size() int {
	if t == i32 || t == f32 {
		return 4
	}
	return 2
}

// A Word is a field of the trace header.
type Word struct {
	name string
	at   int // offset from the start of the header
	typ  wordType
}

// String returns the word's SU name.
func (w Word) String() string { return w.name }

// words holds every named word. SU and SEG-Y overlay each other from byte 181 on.
var words = func() map[string]Word {
	all := map[string]Word{}
	for _, run := range []struct {
		firstByte int
		typ       wordType
		names     string
	}{
		{1, i32, "tracl tracr fldr tracf ep cdp cdpt"},
		{29, i16, "trid nvs nhs duse"},
		{37, i32, "offset gelev selev sdepth gdel sdel swdep gwdep"},
		{69, i16, "scalel scalco"},
		{73, i32, "sx sy gx gy"},
		{89, i16, "counit wevel swevel sut gut sstat gstat tstat laga lagb delrt muts mute"},
		{115, u16, "ns dt"},
		{119, i16, "gain igc igi corr sfs sfe slen styp stas stae tatyp afilf afils nofilf nofils lcf hcf lcs hcs " +
			"year day hour minute sec timbas trwf grnors grnofr grnlof gaps otrav"},
		{181, f32, "d1 f1 d2 f2 ungpow unscale"},
		{205, i32, "ntr"},
		{209, i16, "mark shortpad"},
		{181, i32, "cdpx cdpy iline xline sp"},
		{215, i16, "scalti"},
		{233, u16, "unass1 unass2 unass3 unass4"},
	} {
		for i, name := range strings.Fields(run.names) {
			all[name] = Word{name, run.firstByte - 1 + i*run.typ.size(), run.typ}
		}
	}
	return all
}()

// Lookup finds a word by its name, in any letter case.
func Lookup(name string) (Word, bool) {
	w, ok := words[strings.ToLower(name)]
	return w, ok
}

// The words in common use. [Lookup] finds the rest.
var (
	Tracl  = words["tracl"]  // trace number in the line
	Tracr  = words["tracr"]  // trace number in the file
	Fldr   = words["fldr"]   // field record
	Tracf  = words["tracf"]  // trace number in the field record
	Ep     = words["ep"]     // source point
	CDP    = words["cdp"]    // common depth point
	CDPT   = words["cdpt"]   // trace number in the CDP gather
	Trid   = words["trid"]   // what the trace holds
	Offset = words["offset"] // source to receiver distance
	Gelev  = words["gelev"]  // receiver elevation
	Selev  = words["selev"]  // source elevation
	Sdepth = words["sdepth"] // source depth
	Scalel = words["scalel"] // scalar of elevations and depths
	Scalco = words["scalco"] // scalar of coordinates
	Sx     = words["sx"]     // source x
	Sy     = words["sy"]     // source y
	Gx     = words["gx"]     // receiver x
	Gy     = words["gy"]     // receiver y
	Counit = words["counit"] // unit of coordinates
	Delrt  = words["delrt"]  // time of the first sample, ms
	Ns     = words["ns"]     // number of samples
	Dt     = words["dt"]     // sample interval, microseconds
	D1     = words["d1"]     // SU: sample spacing
	F1     = words["f1"]     // SU: first sample's position
	D2     = words["d2"]     // SU: trace spacing
	F2     = words["f2"]     // SU: first trace's position
	CDPX   = words["cdpx"]   // SEG-Y: CDP x, byte 181
	CDPY   = words["cdpy"]   // SEG-Y: CDP y, byte 185
	Iline  = words["iline"]  // inline, byte 189
	Xline  = words["xline"]  // crossline, byte 193

	sut    = words["sut"]    // the first of the times
	scalti = words["scalti"] // SEG-Y: scalar of times
)

// scalar returns the word that scales w, if one does.
func (w Word) scalar() (Word, bool) {
	switch {
	case w.at >= Gelev.at && w.at < Scalel.at:
		return Scalel, true
	case w.at >= Sx.at && w.at <= Gy.at, w == CDPX, w == CDPY:
		return Scalco, true
	case w.at >= sut.at && w.at < Ns.at:
		return scalti, true
	}
	return Word{}, false
}
