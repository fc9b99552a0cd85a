//go:build !(amd64 || arm64) || purego

package attenuation

func convolve(dst, src []float32, at int, tstar *[chunk]float32, l *tapList) {
	convolveGo(dst, src, at, tstar, l)
}

func span(x []float32) (low, high float32) { return spanGo(x) }
