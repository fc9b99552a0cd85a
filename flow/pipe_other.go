//go:build !linux

package flow

func widenPipe(any) {}
