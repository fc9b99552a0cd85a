package given

import (
	"suq/internal/qfield"
	"suq/sutrace"
)

// A trace of effective Q has "QQ" in its last two header bytes, which both formats
// leave unassigned. A trace in depth has SU's trid for depth.
var effectiveWord, _ = sutrace.Lookup("unass4")

const effectiveMark = 0x5151

// IsEffective reports whether a Q trace is marked as effective Q.
func IsEffective(h *sutrace.Header) bool { return h.Int(effectiveWord) == effectiveMark }

// MarkQ makes a header that of a live Q trace in time, of interval or effective Q.
func MarkQ(h *sutrace.Header, effective bool) {
	if h.Int(sutrace.Trid) == sutrace.TridDead {
		h.SetInt(sutrace.Trid, sutrace.TridSeismic)
	}
	if effective {
		h.SetInt(effectiveWord, effectiveMark)
	} else if IsEffective(h) {
		h.SetInt(effectiveWord, 0)
	}
}

// QProfile reads a Q trace of either kind. The profile is empty if the trace holds only zeros.
func QProfile(t *sutrace.Trace) (qfield.Profile, error) {
	if IsEffective(&t.Header) {
		return qfield.FromEffectiveSamples(t.Data, t.T0, t.Dt)
	}
	return qfield.FromSamples(t.Data, t.T0, t.Dt)
}
