package orderbook

import (
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	. "github.com/shopsim/shopsim/models/shopfile/internal/schema" //nolint:staticcheck // the roles are this package's vocabulary
)

// chooseTimes decides which column gives each table's times, and whether they are for one piece.
// They are if the header says so, if the user names the quantity, or if the table serves many orders.
func (b *builder) chooseTimes(all []*table) {
	isNamed := slices.ContainsFunc(all, func(t *table) bool { return t.gives[Quantity] && t.Named(Quantity) })
	for _, t := range all {
		hasQuantity := func(other *table) bool { return other != t && other.gives[Quantity] }
		servesOrders := !t.Has(Job) && t != b.orders && (b.orders != nil || slices.ContainsFunc(all, hasQuantity))
		switch {
		case t.IsLog():
			t.gives[Time], t.gives[PieceTime], t.gives[Speed] = false, false, false
		case t.gives[Time] && t.gives[PieceTime] && t.Named(Time) && t.Named(PieceTime):
		case t.gives[PieceTime] && (!t.gives[Time] || t.Named(PieceTime) || !t.Named(Time) && (servesOrders || isNamed)):
			t.gives[Time] = false
		default:
			t.gives[PieceTime], t.perPiece = false, t.gives[Time] && (servesOrders || isNamed)
		}
		if t.gives[Speed] = t.gives[Speed] && (!t.gives[Time] && !t.gives[PieceTime] || t.Named(Speed)); !t.IsLog() {
			t.gives[Start], t.gives[End] = false, false
		}
		if t.perPiece || t.gives[PieceTime] {
			b.takenFor[t.Whole()] += ", with times per piece"
		}
		if t.perPiece && !isNamed && !slices.Contains(b.routes, t) && slices.ContainsFunc(all, hasQuantity) {
			b.notef(t.Table, "%q is taken as the time for one piece; shop.columns.quantity = [] takes it for the whole job", t.Header(Time))
		}
	}
}

// quantity returns the pieces of a step: those on its own rows, or else its job's.
func (b *builder) quantity(j *job, rows record) float64 {
	quantity, _ := b.value(Quantity, rows...)
	if math.IsNaN(quantity) {
		if j.quantity == 0 {
			j.quantity = b.fact(j, Quantity)
		}
		quantity = j.quantity
	}
	if !math.IsNaN(quantity) {
		return quantity
	}
	for _, r := range slices.Concat(rows, j.rows) {
		if r.gives[Quantity] {
			b.fail(r.errorf(Quantity, "is blank"))
			return 1
		}
	}
	if lead := b.source.lead(); !b.notedQuantity && !lead.Entry.Columns.LeavesOut(Quantity) {
		b.notedQuantity = true
		b.notef(lead, "there are no quantities, so each job is one piece; shop.columns.quantity names their column")
	}
	return 1
}

// timing is how long one way takes: fixed + work, where work has been multiplied by scale.
type timing struct{ fixed, work, scale float64 }

// timingOf reads a time, a time per piece, a start and an end, or a speed.
func (b *builder) timingOf(j *job, w way) (t timing, ok bool) {
	rows := w.rows
	if machine, listed := b.machines.rows.get(w.machine); b.timeIsJobs || listed {
		rows = slices.Concat(rows, j.rows, machine)
	}
	fixed, _ := b.value(FixedTime, rows...)
	t = timing{fixed: or(fixed, 0), scale: 1}
	whole, from := b.value(Time, rows...)
	each, eachFrom := b.value(PieceTime, rows...)
	speed, speedFrom := b.value(Speed, rows...)
	if speed == 0 {
		b.fail(speedFrom.errorf(Speed, "a speed must be above 0"))
		speed = 1
	}
	perBatch := func(from ref, role Role) float64 {
		base, baseFrom := b.value(BaseQuantity, rows...)
		if base == 0 {
			b.fail(baseFrom.errorf(BaseQuantity, "must be above 0"))
			base = 1
		}
		return b.quantity(j, w.rows) / or(base, from.Per(role))
	}
	switch log := slices.IndexFunc(rows, func(r ref) bool { return r.gives[End] }); {
	case !math.IsNaN(each) && (from.table == nil || from.table == eachFrom.table || slices.Index(rows, eachFrom) < slices.Index(rows, from)):
		if t.work, t.scale = each, perBatch(eachFrom, PieceTime); from.table == eachFrom.table {
			t.fixed += whole
		}
	case !math.IsNaN(whole):
		if t.work = whole; from.perPiece {
			t.scale = perBatch(from, Time)
		}
	case log >= 0:
		_, t.work = b.logged(rows[log])
	case !math.IsNaN(speed) && !slices.ContainsFunc(rows, func(r ref) bool { return r.gives[Time] || r.gives[PieceTime] }):
		if t.work = b.quantity(j, w.rows); speedFrom.Unit(Speed) != 0 {
			t.scale = speedFrom.Unit(Speed).Seconds() / b.unit.Seconds()
		}
	default:
		return t, false
	}
	t.scale /= or(speed, 1)
	return t, true
}

