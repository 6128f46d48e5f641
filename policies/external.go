package policies

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/external"
	"github.com/shopsim/shopsim/policies/internal/external/program"
	"github.com/shopsim/shopsim/policies/internal/external/protocol"
	"github.com/shopsim/shopsim/policies/internal/given"
	"github.com/shopsim/shopsim/sim"
)

// protocolFeatures are those that the messages to a program describe.
const protocolFeatures = models.Basics | models.Shifts | models.Alternatives | models.Changeovers | models.Waits |
	models.Assemblies | models.WorkInProgress | models.Ranges

func externalPolicies() []Definition {
	return []Definition{{
		Type:     "external",
		Summary:  "Your own program, in Python or any language; it runs only under --allow-commands",
		Supports: protocolFeatures,
		Params: []Param{
			{name: "command", kind: TextsKind, meaning: "the program and its arguments; it runs in the scenario's folder, without a shell"},
			{name: "files", kind: TextsKind, meaning: "further files, folders or patterns on which its results depend, such as weights"},
			{name: "asks", kind: TextsKind, meaning: "further questions that it answers: route, release or schedule"},
			Choice("routing", routings, "how an operation with several machines gets one, unless the program decides"),
			Choice("follow", given.Modes, "how a schedule that it hands over is followed, as in the policy schedule"),
			Number("timeout", 60, 0.1, 1e7, "seconds to wait for an answer before the run ends with an error"),
		},
		New: func(s Settings) (sim.Policy, error) {
			options, err := protocolOptions(s.Texts("asks"), s.Text("routing"))
			if err != nil {
				return nil, err
			}
			timeout := time.Duration(s.Number("timeout") * float64(time.Second))
			policy := external.Policy{Command: program.Command{Words: s.Texts("command")}, Options: options, Timeout: timeout}
			follow := given.Mode(slices.Index(given.Modes, s.Text("follow")))
			if options.Has(protocol.Schedule) {
				return &external.Solver{Policy: policy, Follow: follow}, nil
			} else if follow != given.Sequence {
				return nil, errors.New(`follow has no effect without asks = ["schedule"]`)
			}
			return &policy, nil
		},
	}}
}

func protocolOptions(asks []string, routing string) (protocol.Options, error) {
	position := slices.Index(routings, routing)
	if position < 0 && routing != "" {
		return protocol.Options{}, fmt.Errorf("routing: %.60q is not one of %s", routing, strings.Join(routings, ", "))
	}
	options := protocol.Options{Asks: asks, Routing: sim.Routing(max(0, position))}
	return options, options.Check()
}

// AllowCommands returns a context in which the policy "external" may run its command. In any other
// it fails. Its programs live until stop is called, and their standard error goes to log, if that is set.
//
// Package scenarios calls this by itself, where a scenario was loaded with AllowCommands.
func AllowCommands(ctx context.Context, log io.Writer) (allowed context.Context, stop func()) {
	return program.Allow(ctx, log)
}

// Environment serves training episodes to a learner, in the messages of the policy "external".
type Environment struct {
	// Asks and Routing are as that policy's parameters, and may be empty.
	Asks    []string
	Routing string
	// Episode returns the problem and the future of an episode in the series for a learner's seed.
	Episode func(seed, episode int) (*sim.Problem, sim.Future, error)
}

// Check returns why Asks and Routing cannot be served, or nil.
func (e *Environment) Check() error {
	_, err := e.options()
	return err
}

func (e *Environment) options() (protocol.Options, error) {
	options, err := protocolOptions(e.Asks, e.Routing)
	if err == nil && options.Has(protocol.Schedule) {
		err = errors.New("asks: an episode has no question for a whole schedule")
	}
	return options, err
}

// Serve runs one episode after another, until the answers end.
func (e *Environment) Serve(ctx context.Context, answers io.Reader, messages io.Writer) error {
	options, err := e.options()
	if err != nil {
		return err
	}
	return external.Serve(ctx, answers, messages, options, e.Episode)
}

//go:embed python/shopsim.py
var pythonFile string

// PythonFile returns shopsim.py, with which a Python program serves as a policy or is trained.
func PythonFile() string { return pythonFile }
