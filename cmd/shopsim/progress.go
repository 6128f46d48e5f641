package main

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/shopsim/shopsim/scenarios/results"
)

// On a terminal one line is drawn again and again. A log gets a new line now and then.
const terminalEvery, logEvery = 200 * time.Millisecond, 30 * time.Second

// newSession returns a session whose progress goes to standard error, the standard output to use
// meanwhile, and what ends both.
func newSession(pdf bool) (session *results.Session, out io.Writer, end func()) {
	p, every := &progress{errors: stderr, output: stdout, began: time.Now()}, logEvery
	if fd := int(rawStderr.Fd()); term.IsTerminal(fd) {
		every, p.errors = terminalEvery, rawStderr
		p.width = func() int {
			if width, _, err := term.GetSize(fd); err == nil && width > 0 {
				return width
			}
			return 80
		}
	}
	ticker, done := time.NewTicker(every), make(chan struct{})
	go func() {
		for {
			select {
			case now := <-ticker.C:
				p.draw(now)
			case <-done:
				return
			}
		}
	}()
	session = &results.Session{Progress: p.update, PDF: pdf}
	return session, p, func() {
		close(done)
		ticker.Stop()
		p.finish()
		session.Close()
	}
}

// progress shows the stage, how far it has come and the time spent. A clock draws it, and not the
// work, so that it moves even within one long plan. Its errors are not worth stopping for.
type progress struct {
	errors, output io.Writer
	width          func() int // of the terminal; nil for a log
	began          time.Time

	mutex       sync.Mutex
	stage       string
	done, total int
	// since is when the count last started again, which is the base of the time left.
	since time.Time
	drawn int // columns of the terminal's line that are in use
}

func (p *progress) update(stage string, done, total int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if total != p.total || done < p.done {
		p.since = time.Now()
	}
	p.stage, p.done, p.total = stage, done, total
}

// line returns the text for a moment.
func (p *progress) line(now time.Time) string {
	text := fmt.Sprintf("%v %s", now.Sub(p.began).Round(time.Second), p.stage)
	if p.total == 0 {
		return text
	}
	share := float64(p.done) / float64(p.total)
	text += fmt.Sprintf(" (%d%%", int(100*share))
	if spent := now.Sub(p.since); p.done > 0 && spent > 2*time.Second {
		text += fmt.Sprintf(", about %v left", time.Duration(min(float64(spent)*(1/share-1), 1e18)).Round(time.Second))
	}
	return text + ")"
}

func (p *progress) draw(now time.Time) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	switch {
	case p.stage == "":
	case p.width == nil:
		fmt.Fprintln(p.errors, "shopsim:", p.line(now))
	default:
		// A line that wraps cannot be drawn again, and a folder's name may hold anything.
		text := []rune(strings.Trim(fmt.Sprintf("%q", p.line(now)), `"`))
		text = text[:min(len(text), p.width()-1)]
		fmt.Fprintf(p.errors, "\r%-*s", p.drawn, string(text))
		p.drawn = max(p.drawn, len(text))
	}
}

// finish takes the line off the terminal, until another stage begins.
func (p *progress) finish() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.drawn > 0 {
		fmt.Fprintf(p.errors, "\r%*s\r", p.drawn, "")
	}
	p.stage, p.drawn = "", 0
}

// Write prints results, clear of the line.
func (p *progress) Write(text []byte) (int, error) {
	p.finish()
	return p.output.Write(text)
}
