package program

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"
)

const (
	tailBytes, tailLines = 4096, 20
	// mostForOneQuestion is how much a program may write to standard error between two questions.
	mostForOneQuestion = 64 << 20
)

// tail keeps the end of a program's standard error.
type tail struct {
	mutex         sync.Mutex
	end           []byte
	sinceQuestion atomic.Int64
}

func (t *tail) add(data []byte) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.end = append(t.end, data[max(0, len(data)-tailBytes):]...)
	t.end = append(t.end[:0], t.end[max(0, len(t.end)-tailBytes):]...)
}

// describe returns the last lines, to follow an error.
func (t *tail) describe() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	text := strings.TrimRight(strings.ReplaceAll(string(t.end), "\r\n", "\n"), " \n")
	if text == "" {
		return ""
	}
	lines := strings.Split(strings.ToValidUTF8(text, "?"), "\n")
	return "\n  its standard error ends with:\n    " + strings.Join(lines[max(0, len(lines)-tailLines):], "\n    ")
}

// drain reads standard error to its end, so that the program never blocks on it.
func (p *Program) drain(log io.Writer) {
	defer close(p.drained)
	buffer := make([]byte, 32<<10)
	for {
		n, err := p.errors.Read(buffer)
		if p.tail.add(buffer[:n]); log != nil {
			_, _ = log.Write(buffer[:n]) // the run matters more than its log
		}
		if p.tail.sinceQuestion.Add(int64(n)) > mostForOneQuestion {
			cause := fmt.Errorf("flooded its standard error: it wrote over %d MB there during one question", mostForOneQuestion>>20)
			go p.end(cause) //nolint:errcheck // whoever uses it next hears why
			return
		} else if err != nil {
			return
		}
	}
}
