package orderbook

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// chooseTimes decides which column gives each table's times, and whether they are for one piece.
// They are if the header says so, if the user names the quantity, or if the table serves many orders.
func (b *builder) chooseTimes(all []*table) {
	isNamed := slices.ContainsFunc(all, func(t *table) bool { return t.gives[schema.Quantity] && t.Named(schema.Quantity) })
	for _, t := range all {
		hasQuantity := func(other *table) bool { return other != t && other.gives[schema.Quantity] }
		servesOrders := !t.Has(schema.Job) && t != b.orders && (b.orders != nil || slices.ContainsFunc(all, hasQuantity))
		switch {
		case t.IsLog():
			t.gives[schema.Time], t.gives[schema.PieceTime], t.gives[schema.Speed] = false, false, false
		case t.gives[schema.Time] && t.gives[schema.PieceTime] && t.Named(schema.Time) && t.Named(schema.PieceTime):
		case t.gives[schema.PieceTime] &&
			(!t.gives[schema.Time] || t.Named(schema.PieceTime) || !t.Named(schema.Time) && (servesOrders || isNamed)):
			t.gives[schema.Time] = false
		case t.gives[schema.Time] && servesOrders && !isNamed && isTotal(t.Header(schema.Time)):
			t.gives[schema.PieceTime] = false
			b.notef(t.Table, "%q is taken as the time for the whole job; if it is for one piece, name it in shop.columns.time_per_piece",
				t.Header(schema.Time))
		default:
			t.gives[schema.PieceTime], t.perPiece = false, t.gives[schema.Time] && (servesOrders || isNamed)
		}
		if t.gives[schema.Speed] = t.gives[schema.Speed] && (!t.gives[schema.Time] && !t.gives[schema.PieceTime] || t.Named(schema.Speed)); !t.IsLog() {
			t.gives[schema.Start], t.gives[schema.End] = false, false
		}
		if t.perPiece || t.gives[schema.PieceTime] {
			b.takenFor[t.Whole()] += ", with times per piece"
		}
		if t.perPiece && !isNamed && !slices.Contains(b.routes, t) && slices.ContainsFunc(all, hasQuantity) {
			b.notef(t.Table, "%q is taken as the time for one piece; shop.columns.quantity = [] takes it for the whole job",
				t.Header(schema.Time))
		}
	}
}

func isTotal(header string) bool {
	folded := cell.Fold(header)
	return (strings.Contains(folded, "total") || strings.Contains(folded, "gesamt")) && !perPieceWords.MatchString(strings.ToLower(header))
}

var perPieceWords = regexp.MustCompile(`\bper\b|/|piece|unit|\bpro\b|stück`)

// quantity returns the pieces of a step: those on its own rows, or else its job's.
func (b *builder) quantity(j *job, rows record) float64 {
	quantity, _ := b.value(schema.Quantity, rows...)
	if math.IsNaN(quantity) {
		if j.quantity == 0 {
			j.quantity = b.fact(j, schema.Quantity)
		}
		quantity = j.quantity
	}
	if !math.IsNaN(quantity) {
		return quantity
	}
	for _, r := range slices.Concat(rows, j.rows) {
		if r.gives[schema.Quantity] {
			b.fail(r.errorf(schema.Quantity, "is blank"))
			return 1
		}
	}
	if lead := b.source.lead(); !b.notedQuantity && !lead.Entry.Columns.LeavesOut(schema.Quantity) {
		b.notedQuantity = true
		b.notef(lead, "there are no quantities, so each job is one piece; shop.columns.quantity names their column")
	}
	return 1
}

// timing is how long one alternative takes: fixed + work, where work has been multiplied by scale.
type timing struct{ fixed, work, scale float64 }

