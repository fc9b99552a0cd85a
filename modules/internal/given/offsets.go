package given

import (
	"errors"
	"math"

	"suq/sutrace"
)

// Offset returns the signed distance from source to receiver in metres: the offset
// word, or where that is zero, the distance between their coordinates.
func (u Units) Offset(h *sutrace.Header) float64 {
	const length = 1 // the counit of coordinates that are not angles
	offset := h.Get(sutrace.Offset)
	sx, sy, gx, gy := h.Scaled(sutrace.Sx), h.Scaled(sutrace.Sy), h.Scaled(sutrace.Gx), h.Scaled(sutrace.Gy)
	// One end left at zero beside map coordinates is unset, not far away.
	const farthest = 50e3
	if distance := math.Hypot(gx-sx, gy-sy); offset == 0 && h.Int(sutrace.Counit) <= length && distance < farthest {
		offset = math.Copysign(distance, gx-sx+gy-sy)
	}
	return offset * u.Metres()
}

// RequireOffsets refuses data whose first traces have no offsets.
func (u Units) RequireOffsets(data []sutrace.Trace) error {
	for i := range data {
		if u.Offset(&data[i].Header) != 0 {
			return nil
		}
	}
	if len(data) < 2 {
		return nil
	}
	return errors.New("the traces have no offsets: offset is zero, and sx, sy, gx, gy give none; set them with sushw")
}
