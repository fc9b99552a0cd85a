// Package shell writes words for a POSIX shell and runs pipes of processes.
package shell

import (
	"os/exec"
	"regexp"
	"strings"
	"sync"
)

var plain = regexp.MustCompile(`^[A-Za-z0-9_./,:+=@%-]+$`)

// Plain reports whether a shell takes word literally, quoted or not.
func Plain(word string) bool { return plain.MatchString(word) }

// Quote returns the text that a shell reads back as exactly these words.
func Quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !Plain(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Interpreter returns the words that, followed by a command, run it. Bash is
// preferred because with pipefail it sees a failure anywhere in a pipe.
var Interpreter = sync.OnceValue(func() []string {
	if _, err := exec.LookPath("bash"); err != nil {
		return []string{"sh", "-c"}
	}
	return []string{"bash", "-o", "pipefail", "-c"}
})

// LastLine returns the last line of a program's output that is not blank.
func LastLine(output []byte) string {
	text := strings.TrimSpace(string(output))
	return strings.TrimSpace(text[strings.LastIndexAny(text, "\r\n")+1:])
}
