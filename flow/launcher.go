package flow

import "slices"

// NoTraces takes away the parameters that describe streams of traces, for a program
// that only starts others.
func (p *Program) NoTraces() {
	c := p.common
	streams := []any{c.format, c.endian, c.inFormat, c.inEndian, c.sampleEndian, c.dt, c.nan, c.firstTrace}
	p.params = slices.DeleteFunc(p.params, func(param *parameter) bool { return slices.Contains(streams, param.typed) })
	p.NoInput = true
}

// Fallback sets a declared parameter that the user has not given, for a program that
// reads config= by itself. Errors name where, the file and line of the value.
func (p *Program) Fallback(key, value, where string) error {
	param, s := p.find(key), setting{key, value, FromConfig, where}
	if param.Given() {
		return nil
	}
	param.settings = []setting{s}
	if err := param.assign(value); err != nil {
		return s.errorf("%w", err)
	}
	return nil
}
