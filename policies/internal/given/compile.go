package given

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

const none = -1

// mostErrors bounds what is said about one schedule.
const mostErrors = 10

// node is a step of the shop. Nodes have the floor's numbers.
type node struct {
	job, step int
	booking   *models.Booking // nil for a wait or a running step that has none
	listed    int             // the booking's position
	// list is the unit whose list it is on, or none for a wait or a running step.
	list int
}

type compiler struct {
	problem   *sim.Problem
	shop      *models.Shop
	nodes     []node
	first     []int // by job, and one more
	firstUnit []int // by machine
	errs      []error
}

// Compile checks a schedule of a static shop, and makes a plan of it. Waits and running steps need no booking.
// Steps that start together keep the order of the bookings, as far as their routes allow. name stands for the whole schedule in errors.
func Compile(problem *sim.Problem, bookings []models.Booking, mode Mode, name string) (*sim.Plan, error) {
	c := newCompiler(problem)
	for i := range bookings {
		c.book(&bookings[i], i)
	}
	if c.errs == nil {
		c.checkComplete(name)
	}
	listOf := c.assignLists(bookings)
	if more := len(c.errs) - mostErrors; more > 0 {
		c.errs = append(c.errs[:mostErrors], fmt.Errorf("%s: and %d more mistakes", name, more))
	}
	if c.errs != nil {
		return nil, errors.Join(c.errs...)
	}
	plan := &sim.Plan{Sequences: make([][]int, len(listOf)), Values: make([]float64, len(c.nodes))}
	machines, starts := make([]int, len(c.nodes)), make([]models.Time, len(c.nodes))
	for rank, op := range c.order() {
		n := &c.nodes[op]
		if plan.Values[op] = float64(rank); n.booking != nil {
			machines[op], starts[op] = n.booking.Machine, n.booking.Start
		}
		if n.list != none {
			plan.Sequences[n.list] = append(plan.Sequences[n.list], op)
		}
	}
	if mode != Priority {
		if err := c.checkDeadlock(plan.Sequences); err != nil {
			return nil, err
		}
	}
	if plan.Sequences = append(plan.Sequences, listOf, machines); mode == StartTimes {
		plan.Times = starts
	}
	return plan, nil
}

func newCompiler(problem *sim.Problem) *compiler {
	c := &compiler{problem: problem, shop: problem.Shop, first: []int{0}, firstUnit: problem.Shop.FirstUnits()}
	for j := range c.shop.Jobs {
		for step := range c.shop.Jobs[j].Operations {
			c.nodes = append(c.nodes, node{job: j, step: step, list: none})
		}
		c.first = append(c.first, len(c.nodes))
	}
	return c
}

func (c *compiler) operation(n *node) models.Operation { return c.shop.Jobs[n.job].Operations[n.step] }

func (c *compiler) isRunning(n *node) bool { return n.step == 0 && c.shop.Jobs[n.job].Running }

// needsUnit reports whether a step is yet to be started by a unit.
func (c *compiler) needsUnit(n *node) bool { return !c.operation(n).IsWait() && !c.isRunning(n) }

func (c *compiler) describe(n *node) string {
	job := &c.shop.Jobs[n.job]
	step := job.StepsDone + n.step
	name := strconv.Itoa(step + 1)
	if step < len(job.StepNames) {
		name = cmp.Or(job.StepNames[step], name)
	}
	return fmt.Sprintf("operation %s of job %q", name, job.Name)
}

func (c *compiler) failf(b *models.Booking, format string, args ...any) {
	c.errs = append(c.errs, fmt.Errorf("%s: %s", b.Origin, fmt.Sprintf(format, args...)))
}

func (c *compiler) book(b *models.Booking, position int) {
	if b.Job < 0 || b.Job >= len(c.shop.Jobs) || b.Step < 0 || b.Step >= len(c.shop.Jobs[b.Job].Operations) || b.Machine >= len(c.shop.Machines) {
		c.failf(b, "names a job, an operation or a machine that the shop lacks")
		return
	}
	n := &c.nodes[c.first[b.Job]+b.Step]
	switch op := c.operation(n); {
	case n.booking != nil:
		c.failf(b, "%s is listed twice; the other is %s", c.describe(n), n.booking.Origin)
	case op.IsWait() && b.Machine >= 0:
		c.failf(b, "%s is a wait, and takes no machine", c.describe(n))
	case op.IsWait():
	case b.Machine < 0:
		c.failf(b, "%s needs a machine", c.describe(n))
	case op.OptionOn(b.Machine) < 0:
		var names []string
		for i := range op.Options() {
			names = append(names, strconv.Quote(c.shop.Machines[op.Option(i).Machine].Name))
		}
		c.failf(b, "machine %q cannot run %s, which needs %s", c.shop.Machines[b.Machine].Name, c.describe(n), strings.Join(names, " or "))
	case b.Unit < 0 || b.Unit > c.shop.Machines[b.Machine].Units:
		c.failf(b, "machine %q has no unit %d; it has %d, as shop.machines says", c.shop.Machines[b.Machine].Name, b.Unit, c.shop.Machines[b.Machine].Units)
	}
	n.booking, n.listed = b, position
}

func (c *compiler) checkComplete(name string) {
	for op := range c.nodes {
		n := &c.nodes[op]
		if n.booking != nil || !c.needsUnit(n) {
			continue
		}
		place := ""
		if n.step > 0 && c.nodes[op-1].booking != nil {
			place = "; the step before it is " + c.nodes[op-1].booking.Origin
		} else if op+1 < c.first[n.job+1] && c.nodes[op+1].booking != nil {
			place = "; the step after it is " + c.nodes[op+1].booking.Origin
		}
		c.errs = append(c.errs, fmt.Errorf("%s: the row for %s is missing%s", name, c.describe(n), place))
	}
}

// assignLists puts each step on a unit's list, and returns whose list each unit works from.
func (c *compiler) assignLists(bookings []models.Booking) (listOf []int) {
	if c.errs != nil {
		return nil
	}
	units, example := matchUnits(c.problem, bookings), make([]*models.Booking, len(c.shop.Machines))
	for op := range c.nodes {
		n := &c.nodes[op]
		if !c.needsUnit(n) {
			continue
		}
		b := n.booking
		if n.list = c.firstUnit[b.Machine]; c.shop.Machines[b.Machine].Units == 1 {
			continue
		}
		other := cmp.Or(example[b.Machine], b)
		if example[b.Machine] = other; (b.Unit == 0) != (other.Unit == 0) {
			c.failf(b, "either all rows of machine %q name a unit or none does, and this one differs from %s", c.shop.Machines[b.Machine].Name, other.Origin)
		} else if b.Unit > 0 {
			n.list = units[n.list+b.Unit-1]
		}
	}
	for m, b := range example {
		for unit := c.firstUnit[m]; unit < c.firstUnit[m+1]; unit++ {
			if listOf = append(listOf, unit); b != nil && b.Unit == 0 {
				listOf[unit] = c.firstUnit[m]
			}
		}
	}
	return listOf
}
