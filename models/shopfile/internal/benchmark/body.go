package benchmark

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/shopsim/shopsim/models"
)

// body is an instance's size and its rows of numbers.
type body struct {
	name           string
	size           line
	jobs, machines int
	rows           []line
}

func newBody(name string, size line, rows []line) (*body, error) {
	cells := append(size.cells(), "")
	jobs, jobsErr := strconv.Atoi(cells[0])
	machines, machinesErr := strconv.Atoi(cells[1])
	switch {
	case jobsErr != nil || machinesErr != nil || jobs < 1 || machines < 1:
		return nil, size.errorf("expected the numbers of jobs and machines, both at least 1, found %.40q", size.text)
	case machines > models.MaxUnits:
		return nil, size.errorf("%d machines are beyond the limit of %d", machines, models.MaxUnits)
	case jobs > models.MaxOperations:
		return nil, size.errorf("%d jobs are beyond the limit of %d operations", jobs, models.MaxOperations)
	}
	return &body{name, size, jobs, machines, rows}, nil
}

func (b *body) isMatrix(rows, columns int) bool {
	return len(b.rows) == rows && !slices.ContainsFunc(b.rows, func(row line) bool { return row.countCells() != columns })
}

func (b *body) checkRowCount(want int) error {
	switch {
	case len(b.rows) < want:
		return b.size.errorf("this size needs %d rows of numbers, but only %d follow", want, len(b.rows))
	case len(b.rows) > want:
		return b.rows[want].errorf("the size on line %d needs %d rows of numbers, and this is one more", b.size.number, want)
	}
	return nil
}

// option is a machine that can run an operation, as the file numbers it. An operation's first
// option opens it.
type option struct {
	line, machine int
	time          models.Time
	opens         bool
}

func parseOption(machineLine line, machine string, timeLine line, time string) (option, error) {
	number, err := strconv.Atoi(machine)
	if err != nil || number < 0 {
		return option{}, machineLine.errorf("%.20q is not a machine number", machine)
	}
	length, err := parseTime(timeLine, time, 0)
	return option{machineLine.number, number, length, true}, err
}

func parseTime(l line, text string, least models.Time) (models.Time, error) {
	units, err := strconv.ParseFloat(text, 64)
	if err != nil || !(units >= least.Float() && units <= models.MaxTime.Float()) {
		return 0, l.errorf("%.20q is not a time from %v to %v", text, least, models.MaxTime)
	}
	return models.TimeOf(units), nil
}

// shop names machines M0, M1, ... whether the file counts them from 0 or from 1. usualBase is what
// the format counts from where the numbers fit both.
func (b *body) shop(routes [][]option, usualBase int) (*models.Shop, error) {
	lowest, highest := b.machines, 0
	for _, route := range routes {
		for _, o := range route {
			lowest, highest = min(lowest, o.machine), max(highest, o.machine)
		}
	}
	base := min(lowest, usualBase)
	if lowest > 0 && highest >= b.machines {
		base = 1
	}
	shop, operations := &models.Shop{Name: b.name, Machines: models.NumberedMachines(b.machines)}, 0
	shop.Jobs = make([]models.Job, 0, len(routes))
	var options []models.Option
	var steps []models.Operation
	for j, route := range routes {
		steps = steps[:0]
		for i, o := range route {
			machine := o.machine - base
			same := slices.IndexFunc(options, func(other models.Option) bool { return other.Machine == machine })
			switch {
			case machine >= b.machines:
				return nil, fmt.Errorf("line %d: machine %d is not among the %d machines, counted from %d",
					o.line, o.machine, b.machines, base)
			case same < 0:
				options = append(options, models.Option{Machine: machine, Time: o.time})
			case options[same].Time != o.time:
				return nil, fmt.Errorf("line %d: an operation has two times on machine %d", o.line, o.machine)
			}
			if i+1 == len(route) || route[i+1].opens {
				steps = append(steps, models.NewChoice(options, 0))
				if options = options[:0]; steps[len(steps)-1].Options() > 1 {
					options = nil // the operation keeps them
				}
			}
		}
		if operations += len(steps); operations > models.MaxOperations {
			return nil, b.size.errorf("the shop is beyond the limit of %d operations", models.MaxOperations)
		}
		job := models.Job{Name: models.JobName(j), Due: models.NoDue, Weight: NoWeight, Operations: slices.Clone(steps)}
		shop.Jobs = append(shop.Jobs, job)
	}
	shop.OrderByUse()
	return shop, nil
}
