//go:build !amd64

package sutrace

var decodeIEEEAVX2, encodeIEEEAVX2, decodeIBMAVX2, encodeIBMAVX2 kernel
