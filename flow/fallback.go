package flow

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
