package shoptest

import (
	"reflect"
	"slices"
	"time"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
)

// Monday is time zero of the shops that have hours, unless they start some hours later. Their unit is the hour.
var Monday = time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)

// Daily returns a shift for all machines on every day, between two whole hours.
func Daily(from, to int) models.Shift {
	return models.Shift{
		Machine: models.AllMachines, Unit: models.AllUnits, Days: [7]bool{true, true, true, true, true, true, true},
		From: time.Duration(from) * time.Hour, To: time.Duration(to) * time.Hour,
	}
}

// Once returns a shift for one unit on the first day alone, between two whole hours.
func Once(machine, unit, from, to int) models.Shift {
	return models.Shift{Machine: machine, Unit: unit, Date: Monday, From: time.Duration(from) * time.Hour, To: time.Duration(to) * time.Hour}
}

// WithShifts gives a shop hours, starting on Monday at midnight.
func WithShifts(shop *models.Shop, shifts ...models.Shift) {
	shop.Calendar = &models.Calendar{Start: Monday, Unit: time.Hour}
	shop.Hours = models.NewWorkingHours(shop, shifts, nil)
}

// SomeOf draws none, one or a mix of some features.
func SomeOf(t *rapid.T, features models.Features) models.Features {
	some := models.Features(rapid.Uint16().Draw(t, "features") | rapid.Uint16().Draw(t, "more features"))
	if which := rapid.IntRange(0, 15).Draw(t, "only"); which < 8 {
		some = 1 << which
	} else if which < 11 {
		some = features
	}
	return features & (some | models.Basics)
}

type drawer struct {
	*rapid.T
	shop *models.Shop
}

func (d drawer) whole(name string, least, most int) int {
	return rapid.IntRange(least, most).Draw(d.T, name)
}

func (d drawer) oneIn(name string, n int) bool { return d.whole(name, 1, n) == n }

func (d drawer) eachOperation(change func(models.Operation) models.Operation) {
	for j := range d.shop.Jobs {
		for i, op := range d.shop.Jobs[j].Operations {
			d.shop.Jobs[j].Operations[i] = change(op)
		}
	}
}

// Furnish adds features to a shop from [Awkward], or to one with random arrivals. All times stay whole.
func Furnish(t *rapid.T, shop *models.Shop, features models.Features) {
	d := drawer{t, shop}
	for _, step := range []struct {
		feature models.Features
		add     func()
	}{
		{models.Alternatives, d.alternatives}, {models.Waits, d.waits}, {models.Ranges, d.ranges}, {models.Changeovers, d.setups},
		{models.Assemblies, d.assemblies}, {models.WorkInProgress, d.workInProgress},
		{models.Shifts, func() { Hours(t, shop, false) }},
	} {
		if features&step.feature != 0 {
			step.add()
		}
	}
}

func (d drawer) alternatives() {
	if a := d.shop.Arrivals; a != nil {
		a.Routing.Alternatives = [2]int{1, a.Routing.Machines}
	}
	d.eachOperation(func(op models.Operation) models.Operation {
		options := []models.Option{op.Option(0)}
		for m := range d.shop.Machines {
			if m != op.Machine() && d.oneIn("alternative", 2) {
				options = append(options, models.Option{Machine: m, Time: T(d.whole("time", 0, 7))})
			}
		}
		return models.NewChoice(options, op.Holding())
	})
}

func (d drawer) waits() {
	d.eachOperation(func(op models.Operation) models.Operation {
		if d.oneIn("wait", 4) {
			return models.NewWait(models.Option{Time: op.Time()}, op.Holding())
		}
		return op
	})
}

func (d drawer) ranges() {
	d.eachOperation(func(op models.Operation) models.Operation {
		return op.MapOptions(func(o models.Option) models.Option {
			if d.oneIn("range", 2) {
				o.Min, o.Max, o.Ranged = max(0, o.Time-T(d.whole("below", 0, 3))), o.Time+T(d.whole("above", 0, 3)), true
			}
			return o
		})
	})
}

func (d drawer) setups() {
	const families = 3
	family := func() models.Family { return models.Family(d.whole("family", 0, families)) }
	d.shop.Families = models.NumberedFamilies(families)
	if a := d.shop.Arrivals; a != nil {
		a.Routing.Families = families
	}
	d.eachOperation(func(op models.Operation) models.Operation {
		if op.IsWait() {
			return op
		}
		return op.WithFamily(family())
	})
	for range d.shop.Machines {
		d.shop.InitialFamilies = append(d.shop.InitialFamilies, family())
	}
	rows := []models.Setup{{Machine: models.AllMachines, Time: T(d.whole("setup", 0, 3))}}
	for range d.whole("setups", 0, 4) {
		rows = append(rows, models.Setup{Machine: d.whole("machine", -1, len(d.shop.Machines)-1), From: family(), To: family(), Time: T(d.whole("setup", 0, 3))})
	}
	d.shop.Setups = models.NewSetups(d.shop, rows)
}

