package dsp

// Resize returns a slice of length n, in dst's memory if that is large enough.
// What it holds is unspecified.
func Resize[T any](dst []T, n int) []T {
	if cap(dst) < n {
		return make([]T, n)
	}
	return dst[:n]
}

// Convert copies samples from one precision to another.
func Convert[To, From float32 | float64](dst []To, x []From) []To {
	dst = Resize(dst, len(x))
	for i, v := range x {
		dst[i] = To(v)
	}
	return dst
}

// Abs2 is the squared magnitude of z.
func Abs2(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// RoundUp returns the least multiple of step that is not below n.
func RoundUp(n, step int) int { return (n + step - 1) / step * step }
