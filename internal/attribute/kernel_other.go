//go:build !amd64 || purego

package attribute

var mix, stackPower = mixGo, stackPowerGo
