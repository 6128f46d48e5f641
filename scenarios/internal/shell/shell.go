// Package shell writes command lines for a POSIX shell.
package shell

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_./=:,+@%-]+$`)

// IsPlain reports whether a word needs no quotes.
func IsPlain(word string) bool { return plainWord.MatchString(word) }

// Line quotes words so that the shell takes each as it is. The line holds only visible characters,
// spaces and newlines, so it can be shown on a terminal and pasted from there.
func Line(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !IsPlain(word) {
			quoted[i] = quote(word)
		}
	}
	return strings.Join(quoted, " ")
}

// quote has printf make the invisible characters, since not every sh knows $'...'. A newline stays
// as it is: the shell would drop it from printf's output.
func quote(word string) string {
	var text strings.Builder
	for len(word) > 0 {
		r, size := utf8.DecodeRuneInString(word)
		switch invalid := r == utf8.RuneError && size == 1; {
		case r == '\'':
			text.WriteString(`'\''`)
		case invalid || r != '\n' && !unicode.IsGraphic(r):
			text.WriteString(`'"$(printf '`)
			for _, b := range []byte(word[:size]) {
				fmt.Fprintf(&text, `\%03o`, b)
			}
			text.WriteString(`')"'`)
		default:
			text.WriteString(word[:size])
		}
		word = word[size:]
	}
	return "'" + text.String() + "'"
}