func (b *builder) option(j *job, s *step, w way) models.Option {
	t, ok := b.timingOf(j, w)
	if !ok {
		b.failWithoutTime(s, w)
	}
	scaled := func(work float64) models.Time {
		time := models.TimeOf(t.fixed + t.scale*work)
		if time > models.MaxTime {
			b.fail(s.first.errorf(noRole, "an operation of %q would take longer than the limit of %v", j.name, models.MaxTime))
		}
		return min(time, models.MaxTime)
	}
	option, rows := models.Option{Time: scaled(t.work)}, w.rows
	if b.timeIsJobs {
		rows = slices.Concat(rows, j.rows)
	}
	least, leastFrom := b.value(Min, rows...)
	most, mostFrom := b.value(Max, rows...)
	if least > t.work {
		b.fail(leastFrom.errorf(Min, "is above the step's time"))
	} else if most < t.work {
		b.fail(mostFrom.errorf(Max, "is below the step's time"))
	} else if !math.IsNaN(least) || !math.IsNaN(most) {
		option.Min, option.Max, option.Ranged = scaled(or(least, t.work)), scaled(or(most, t.work)), true
	}
	return option
}

func (b *builder) failWithoutTime(s *step, w way) {
	for _, r := range w.rows {
		for _, role := range []Role{Time, PieceTime, Speed} {
			if r.gives[role] {
				b.fail(r.errorf(role, "is blank"))
				return
			}
		}
	}
	b.fail(s.first.errorf(Machine, "no table has a time or a speed for this step on %q", w.machine))
}

// appendOperations adds a step's work, and then any time that the job needs to rest and to move on.
func (b *builder) appendOperations(operations []models.Operation, j *job, s *step) []models.Operation {
	switch first := s.ways[0]; {
	case first.machine == "" && b.isOnlyWait(first.rows):
	case slices.ContainsFunc(s.ways, b.isWait):
		if len(s.ways) > 1 {
			b.fail(s.first.errorf(Machine, "a step of %q cannot be both a wait and work on a machine", j.name))
		}
		operations = append(operations, models.NewWait(b.option(j, s, first), 0))
	case len(s.ways) == 1:
		option := b.option(j, s, first)
		option.Machine = b.machine(first)
		op := models.NewOperation(option.Machine, option.Time, 0)
		if option.Ranged {
			op = models.NewChoice([]models.Option{option}, 0)
		}
		operations = append(operations, op.WithFamily(b.family(j, s)))
	default:
		options := make([]models.Option, len(s.ways))
		for i, w := range s.ways {
			options[i] = b.option(j, s, w)
			options[i].Machine = b.machine(w)
		}
		operations = append(operations, models.NewChoice(options, 0).WithFamily(b.family(j, s)))
	}
	if length := b.restAfter(s); length > 0 {
		operations = append(operations, models.NewWait(models.Option{Time: length}, 0))
	}
	return operations
}

func (b *builder) restAfter(s *step) models.Time {
	wait, _ := b.value(Wait, s.ways[0].rows...)
	move, _ := b.value(MoveTime, s.ways[0].rows...)
	return min(models.TimeOf(or(wait, 0)+or(move, 0)), models.MaxTime)
}
