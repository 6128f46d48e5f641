package shopfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
)

// jobRoles are those that belong to a whole job.
var jobRoles = [...]role{dueRole, releaseRole, weightRole, holdingRole, quantityRole}

// chain is the rows of one job, order or routing.
type chain struct {
	name  string
	first row
	// By position in jobRoles: the value or NaN, and the row that gave it.
	facts   [len(jobRoles)]float64
	factRow [len(jobRoles)]int
	links   []link
}

func (c *chain) fact(r role) float64 { return c.facts[slices.Index(jobRoles[:], r)] }

// link is an operation. It takes fixed + quantity x each.
type link struct {
	row               row
	step, fixed, each float64
	machine           string
}

// mistakes collects a table's errors, so that one reading shows several.
type mistakes []error

func (m *mistakes) add(err error) {
	if err != nil && len(*m) < 10 {
		*m = append(*m, err)
	}
}

var errBlank = errors.New("is blank")

// chains groups a table's rows by the name in one column. facts and perPiece say which columns count.
func (t *table) chains(key role, facts []role, perPiece role) ([]*chain, mistakes) {
	var all []*chain
	var errs mistakes
	byName, sparse, grouped := map[string]*chain{}, t.namedOnce(key), true
	var current *chain
	for _, r := range t.rows {
		name := t.text(r, key)
		switch {
		case len(errs) == 10:
			return nil, errs
		case len(r.cells) > len(t.headers) && t.kinds == nil:
			errs.add(fmt.Errorf("%s, row %d: has more cells than the header; a value with a comma needs quotes", t.where(), r.number))
			continue
		case len(name) > 200:
			errs.add(t.errorAt(r, key, errors.New("a name has at most 200 bytes")))
			continue
		case name == "" && (!sparse || current == nil):
			errs.add(t.errorAt(r, key, errBlank))
			continue
		case name == "":
		case byName[name] == nil:
			current = &chain{name: name, first: r}
			for i := range current.facts {
				current.facts[i] = blank
			}
			byName[name], all = current, append(all, current)
		case t.isOrders():
			errs.add(t.errorAt(r, key, fmt.Errorf("%q is already in row %d", name, byName[name].first.number)))
		default:
			grouped, current = grouped && byName[name] == current, byName[name]
		}
		for _, role := range facts {
			errs.add(t.readFact(current, r, role))
		}
		if !t.isOrders() {
			errs.add(t.readLink(current, r, perPiece, name == ""))
		}
	}
	for _, c := range all {
		byStep := func(a, b link) int { return cmp.Compare(a.step, b.step) }
		grouped = grouped && slices.IsSortedFunc(c.links, byStep)
		slices.SortStableFunc(c.links, byStep)
		for i := 1; i < len(c.links); i++ {
			if c.links[i].step == c.links[i-1].step {
				errs.add(t.errorAt(c.links[i].row, operationRole, fmt.Errorf("%q has this step in row %d too", c.name, c.links[i-1].row.number)))
			}
		}
	}
	// Scattered rows list no job first, and the result should not hang on how they fell.
	if !grouped {
		slices.SortFunc(all, func(a, b *chain) int { return cmp.Or(compareNaturally(a.name, b.name), cmp.Compare(a.name, b.name)) })
	}
	return all, errs
}

// namedOnce reports whether names stand only on their first row, as with merged cells.
func (t *table) namedOnce(key role) bool {
	seen := map[string]bool{}
	for _, r := range t.rows {
		name := t.text(r, key)
		if name != "" && seen[name] {
			return false
		}
		seen[name] = true
	}
	return !t.isOrders()
}

func (t *table) readFact(c *chain, r row, role role) error {
	if !t.has(role) {
		return nil
	}
	value, err := t.read(r, role)
	switch i := slices.Index(jobRoles[:], role); {
	case err != nil || math.IsNaN(value):
	case math.IsNaN(c.facts[i]):
		c.facts[i], c.factRow[i] = value, r.number
	case c.facts[i] != value:
		err = t.errorAt(r, role, fmt.Errorf("%q disagrees with row %d of the same job, %q", t.text(r, role), c.factRow[i], c.name))
	}
	return err
}

func (t *table) readLink(c *chain, r row, perPiece role, unnamed bool) (err error) {
	l := link{row: r, step: float64(r.number), machine: t.text(r, machineRole)}
	if l.machine == "" || len(l.machine) > 200 {
		return t.errorAt(r, machineRole, errors.New("is blank, or longer than 200 bytes"))
	}
	if t.has(operationRole) {
		text := t.text(r, operationRole)
		digits := strings.TrimLeftFunc(text, func(r rune) bool { return unicode.IsLetter(r) || r == ' ' || r == '#' })
		if digits != text {
			digits = strings.TrimLeft(digits, "-_. ")
		}
		if l.step, err = t.parse(digits, textCell); err != nil {
			return t.errorAt(r, operationRole, fmt.Errorf("%.40q is not a step number; name the column of those in shop.columns.operation", text))
		}
		if unnamed && len(c.links) > 0 && l.step <= c.links[len(c.links)-1].step {
			return t.errorAt(r, operationRole, fmt.Errorf("the row has no name, and its step does not follow on those of %q", c.name))
		}
	}
	main := timeRole
	if perPiece != roleCount {
		main = perPiece
	}
	for _, role := range []role{main, fixedTimeRole} {
		value, err := t.read(r, role)
		switch {
		case err != nil:
			return err
		case math.IsNaN(value) && role == main:
			return t.errorAt(r, role, errBlank)
		case role == perPiece:
			l.each = value
		case !math.IsNaN(value):
			l.fixed += value
		}
	}
	c.links = append(c.links, l)
	return nil
}

// compareNaturally puts J2 before J10.
func compareNaturally(a, b string) int {
	const digits = "0123456789"
	for a != "" && b != "" {
		restA, restB := strings.TrimLeft(a, digits), strings.TrimLeft(b, digits)
		if len(restA) == len(a) || len(restB) == len(b) {
			if a[0] != b[0] {
				return cmp.Compare(a[0], b[0])
			}
			a, b = a[1:], b[1:]
			continue
		}
		x, y := strings.TrimLeft(a[:len(a)-len(restA)], "0"), strings.TrimLeft(b[:len(b)-len(restB)], "0")
		if order := cmp.Or(len(x)-len(y), cmp.Compare(x, y)); order != 0 {
			return order
		}
		a, b = restA, restB
	}
	return len(a) - len(b)
}
