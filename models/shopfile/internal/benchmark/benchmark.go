// Package benchmark reads the text formats in which researchers publish shops: the standard one,
// OR-Library's, Taillard's, the flexible one (.fjs) and LEKIN's.
package benchmark

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
)

// NoWeight is the weight of a job whose file gives none.
const NoWeight = -1

// ErrNoShop says that a text is in none of the formats.
var ErrNoShop = errors.New("holds no shop: expected a line with the numbers of jobs and machines, " +
	"then a line of machine and time pairs for each job; or a table with a header row")

// Content is what a file holds.
type Content struct {
	Shops []*models.Shop
	// Named says that jobs and machines have names of their own.
	Named bool
	// Workcenters are those of a LEKIN machine file, which has no jobs.
	Workcenters []models.Machine
	Notes       []string
}

func (c *Content) notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(c.Notes, note) {
		c.Notes = append(c.Notes, note)
	}
}

// line is a line that is neither blank nor a comment.
type line struct {
	number int
	text   string
}

func (l line) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", l.number, fmt.Errorf(format, args...))
}

func (l line) cells() []string { return strings.Fields(l.text) }

func (l line) countCells() (count int) {
	for range strings.FieldsSeq(l.text) {
		count++
	}
	return count
}

func (l line) startsWithNumber() bool {
	_, err := strconv.ParseFloat(l.cells()[0], 64)
	return err == nil
}

// label returns a line's words in lower case, without a colon at the end.
func (l line) label() string {
	if l.text[0] <= '9' {
		return ""
	}
	return strings.Join(strings.Fields(strings.ToLower(strings.TrimSuffix(l.text, ":"))), " ")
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

// Parse reads a file of that name, without its extension. The content tells the format; flexible
// says that the name ends with .fjs.
func Parse(name, text string, flexible bool) (*Content, error) {
	c := &Content{}
	if isLekin(text) {
		return c, c.parseLekin(name, text)
	}
	lines := contentLines(text)
	var titles, matrices []int
	for i, l := range lines {
		switch label := l.label(); {
		case strings.HasPrefix(label, "instance ") && len(l.cells()) == 2:
			titles = append(titles, i)
		case (label == "times" || label == flowShopLabel) && i > 0:
			matrices = append(matrices, i-1)
		}
	}
	var err error
	switch {
	case len(matrices) > 0:
		c.Shops, err = parseSections(lines, matrices, func(n int, section []line) (*models.Shop, error) {
			if len(matrices) == 1 {
				return parseLabelled(name, section)
			}
			return parseLabelled(fmt.Sprintf("%s-%d", name, n+1), section)
		})
	case len(titles) > 1:
		c.Shops, err = parseSections(lines, titles, func(_ int, section []line) (*models.Shop, error) {
			shop, err := c.parseUnlabelled(section[0].cells()[1], section[1:], flexible)
			if errors.Is(err, ErrNoShop) {
				err = section[0].errorf("%s %w", section[0].text, err)
			}
			return shop, err
		})
	default:
		c.Shops = make([]*models.Shop, 1)
		c.Shops[0], err = c.parseUnlabelled(name, lines, flexible)
	}
	return c, err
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

// parseUnlabelled reads an optional description, the size, and rows of numbers in the first format
// that they fit.
func (c *Content) parseUnlabelled(name string, lines []line, flexible bool) (*models.Shop, error) {
	for len(lines) > 0 && !lines[0].startsWithNumber() {
		lines = lines[1:]
	}
	if len(lines) == 0 {
		return nil, ErrNoShop
	}
	b, err := newBody(name, lines[0], lines[1:])
	if err != nil {
		return nil, err
	}
	if flexible {
		return b.flexible()
	} else if b.isMatrix(2*b.jobs, b.machines) {
		return b.taillard()
	}
	asPairs, pairsErr := b.pairs()
	if pairsErr == nil && b.isMatrix(b.jobs, 2*b.machines) {
		return asPairs, nil
	}
	asFlexible, flexibleErr := b.flexible()
	// Only the flexible format has exactly three numbers on its first line.
	flexible = len(b.size.cells()) == 3 && !b.isMatrix(b.jobs, 2*b.machines)
	switch fitsFlexible, fitsPairs := flexibleErr == nil, pairsErr == nil; {
	case fitsFlexible && (flexible || !fitsPairs):
		return asFlexible, nil
	case fitsPairs:
		if fitsFlexible {
			c.notef("its rows are read as pairs of machine and time; if they list alternative machines, end its name with .fjs")
		}
		c.noteUnevenRoutes(asPairs, b.machines)
		return asPairs, nil
	case b.jobs != b.machines && b.isMatrix(b.machines, b.jobs):
		c.notef("it is read as a flow shop, with a row of times for each machine")
		return b.flowShop()
	case flexible:
		return nil, flexibleErr
	case len(b.rows) == 2*b.jobs && len(b.rows[0].cells()) == b.machines:
		return b.taillard()
	case b.isMatrix(b.jobs, b.machines):
		return nil, fmt.Errorf("%w. A matrix of times without machines is an open shop, which is not modelled, or a flow shop; "+
			"a flow shop needs the line %q, and then a row for each machine", pairsErr, flowShopLabel+" :")
	}
	return nil, pairsErr
}

// noteUnevenRoutes tells of rows that differ in length, since a row that was cut off looks the same.
func (c *Content) noteUnevenRoutes(shop *models.Shop, machines int) {
	least, most := len(shop.Jobs[0].Operations), 0
	for _, job := range shop.Jobs {
		least, most = min(least, len(job.Operations)), max(most, len(job.Operations))
	}
	if least != machines || most != machines {
		c.notef("the routes of %s have from %d to %d operations, on %d machines", shop.Name, least, most, machines)
	}
}
