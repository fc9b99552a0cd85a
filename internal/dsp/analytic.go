package dsp

// Analytic returns the analytic signal of x: x itself plus i times its Hilbert
// transform. Its magnitude is the envelope. To keep the ends of x apart, plan the
// FFT longer than x.
func (t *FFT) Analytic(dst []complex128, x []float64) []complex128 {
	spectrum := t.Forward(t.spectrum, x)
	for k, z := range spectrum {
		spectrum[k] = complex(imag(z), -real(z)) // a quarter cycle's delay
	}
	spectrum[0] = 0
	quadrature := t.Inverse(t.sequence, spectrum)
	dst = Resize(dst, min(len(x), t.Len()))
	for i := range dst {
		dst[i] = complex(x[i], quadrature[i])
	}
	return dst
}
