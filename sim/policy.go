package sim

import (
	"context"
	"errors"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// Problem is all that a policy may know in advance. It is shared and must not be changed.
type Problem struct {
	Shop      *models.Shop
	Objective models.Measure
	Outages   []models.Outage // the announced ones
	Noise     models.Noise
	Failures  []models.Failures // by machine, or nil
}

// IsRandom reports whether two futures of the problem can differ.
func (p *Problem) IsRandom() bool {
	spread := p.Noise.Level > 0 || p.Noise.MTTR > 0
	return p.Shop.Arrivals != nil || spread && p.Noise.Distribution != models.Constant || p.Shop.Features()&models.Ranges != 0 ||
		slices.ContainsFunc(p.Failures, func(f models.Failures) bool { return f.Occur() && (varies(f.Up) || varies(f.Repair)) })
}

func varies(spell models.Spell) bool {
	variate := spell.Variate()
	return variate.Quantile(1e-9) != variate.Quantile(1-1e-9)
}

// Undisturbed returns the problem without noise and failures.
func (p *Problem) Undisturbed() *Problem {
	calm := &Problem{Shop: p.Shop, Objective: p.Objective, Outages: p.Outages}
	if len(p.Outages) > 0 && p.Failures != nil {
		// What an interruption does to an operation still matters at an announced outage.
		calm.Failures = make([]models.Failures, len(p.Failures))
		for m := range p.Failures {
			calm.Failures[m].Restart = p.Failures[m].Restart
		}
	}
	return calm
}

// FailuresOf returns how a machine fails.
func (p *Problem) FailuresOf(machine int) *models.Failures {
	if p.Failures == nil {
		return &neverFails
	}
	return &p.Failures[machine]
}

var neverFails models.Failures

// Policy is a way of scheduling. Its methods are called from several goroutines at once.
// It may also be a [Planner], a [Hedger], a [Checker] or a [Seer].
type Policy interface {
	// Controller returns a new controller for one replication. The plan is shared and must not
	// be changed; it is empty unless the policy is a Planner or a Hedger.
	Controller(problem *Problem, plan *Plan) Controller
}

// Planner is a policy that prepares from the planned times. Its problem is undisturbed, so one
// plan serves every level of noise and failures. When ctx ends it returns its best plan so far.
type Planner interface {
	Plan(ctx context.Context, problem *Problem, seed Seed) (*Plan, error)
}

// Hedger is a policy that prepares for one level of noise and failures, starting from its plan
// as a Planner or from an empty one. Futures sampled from seed are never those that judge it.
type Hedger interface {
	Hedge(ctx context.Context, problem *Problem, plan *Plan, seed Seed) (*Plan, error)
}

// Checker is a policy that cannot run every problem. Check is called before anything runs.
type Checker interface {
	Check(problem *Problem) error
}

// ErrNoDueDates is for a Checker to wrap, after the name of what needs them. The user is then
// told how to add due dates.
var ErrNoDueDates = errors.New("needs due dates")

// Seer is a policy that may be shown the future. Reports mark it as clairvoyant.
type Seer interface {
	Foresight() Foresight
}

// Foresight is how much of the future a controller is shown.
type Foresight uint8

const (
	// Blind controllers know planned times and announced outages.
	Blind Foresight = iota
	// SeesTimes shows each operation's actual time in place of its planned one.
	SeesTimes
	// SeesAll lets a controller that is a [Prophet] rehearse the replication itself. Reports take
	// such a policy for a floor under the others.
	SeesAll
)

// Prophet is the controller of a policy that sees all.
type Prophet interface {
	// Foresee is called before the run. A floor with these options goes through this very
	// replication in this future. It reports whether what the controller then does is proven optimal.
	Foresee(ctx context.Context, options Options, future Future) (proven bool, err error)
}

// Plan is what a policy prepared. It is plain data, so that a run can store it. Apart from Cost
// and Facts, the fields mean what the policy wants them to mean.
type Plan struct {
	Sequences [][]int
	Times     []models.Time
	Values    []float64
	// Cost is the objective's value before execution, if Costed.
	Cost   float64
	Costed bool
	// Facts are what the planner learned, for plans.csv.
	Facts []Fact
}

// Fact is a named number or, if Text is set, a word.
type Fact struct {
	Name   string
	Number float64
	Text   string
}

// Controller decides during one replication. It may also be a [Keyer], a [Releaser], an
// [Observer], a [Lifecycle], an [Indexer], and a [Router] or [Routed]. What it is handed is valid only during the
// call, and must not be changed. To end the run with an error, it panics with that error.
type Controller interface {
	// Choose is called when a unit is free, up and open, and its machine's queue is not empty. The
	// queue is in no particular order. It lacks operations that must avoid the coming closing; at
	// closing itself it has only those of length zero.
	Choose(state *State, unit int, queue []Waiting) Decision
}

// Keyer is a controller that computes a number once for each operation, as it joins a queue.
// [Waiting.Key] returns it.
type Keyer interface {
	Key(state *State, w *Waiting) float64
}

// Releaser is a controller that keeps jobs out of the shop. Release is called once for each job,
// when it is known and the jobs that it waits for are finished; a time before its release date has no effect.
type Releaser interface {
	Release(state *State, job int) models.Time
}

// Observer is a controller that hears of events: after all those of an instant have been
// applied, and before any unit chooses.
type Observer interface {
	Observe(state *State, events []Event)
}

// Lifecycle is a controller that hears when its run begins, before any other call, and when it has
// ended. A run that fails has no End.
type Lifecycle interface {
	Begin(state *State)
	End(state *State)
}

// Routing is a way to choose among an operation's machines, when it is ready.
type Routing uint8

const (
	// EarliestFinish takes the machine that is expected to end it first, given its queue, setups,
	// hours and repairs. It chooses again for work that waits at a machine when that breaks down.
	EarliestFinish Routing = iota
	// Shortest takes the shortest time.
	Shortest
	// LeastWork takes the machine with the least work ahead for each unit, and chooses again likewise.
	LeastWork
	// FirstFree puts the operation in all its queues, until a unit starts it.
	FirstFree
)

// Routed is a controller that names its routing. For others it is EarliestFinish. Ties go to the
// option that is listed first.
type Routed interface {
	Routing() Routing
}

// Router is a controller that chooses machines itself. Route is called once for each operation
// with several options, when it is ready, and returns one by its position.
type Router interface {
	Route(state *State, job int, op models.Operation) int
}

// Event is something that has just happened.
type Event struct {
	Kind EventKind
	Job  int // of an Arrival, a Completion or a WaitEnd
	Unit int // of a Completion, a Failure or a Repair
}

// EventKind tells events apart.
type EventKind uint8

const (
	// Arrival is a job joining its first queue.
	Arrival EventKind = iota
	// Completion is the end of an operation.
	Completion
	// Failure is the start of a breakdown or of an unannounced outage.
	Failure
	// Repair is its end.
	Repair
	// WaitEnd is the end of a step that needs no machine.
	WaitEnd
)

// Decision is a controller's answer. The zero value is not a valid one.
type Decision struct {
	action action
	value  int64
}

type action uint8

const (
	startAction action = iota + 1
	waitAction
)

// Start starts the operation at the given position in the queue.
func Start(position int) Decision { return Decision{startAction, int64(position)} }

// Wait leaves the unit idle until something happens anywhere in the shop.
func Wait() Decision { return WaitUntil(models.Never) }

// WaitUntil is Wait, but the unit is asked again at t at the latest. If t is now, that is in
// another round of choices at this instant.
func WaitUntil(t models.Time) Decision { return Decision{waitAction, int64(t)} }
