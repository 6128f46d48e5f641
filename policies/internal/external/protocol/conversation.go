package protocol

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"

	"github.com/shopsim/shopsim/sim"
)

// Peer is the program at the other end.
type Peer interface {
	// Tell sends lines that have no answer.
	Tell(lines []byte) error
	// Ask sends lines, and returns the program's next one, of at most limit bytes. It is valid until
	// the next call. again says that the question is still the same, so that its time runs on.
	Ask(lines []byte, limit int, again bool) ([]byte, error)
	// Blame ends the program for a bad answer, and adds what is known of it to the error.
	Blame(err error) error
}

// Conversation is all that is said to one peer, over many runs.
type Conversation struct {
	peer Peer
	// unsent are the messages that go out with the next question.
	unsent writer
	// The last shop message described these.
	problem sim.Problem
	options Options
}

// NewConversation returns one in which nothing has been said.
func NewConversation(peer Peer) *Conversation {
	return &Conversation{peer: peer}
}

// Knows reports whether the peer's last shop message was for this problem and these options.
func (c *Conversation) Knows(problem *sim.Problem, options Options) bool {
	return c.problem.Shop == problem.Shop && reflect.DeepEqual(&c.problem, problem) &&
		c.options.Routing == options.Routing && slices.Equal(c.options.Asks, options.Asks)
}

// introduce describes a problem, unless the peer knows it.
func (c *Conversation) introduce(problem *sim.Problem, options Options) {
	if !c.Knows(problem, options) {
		c.problem, c.options = *problem, options
		say(c, describeShop(problem, options))
	}
}

func say[Message any](c *Conversation, message Message) {
	put(&c.unsent, "", message)
	c.unsent.close("\n")
}

// take returns the unsent lines, which are valid until more are written.
func (c *Conversation) take() []byte {
	lines := c.unsent
	c.unsent = c.unsent[:0]
	return lines
}

// answer is a line from the peer. Keys that a question does not read are ignored.
type answer struct {
	line   []byte
	fields map[string]json.RawMessage
}

// longestAnswer is far beyond any but a schedule.
const longestAnswer = 1 << 20

// ask sends what has been said, and returns the answer.
func (c *Conversation) ask(limit int, again bool) (answer, error) {
	line, err := c.peer.Ask(c.take(), limit, again)
	if err != nil {
		return answer{}, err
	}
	a := answer{line: line}
	if json.Unmarshal(line, &a.fields) != nil || a.fields == nil {
		if notFinite.Match(line) {
			return a, c.refuse(a, "JSON has no Infinity or NaN; null stands for never, or none")
		}
		return a, c.peer.Blame(fmt.Errorf("wrote %s, which is not a JSON object. %s", Quote(line), StrayPrint))
	}
	return a, nil
}

// notFinite matches an object with the numbers that Python's json writes, and JSON does not have.
var notFinite = regexp.MustCompile(`^\s*\{.*":\s*(-?Infinity|NaN)\b`)

// refuse returns the error for an answer that makes no sense.
func (c *Conversation) refuse(a answer, format string, args ...any) error {
	return c.peer.Blame(fmt.Errorf("answered %s, but %s", Quote(a.line), fmt.Sprintf(format, args...)))
}

// StrayPrint ends the errors for output that is no answer.
const StrayPrint = "A stray print is the usual cause: standard output is for answers alone, so print to standard error"

// Quote shows the start of a program's output.
func Quote(output []byte) string {
	const longest = 120
	if output = bytes.TrimSpace(output); len(output) == 0 {
		return "an empty line"
	} else if len(output) > longest {
		return "`" + string(bytes.ToValidUTF8(output[:longest], nil)) + "`..."
	}
	return "`" + string(output) + "`"
}

// ErrLineTooLong is returned by ReadLine, with the start of the line.
var ErrLineTooLong = errors.New("a line is too long")

// ReadLine returns the next line, if it has at most limit bytes. It is valid until the next read.
func ReadLine(from *bufio.Reader, limit int) ([]byte, error) {
	var start []byte
	for {
		part, err := from.ReadSlice('\n')
		if start == nil && !errors.Is(err, bufio.ErrBufferFull) {
			return part, err
		}
		if start = append(start, part...); len(start) > limit {
			return start, ErrLineTooLong
		} else if !errors.Is(err, bufio.ErrBufferFull) {
			return start, err
		}
	}
}
