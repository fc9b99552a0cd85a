//go:build !amd64 || purego

package estimate

var subtractRows, exps, logs = subtractRowsGo, expsGo, logsGo

func newPeriodogram(n int) periodogram { return newFFTPeriodogram(n) }
