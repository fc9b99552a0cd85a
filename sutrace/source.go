package sutrace

import (
	"errors"
	"io"
	"slices"
)

// source is a stream with unlimited look-ahead. Unlike bufio, it reads straight
// into the caller's buffer once the look-ahead is used up.
type source struct {
	r      io.Reader
	ahead  []byte
	spare  []byte // storage for what is handed back
	offset int64  // of the next byte to be consumed
	err    error
}

// peek returns what lies ahead: n bytes or more, unless the stream ends first.
func (s *source) peek(n int) []byte {
	if len(s.ahead) < n {
		s.ahead = s.fill(s.ahead, n)
	}
	return s.ahead
}

func (s *source) skip(n int) {
	s.ahead = s.ahead[n:]
	s.offset += int64(n)
}

// take consumes bytes until buf holds n, or the stream ends.
func (s *source) take(buf []byte, n int) []byte {
	had := len(buf)
	used := min(max(n-had, 0), len(s.ahead))
	if s.err == nil {
		buf = reserve(buf, n-had)
	}
	buf = append(buf, s.ahead[:used]...)
	s.ahead = s.ahead[used:]
	buf = s.fill(buf, n)
	s.offset += int64(len(buf) - had)
	return buf
}

// giveBack returns the last bytes taken to the stream.
func (s *source) giveBack(b []byte) {
	if len(s.ahead) > 0 {
		s.ahead = slices.Concat(b, s.ahead)
	} else {
		s.spare = append(s.spare[:0], b...)
		s.ahead = s.spare
	}
	s.offset -= int64(len(b))
}

func (s *source) fill(buf []byte, n int) []byte {
	for len(buf) < n && s.err == nil {
		buf = reserve(buf, n-len(buf))
		var got int
		got, s.err = s.r.Read(buf[len(buf):n])
		buf = buf[:len(buf)+got]
	}
	return buf
}

// failure returns the read error that ended the stream, if one did.
func (s *source) failure() error {
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// reserve is slices.Grow, but leaves new memory untouched, and so unpaid for by a short stream.
func reserve[T any](s []T, n int) []T {
	if n <= cap(s)-len(s) {
		return s
	}
	return append(make([]T, 0, max(len(s)+n, 2*len(s))), s...)
}