// assemblies links jobs in a random order, so that a job may wait for one that is listed later.
func (d drawer) assemblies() {
	order := make([]int, len(d.shop.Jobs))
	for j := range order {
		order[j] = j
	}
	order = rapid.Permutation(order).Draw(d.T, "order")
	for i, j := range order {
		for _, before := range order[:i] {
			if d.oneIn("after", 3) {
				d.shop.Jobs[j].After, d.shop.Jobs[before].Component = append(d.shop.Jobs[j].After, before), d.oneIn("component", 2)
			}
		}
	}
}

func (d drawer) workInProgress() {
	taken := make([]int, len(d.shop.Machines))
	for j := range d.shop.Jobs {
		job := &d.shop.Jobs[j]
		op := &job.Operations[0]
		if len(job.After) > 0 || !op.IsWait() && taken[op.Machine()] == d.shop.Machines[op.Machine()].Units || !d.oneIn("running", 2) {
			continue
		}
		if !op.IsWait() {
			taken[op.Machine()]++
			*op = models.NewChoice([]models.Option{op.Chosen()}, op.Holding()).WithFamily(op.Family())
		}
		job.Release, job.Running, job.Worked, job.StepsDone = 0, true, T(d.whole("worked", 0, int(op.Time().Float())+1)), d.whole("done", 0, 2)
	}
}

// Hours gives a shop shifts on whole hours, with night shifts, holidays and overtime. Unless they
// are to be common, machines and units may have their own, and operations other ways to meet a closing.
func Hours(t *rapid.T, shop *models.Shop, common bool) {
	d := drawer{t, shop}
	shop.Calendar = &models.Calendar{Start: Monday.Add(time.Duration(d.whole("start", 0, 167)) * time.Hour), Unit: time.Hour}
	day := func() time.Time {
		return shop.Calendar.Start.Truncate(24*time.Hour).AddDate(0, 0, d.whole("day", -1, 3))
	}
	avoids := !common && d.oneIn("avoids", 2)
	var shifts []models.Shift
	add := func(machine, unit int) {
		from := d.whole("from", 0, 23)
		shift := Daily(from, (from+d.whole("length", 3, 20))%24)
		shift.Machine, shift.Unit = machine, unit
		shift.Days[d.whole("day off", 0, 6)], shift.Days[d.whole("day off", 0, 6)] = false, false
		if shifts = append(shifts, shift); avoids { // so that every operation fits somewhere
			shift.To, shift.Days = shift.From, [7]bool{time.Wednesday: true}
			shifts = append(shifts, shift)
		}
	}
	add(models.AllMachines, models.AllUnits)
	for m := 0; !common && m < len(shop.Machines); m++ {
		if d.oneIn("own hours", 3) {
			add(m, d.whole("unit", models.AllUnits, shop.Machines[m].Units-1))
		}
	}
	if d.oneIn("overtime", 3) {
		overtime := Daily(d.whole("from", 0, 23), d.whole("to", 0, 23))
		overtime.Days, overtime.Date = [7]bool{}, day()
		shifts = append(shifts, overtime)
	} else if len(shifts) > 2 && !avoids && d.oneIn("no default", 3) {
		shifts = shifts[1:]
	}
	var holidays []time.Time
	if d.oneIn("holiday", 3) {
		holidays = append(holidays, day())
	}
	shop.Hours = models.NewWorkingHours(shop, shifts, holidays)
	for j := range shop.Jobs {
		shop.Jobs[j].Due *= models.Time(d.whole("later", 1, 4))
	}
	d.eachOperation(func(op models.Operation) models.Operation {
		if ways := []models.AtClose{models.Continue, models.Avoid}; !common && !op.IsWait() && d.oneIn("at close", 3) {
			return op.WithAtClose(ways[d.whole("way", 0, slices.Index([]bool{false, true}, avoids))])
		}
		return op
	})
}

// Undeclared stands for a feature that is yet to be written. Nothing lists it.
const Undeclared models.Features = 1 << 15

// AddUndeclared gives a shop that feature. It changes nothing of how the shop runs.
func AddUndeclared(shop *models.Shop) {
	field := reflect.ValueOf(shop).Elem().FieldByName("further")
	*(*models.Features)(field.Addr().UnsafePointer()) = Undeclared
}
