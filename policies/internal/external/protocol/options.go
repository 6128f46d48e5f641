package protocol

import (
	"errors"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/sim"
)

// The questions that a program may ask for, beside "choose".
const (
	Route    = "route"
	Release  = "release"
	Schedule = "schedule"
)

// Options say what a program decides.
type Options struct {
	Asks []string
	// Routing chooses machines if the program does not.
	Routing sim.Routing
}

// Has reports whether the program is asked a question.
func (o Options) Has(question string) bool { return slices.Contains(o.Asks, question) }

// Check returns why the options make no sense, or nil.
func (o Options) Check() error {
	for _, question := range o.Asks {
		if question != Route && question != Release && question != Schedule {
			return fmt.Errorf("asks: %.60q is not one of %s, %s, %s", question, Route, Release, Schedule)
		}
	}
	switch {
	case o.Has(Schedule) && (o.Has(Route) || o.Has(Release)):
		return errors.New("asks: a schedule settles machines and releases, so it does not go with route or release")
	case o.Routing != sim.EarliestFinish && (o.Has(Route) || o.Has(Schedule)):
		return errors.New("routing has no effect where the program chooses the machines")
	}
	return nil
}
