package orderbook

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

var (
	// stepRoles describe a step of any job or product, and progressRoles one of a particular job.
	stepRoles = []schema.Role{
		schema.Time, schema.PieceTime, schema.FixedTime, schema.BaseQuantity, schema.Speed, schema.MoveTime, schema.Wait,
		schema.Min, schema.Max, schema.Start, schema.End, schema.Date, schema.Family, schema.After, schema.Before, schema.Alternatives,
	}
	progressRoles = []schema.Role{schema.Status, schema.Worked, schema.Quantity}
	// jobRoles describe a whole job.
	jobRoles = []schema.Role{
		schema.Due, schema.Release, schema.Weight, schema.Holding, schema.Quantity,
		schema.Status, schema.CurrentStep, schema.After, schema.Before, schema.Family,
	}

	durationRoles = []schema.Role{
		schema.Time, schema.PieceTime, schema.FixedTime, schema.MoveTime, schema.Wait, schema.Min, schema.Max, schema.Worked,
	}
	amountRoles = []schema.Role{schema.Weight, schema.Holding, schema.Quantity, schema.BaseQuantity, schema.Speed, schema.Units}
	dateRoles   = []schema.Role{schema.Due, schema.Release, schema.Start, schema.End, schema.Date}
)

// table is a table as one shop reads it.
type table struct {
	*schema.Table
	cells cell.Reader
	// gives says which roles count, given what the table is to the shop.
	gives [schema.RoleCount]bool
	// values holds, by role and row, the cells that have been read.
	values [schema.RoleCount][]float64
	// perPiece says that its column of times is for one piece.
	perPiece    bool
	hasSubsteps bool
	states      map[string]state
}

// blank stands for a cell that gives no value, and unread for one that has not been looked at.
var blank, unread = math.NaN(), math.Inf(1)

func or(value, fallback float64) float64 {
	if math.IsNaN(value) {
		return fallback
	}
	return value
}

// open prepares a table for reading in some roles, and records what it was taken for.
func (b *builder) open(from *schema.Table, kind string, roles ...schema.Role) *table {
	t := &table{Table: from, cells: cell.Reader{Conventions: b.Conventions, European: from.European, Is1904: from.Is1904}}
	t.cells.Unit, b.takenFor[from.Whole()] = b.unit, kind
	for _, role := range roles {
		t.gives[role] = t.Has(role)
	}
	for _, role := range slices.Concat(durationRoles, amountRoles, dateRoles) {
		mayBeDate := slices.Contains(dateRoles, role)
		isRead := role <= schema.FixedTime || t.gives[role] && (!mayBeDate || t.IsLog() || t.Kind == schema.Shifts)
		for row := 0; t.Has(role) && isRead && row < len(t.Rows); row++ {
			t.cells.Observe(t.Cell(row, role), mayBeDate)
		}
	}
	// A text file's separator hints at its decimal mark. A workbook has none.
	if text := t.cells.Unclear(); text != "" && from.Name != "" {
		b.notef(from, `the text %q is taken to have a decimal point; if that groups thousands, set shop.decimal = ","`, text)
	}
	b.fail(t.Use(schema.Instance)...)
	return t
}

// ref is a row of a table. A record is the rows that are joined to describe one thing, the most particular first.
type (
	ref struct {
		*table
		row int
	}
	record []ref
)

func (r ref) errorf(role schema.Role, format string, args ...any) error {
	return r.Errorf(r.row, role, format, args...)
}

func (r ref) number() int { return r.Rows[r.row].Number }

// name returns a cell's text as it stands, whether or not its role counts: it is a key.
func (b *builder) name(r ref, role schema.Role) string {
	b.fail(r.Use(role)...)
	return r.Cell(r.row, role).Text
}

