package main

import (
	"io"
	"os"
	"slices"
	"strconv"
	"sync"
	"unicode"
	"unicode/utf8"
)

// Everything for a person to read goes through these, since any of it may quote a user's text.
var stdout, stderr = &escapingWriter{to: os.Stdout}, &escapingWriter{to: os.Stderr}

// These are for files and protocols, which must arrive byte for byte, and for the progress bar.
var rawStdout, rawStderr = os.Stdout, os.Stderr

// escapingWriter shows as escapes, such as \x1b, whatever could steer a terminal or reorder a line.
type escapingWriter struct {
	mutex sync.Mutex
	to    io.Writer
	// unfinished is the start of a character whose other bytes may come with the next write.
	unfinished []byte
}

func (w *escapingWriter) Write(data []byte) (int, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	var shown []byte
	rest := slices.Concat(w.unfinished, data)
	for utf8.FullRune(rest) {
		r, size := utf8.DecodeRune(rest)
		if invalid := r == utf8.RuneError && size == 1; invalid || steersTerminal(r) {
			shown = appendEscaped(shown, rest[:size])
		} else {
			shown = append(shown, rest[:size]...)
		}
		rest = rest[size:]
	}
	w.unfinished = rest
	if _, err := w.to.Write(shown); err != nil {
		return 0, err
	}
	return len(data), nil
}

// flush shows the bytes of a character that was never finished.
func (w *escapingWriter) flush() error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if len(w.unfinished) == 0 {
		return nil
	}
	_, err := w.to.Write(appendEscaped(nil, w.unfinished))
	w.unfinished = nil
	return err
}

func steersTerminal(r rune) bool {
	return r != '\n' && r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

func appendEscaped(shown, text []byte) []byte {
	quoted := strconv.QuoteToASCII(string(text))
	return append(shown, quoted[1:len(quoted)-1]...)
}
