package flow

import (
	"errors"
	"fmt"
	"io"
	"path"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"unicode"
)

// Exit statuses.
const (
	statusFailed     = 1
	statusUsage      = 2
	statusClosedPipe = 128 + int(syscall.SIGPIPE) // what a shell reports for SU's programs
)

type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// Usagef returns an error in how a program was called, which ends it with status 2.
func Usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// report prints an error as one line and returns the exit status.
func report(stderr io.Writer, name string, err error) int {
	switch {
	case err == nil:
		return 0
	case errors.Is(err, syscall.EPIPE):
		return statusClosedPipe
	}
	fmt.Fprintf(stderr, "%s: %s\n", name, oneLine(err.Error()))
	if errors.As(err, &usageError{}) {
		return statusUsage
	}
	return statusFailed
}

// oneLine keeps a user's text from breaking the line or driving the terminal.
func oneLine(s string) string {
	var b strings.Builder
	for _, c := range s {
		if unicode.IsControl(c) {
			b.WriteString(strings.Trim(strconv.QuoteRune(c), "'"))
		} else {
			b.WriteRune(c)
		}
	}
	return b.String()
}

// guarded turns a panic into an error, so that files are cleaned up and the log gets one line.
func guarded(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error, please report it with the command: %v%s", cause, origin())
		}
	}()
	return f()
}

// origin names the line that panicked.
func origin() string {
	for skip := 2; ; skip++ {
		pc, file, line, ok := runtime.Caller(skip)
		if !ok {
			return ""
		}
		if !strings.HasPrefix(runtime.FuncForPC(pc).Name(), "runtime.") {
			return fmt.Sprintf(" (%s:%d)", path.Base(file), line)
		}
	}
}