// text returns the first cell in a role that is not blank, with its row.
func (b *builder) text(role schema.Role, rows ...ref) (string, ref) {
	for _, r := range rows {
		if r.gives[role] {
			if text := b.name(r, role); !r.Cell(r.row, role).IsBlank() {
				return text, r
			}
		}
	}
	return "", ref{}
}

// value returns the first value in a role, with its row: an amount, or a time in the shop's unit.
func (b *builder) value(role schema.Role, rows ...ref) (float64, ref) {
	for _, r := range rows {
		if !r.gives[role] {
			continue
		}
		if r.values[role] == nil {
			b.fail(r.Use(role)...)
			r.values[role] = slices.Repeat([]float64{unread}, len(r.Rows))
		}
		value := &r.values[role][r.row]
		if *value == unread {
			var err error
			if *value, err = b.read(r, role); err != nil {
				*value = 1 // so that no other error follows from this one
				b.fail(r.errorf(role, "%w", err))
			}
		}
		if !math.IsNaN(*value) {
			return *value, r
		}
	}
	return blank, ref{}
}

func (b *builder) read(r ref, role schema.Role) (value float64, err error) {
	c, least, most := r.Cell(r.row, role), 0.0, models.MaxTime.Float()
	switch {
	case c.IsBlank():
		return blank, nil
	case c.Kind >= cell.Error || c.IsError():
		return 1, nil // reported with its column
	case role == schema.Due || role == schema.Release:
		value, err = b.readInstant(r, role, c)
		least = -most
	case slices.Contains(durationRoles, role):
		if value, err = r.cells.Duration(c, r.headerUnit(role)); c.HidesDays() {
			b.notef(r.Table, "in %q, cells that show a time of day hold whole days as well, and those count", r.Header(role))
		}
	default:
		value, err = r.cells.Number(c)
		most = models.MaxCost
	}
	if r.Kind == schema.Setups {
		least = -most // marks a change that never happens
	}
	if err == nil && (value < least || value > most) {
		err = fmt.Errorf("%.40q is out of range: it must be from %v to %v", c.Text, least, most)
	}
	return value, err
}

// headerUnit lets the three times of a range share a unit that only one of them names.
func (t *table) headerUnit(role schema.Role) time.Duration {
	if unit := t.Unit(role); unit != 0 || !t.Has(schema.Max) || role != schema.Time && role != schema.Min && role != schema.Max {
		return unit
	}
	return max(t.Unit(schema.Time), t.Unit(schema.Max))
}

func (b *builder) readInstant(r ref, role schema.Role, c cell.Cell) (float64, error) {
	date, isDate, _ := r.cells.Date(c) // an error comes again below
	_, isClock := c.TimeOfDay()
	showsClock := c.Kind == cell.Clock || c.Kind == cell.Text && len(c.Text) > 2
	switch {
	case isDate && role == schema.Release:
		b.seeDate(date.Time)
	case !isDate && isClock && b.HasStart && b.Start.Hour()+b.Start.Minute() > 0 && showsClock:
		b.notef(r.Table, "in %q, a time without a date counts from the start, and is no time of day", r.Header(role))
	}
	if role == schema.Due {
		return r.cells.Instant(c, r.Unit(role), b.DueTime)
	}
	return r.cells.Instant(c, r.Unit(role), 0)
}

func (b *builder) seeDate(date time.Time) {
	if b.firstDate.IsZero() || date.Before(b.firstDate) {
		b.firstDate = date
	}
}

// index finds things by name: as it is written or, failing that, as another export may write it.
type index[T any] struct{ exact, loose map[string]T }

func (x *index[T]) put(name string, value T) {
	if x.exact == nil {
		x.exact, x.loose = map[string]T{}, map[string]T{}
	}
	x.exact[name], x.loose[cell.Key(name)] = value, value
}

func (x *index[T]) get(name string) (T, bool) {
	if value, known := x.exact[name]; known || x.exact == nil {
		return value, known
	}
	value, known := x.loose[cell.Key(name)]
	return value, known
}
