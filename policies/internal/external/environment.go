package external

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/shopsim/shopsim/policies/internal/external/protocol"
	"github.com/shopsim/shopsim/policies/internal/external/reward"
	"github.com/shopsim/shopsim/sim"
)

// Episodes returns the problem and the future of an episode in a series. Both count from 0.
type Episodes func(series, episode int) (*sim.Problem, sim.Future, error)

// Serve runs one episode after another for a learner, until its answers end.
func Serve(ctx context.Context, answers io.Reader, messages io.Writer, options protocol.Options, episodes Episodes) error {
	l := &learner{answers: bufio.NewReader(answers), messages: messages}
	conversation := protocol.NewConversation(l)
	controller := &protocol.Controller{
		Options: options, Ledger: &reward.Ledger{},
		Open: func(*sim.State) (*protocol.Conversation, error) { return conversation, nil },
	}
	for series, episode := 0, 0; ; episode++ {
		problem, future, err := episodes(series, episode)
		if l.asked = false; err == nil {
			err = sim.NewFloor(problem, sim.Options{}).Run(ctx, controller.ForFloor(), future)
		}
		var reset *resetRequest
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.As(err, &reset) && reset.Series != nil:
			series, episode = *reset.Series, -1
		case reset != nil:
		case err != nil:
			return fmt.Errorf("episode %d of seed %d, %w", episode+1, series, err)
		case !l.asked:
			return errors.New("an episode had nothing to decide")
		}
	}
}

// learner is the program that started shopsim. It is a [protocol.Peer].
type learner struct {
	answers  *bufio.Reader
	messages io.Writer
	asked    bool
}

// resetRequest is an answer that abandons the episode, and may name another series.
type resetRequest struct{ Series *int }

func (*resetRequest) Error() string { return "the learner asked for another episode" }

func (l *learner) Tell(lines []byte) error {
	_, err := l.messages.Write(lines)
	return err
}

func (l *learner) Ask(lines []byte, limit int, _ bool) ([]byte, error) {
	if err := l.Tell(lines); err != nil {
		return nil, err
	}
	l.asked = true
	line, err := protocol.ReadLine(l.answers, limit)
	if err != nil && (len(line) == 0 || !errors.Is(err, io.EOF)) {
		return nil, err
	}
	var fields map[string]json.RawMessage
	// The conversation reads all other answers, and refuses what is not JSON.
	if isReset := bytes.Contains(line, []byte(`"reset"`)) && json.Unmarshal(line, &fields) == nil && fields["reset"] != nil; !isReset {
		return line, nil
	}
	reset := &resetRequest{}
	if json.Unmarshal(fields["reset"], &reset.Series) != nil || reset.Series != nil && *reset.Series < 0 {
		return nil, l.Blame(fmt.Errorf(`answered %s, but "reset" must be a whole number from 0 to 2^63 - 1, or null`, protocol.Quote(line)))
	}
	return nil, reset
}

func (*learner) Blame(err error) error { return fmt.Errorf("the learner %w", err) }