// timingOf reads a time, a time per piece, a start and an end, or a speed.
func (b *builder) timingOf(j *job, alt alternative) (t timing, ok bool) {
	rows := alt.rows
	if machine, listed := b.machines.rows.get(alt.machine); b.timeIsJobs || listed {
		rows = slices.Concat(rows, j.rows, machine)
	}
	fixed, _ := b.value(schema.FixedTime, rows...)
	t = timing{fixed: or(fixed, 0), scale: 1}
	whole, from := b.value(schema.Time, rows...)
	each, eachFrom := b.value(schema.PieceTime, rows...)
	speed, speedFrom := b.value(schema.Speed, rows...)
	if speed == 0 {
		b.fail(speedFrom.errorf(schema.Speed, "a speed must be above 0"))
		speed = 1
	}
	perBatch := func(from ref, role schema.Role) float64 {
		base, baseFrom := b.value(schema.BaseQuantity, rows...)
		if base == 0 {
			b.fail(baseFrom.errorf(schema.BaseQuantity, "must be above 0"))
			base = 1
		}
		return b.quantity(j, alt.rows) / or(base, from.Per(role))
	}
	switch log := slices.IndexFunc(rows, func(r ref) bool { return r.gives[schema.End] }); {
	case !math.IsNaN(each) &&
		(from.table == nil || from.table == eachFrom.table || slices.Index(rows, eachFrom) < slices.Index(rows, from)):
		if t.work, t.scale = each, perBatch(eachFrom, schema.PieceTime); from.table == eachFrom.table {
			t.fixed += whole
		}
	case !math.IsNaN(whole):
		if t.work = whole; from.perPiece {
			t.scale = perBatch(from, schema.Time)
		}
	case log >= 0:
		_, t.work = b.logged(rows[log])
	case !math.IsNaN(speed) && !slices.ContainsFunc(rows, func(r ref) bool { return r.gives[schema.Time] || r.gives[schema.PieceTime] }):
		if t.work = b.quantity(j, alt.rows); speedFrom.Unit(schema.Speed) != 0 {
			t.scale = speedFrom.Unit(schema.Speed).Seconds() / b.unit.Seconds()
		}
	default:
		return t, false
	}
	t.scale /= or(speed, 1)
	return t, true
}

func (b *builder) option(j *job, s *step, alt alternative) models.Option {
	t, ok := b.timingOf(j, alt)
	if !ok {
		b.failWithoutTime(s, alt)
	}
	scaled := func(work float64) models.Time {
		time := models.TimeOf(t.fixed + t.scale*work)
		if time > models.MaxTime {
			b.fail(s.first.errorf(noRole, "an operation of %q would take longer than the limit of %v", j.name, models.MaxTime))
		}
		return min(time, models.MaxTime)
	}
	option, rows := models.Option{Time: scaled(t.work)}, alt.rows
	if b.timeIsJobs {
		rows = slices.Concat(rows, j.rows)
	}
	least, leastFrom := b.value(schema.Min, rows...)
	most, mostFrom := b.value(schema.Max, rows...)
	switch {
	case least > t.work:
		b.fail(leastFrom.errorf(schema.Min, "is above the step's time"))
	case most < t.work:
		b.fail(mostFrom.errorf(schema.Max, "is below the step's time"))
	case !math.IsNaN(least) || !math.IsNaN(most):
		option.Min, option.Max, option.Ranged = scaled(or(least, t.work)), scaled(or(most, t.work)), true
	}
	return option
}

func (b *builder) failWithoutTime(s *step, alt alternative) {
	for _, r := range alt.rows {
		for _, role := range []schema.Role{schema.Time, schema.PieceTime, schema.Speed} {
			if r.gives[role] {
				b.fail(r.errorf(role, "is blank"))
				return
			}
		}
	}
	b.fail(s.first.errorf(schema.Machine, "no table has a time or a speed for this step on %q", alt.machine))
}

// appendOperations adds a step's work, and then any time that the job needs to rest and to move on.
func (b *builder) appendOperations(operations []models.Operation, j *job, s *step) []models.Operation {
	switch first := s.alternatives[0]; {
	case first.machine == "" && b.isOnlyWait(first.rows):
	case slices.ContainsFunc(s.alternatives, b.isWait):
		if len(s.alternatives) > 1 {
			b.fail(s.first.errorf(schema.Machine, "a step of %q cannot be both a wait and work on a machine", j.name))
		}
		operations = append(operations, models.NewWait(b.option(j, s, first), 0))
	case len(s.alternatives) == 1:
		option := b.option(j, s, first)
		option.Machine = b.machine(first)
		op := models.NewOperation(option.Machine, option.Time, 0)
		if option.Ranged {
			op = models.NewChoice([]models.Option{option}, 0)
		}
		operations = append(operations, op.WithFamily(b.family(j, s)))
	default:
		options := make([]models.Option, len(s.alternatives))
		for i, alt := range s.alternatives {
			options[i] = b.option(j, s, alt)
			options[i].Machine = b.machine(alt)
		}
		operations = append(operations, models.NewChoice(options, 0).WithFamily(b.family(j, s)))
	}
	if length := b.restAfter(s); length > 0 {
		operations = append(operations, models.NewWait(models.Option{Time: length}, 0))
	}
	return operations
}

func (b *builder) restAfter(s *step) models.Time {
	wait, _ := b.value(schema.Wait, s.alternatives[0].rows...)
	move, _ := b.value(schema.MoveTime, s.alternatives[0].rows...)
	return min(models.TimeOf(or(wait, 0)+or(move, 0)), models.MaxTime)
}
