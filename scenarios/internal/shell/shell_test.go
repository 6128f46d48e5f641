package shell

import (
	"os/exec"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func TestALineIsVisibleAndAShellReadsItBack(t *testing.T) {
	words := []string{"", "plain", "it's $(a) `b` \\ \"c\" !d", "Fräse 旋盤 \ufffd", "\x1b[2J7\n", "\n\t\r\n", "a\u202eb\u009b", "\xe2\x80"}
	var everyByte []byte
	for b := 1; b < 256; b++ {
		everyByte = append(everyByte, byte(b))
	}
	words = append(words, string(everyByte))
	line := Line(words...)
	if !utf8.ValidString(line) || strings.ContainsFunc(line, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }) {
		t.Errorf("invisible characters in %q", line)
	}
	for _, name := range []string{"sh", "bash", "zsh"} {
		if _, err := exec.LookPath(name); err != nil {
			continue
		}
		output, err := exec.CommandContext(t.Context(), name, "-c", `printf '%s\0' `+line).Output()
		if want := strings.Join(words, "\x00") + "\x00"; err != nil || string(output) != want {
			t.Errorf("%s reads %q, not %q: %v", name, output, want, err)
		}
	}
}
