package shopfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
)

// line is a line that is neither blank nor a comment.
type line struct {
	number int
	text   string
}

func (l line) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", l.number, fmt.Errorf(format, args...))
}

func (l line) startsWithNumber() bool {
	_, err := strconv.ParseFloat(strings.Fields(l.text)[0], 64)
	return err == nil
}

func contentLines(text string) []line {
	var lines []line
	number := 0
	for raw := range strings.Lines(text) {
		number++
		content, _, _ := strings.Cut(raw, "#")
		if content = strings.TrimSpace(content); content != "" && !strings.HasPrefix(content, "+++") {
			lines = append(lines, line{number, content})
		}
	}
	return lines
}

var errNoInstance = errors.New("holds no shop: expected a line with the numbers of jobs and machines, " +
	"then a line of machine and time pairs for each job; or a table with a header row")

func parseBenchmarks(name, text string) ([]*models.Shop, error) {
	lines := contentLines(text)
	var titles, matrices []int
	for i, l := range lines {
		if l.text[0] <= '9' {
			continue
		}
		switch words := strings.Fields(l.text); {
		case len(words) == 2 && strings.EqualFold(words[0], "instance"):
			titles = append(titles, i)
		case len(words) == 1 && strings.EqualFold(words[0], "times") && i > 0:
			matrices = append(matrices, i-1)
		}
	}
	switch {
	case len(matrices) > 0:
		return parseSections(lines, matrices, func(n int, section []line) (*models.Shop, error) {
			if len(matrices) == 1 {
				return parseTaillard(name, section)
			}
			return parseTaillard(fmt.Sprintf("%s-%d", name, n+1), section)
		})
	case len(titles) > 1:
		return parseSections(lines, titles, func(_ int, section []line) (*models.Shop, error) {
			shop, err := parseStandard(strings.Fields(section[0].text)[1], section[1:])
			if errors.Is(err, errNoInstance) {
				err = section[0].errorf("%s %w", section[0].text, err)
			}
			return shop, err
		})
	}
	shop, err := parseStandard(name, lines)
	return []*models.Shop{shop}, err
}

func parseSections(lines []line, starts []int, parse func(int, []line) (*models.Shop, error)) ([]*models.Shop, error) {
	shops := make([]*models.Shop, len(starts))
	ends := slices.Concat(starts[1:], []int{len(lines)})
	for n, start := range starts {
		var err error
		if shops[n], err = parse(n, lines[start:ends[n]]); err != nil {
			return nil, err
		}
	}
	return shops, nil
}

// parseStandard reads an optional description, the size, and a row of pairs for each job.
func parseStandard(name string, lines []line) (*models.Shop, error) {
	for len(lines) > 0 && !lines[0].startsWithNumber() {
		lines = lines[1:]
	}
	if len(lines) == 0 {
		return nil, errNoInstance
	}
	jobs, machines, err := parseSize(lines[0])
	if err != nil {
		return nil, err
	}
	rows := lines[1:]
	if len(rows) == 2*jobs && len(strings.Fields(rows[0].text)) == machines {
		return parseTaillard(name, lines)
	}
	if err := checkRowCount(lines[0], rows, jobs); err != nil {
		return nil, err
	}
	routes := make([][]step, jobs)
	for j, row := range rows {
		cells, err := rowCells(row, 2*machines)
		if err != nil {
			return nil, err
		}
		for k := range machines {
			s, err := parseStep(row, cells[2*k], row, cells[2*k+1])
			if err != nil {
				return nil, err
			}
			routes[j] = append(routes[j], s)
		}
	}
	return assemble(name, machines, routes)
}

// parseTaillard reads the size, a matrix of times and a matrix of machines counted from 1.
func parseTaillard(name string, lines []line) (*models.Shop, error) {
	jobs, machines, err := parseSize(lines[0])
	if err != nil {
		return nil, err
	}
	var rows []line
	for _, l := range lines[1:] {
		if l.startsWithNumber() {
			rows = append(rows, l)
		}
	}
	if err := checkRowCount(lines[0], rows, 2*jobs); err != nil {
		return nil, err
	}
	routes := make([][]step, jobs)
	for j := range routes {
		times, err := rowCells(rows[j], machines)
		if err != nil {
			return nil, err
		}
		numbers, err := rowCells(rows[jobs+j], machines)
		if err != nil {
			return nil, err
		}
		for k := range machines {
			s, err := parseStep(rows[jobs+j], numbers[k], rows[j], times[k])
			if err != nil {
				return nil, err
			}
			routes[j] = append(routes[j], s)
		}
	}
	return assemble(name, machines, routes)
}

func parseSize(l line) (jobs, machines int, err error) {
	cells := append(strings.Fields(l.text), "")
	jobs, jobsErr := strconv.Atoi(cells[0])
	machines, machinesErr := strconv.Atoi(cells[1])
	switch {
	case jobsErr != nil || machinesErr != nil || jobs < 1 || machines < 1:
		return 0, 0, l.errorf("expected the numbers of jobs and machines, both at least 1, found %.40q", l.text)
	case machines > models.MaxUnits:
		return 0, 0, l.errorf("%d machines are beyond the limit of %d", machines, models.MaxUnits)
	case jobs > models.MaxOperations/machines:
		return 0, 0, l.errorf("%d jobs on %d machines are beyond the limit of %d operations", jobs, machines, models.MaxOperations)
	}
	return jobs, machines, nil
}

func checkRowCount(size line, rows []line, want int) error {
	switch {
	case len(rows) < want:
		return size.errorf("this size needs %d rows of numbers, but only %d follow", want, len(rows))
	case len(rows) > want:
		return rows[want].errorf("the size on line %d needs %d rows of numbers, and this is one more", size.number, want)
	}
	return nil
}

func rowCells(row line, want int) ([]string, error) {
	cells := strings.Fields(row.text)
	if len(cells) != want {
		return nil, row.errorf("expected %d numbers, found %d", want, len(cells))
	}
	return cells, nil
}

type step struct {
	line    int
	machine int
	time    models.Time
}

func parseStep(machineLine line, machine string, timeLine line, time string) (step, error) {
	number, err := strconv.Atoi(machine)
	if err != nil || number < 0 {
		return step{}, machineLine.errorf("%.20q is not a machine number", machine)
	}
	units, err := strconv.ParseFloat(time, 64)
	if err != nil || !(units >= 0 && units <= models.MaxTime.Float()) {
		return step{}, timeLine.errorf("%.20q is not a time from 0 to %v", time, models.MaxTime)
	}
	return step{machineLine.number, number, models.TimeOf(units)}, nil
}

// assemble names machines M0, M1, ... whether the file counts them from 0 or from 1.
func assemble(name string, machines int, routes [][]step) (*models.Shop, error) {
	lowest, highest := machines, 0
	for _, route := range routes {
		for _, s := range route {
			lowest, highest = min(lowest, s.machine), max(highest, s.machine)
		}
	}
	base := 0
	if lowest > 0 && highest >= machines {
		base = 1
	}
	shop := &models.Shop{Name: name, Machines: models.NumberedMachines(machines)}
	for j, route := range routes {
		job := models.Job{Name: models.JobName(j), Due: models.NoDue, Weight: NoWeight}
		for _, s := range route {
			if s.machine-base >= machines {
				return nil, fmt.Errorf("line %d: machine %d is not among the %d machines, counted from %d", s.line, s.machine, machines, base)
			}
			job.Operations = append(job.Operations, models.NewOperation(s.machine-base, s.time, 0))
		}
		shop.Jobs = append(shop.Jobs, job)
	}
	return shop.InOrderOfUse(), nil
}
