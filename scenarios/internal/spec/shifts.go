package spec

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// shift is an entry of [[shifts]].
type shift struct {
	models.Shift
	key      string
	machines []string // nil for no machine in particular
}

const mostShifts, mostHolidays = 20_000, 20_000

func readShifts(root *tree.Reader, clock Clock) (shifts []shift) {
	entries := root.Tables("shifts")
	if len(entries) > mostShifts {
		root.Errorf("shifts", "there may be at most %d", mostShifts)
		return nil
	}
	if len(entries) > 0 && !clock.HasStart {
		root.Errorf("shifts", `shifts need shop.start and shop.time_unit, such as 2027-03-01T06:00:00 and "hour"`)
	}
	for _, r := range entries {
		shifts = append(shifts, readShift(r, clock))
	}
	return shifts
}

func readShift(r *tree.Reader, clock Clock) shift {
	defer r.Close()
	r.Require("from", "to")
	s := shift{key: r.Name(""), machines: readNames(r, "machine")}
	s.Machine, s.Unit, s.From, s.To = models.AllMachines, models.AllUnits, readTimeOfDay(r, "from"), readTimeOfDay(r, "to")
	if s.From == 24*time.Hour {
		r.Errorf("from", `a shift begins before 24:00; write "00:00" on the next day`)
	}
	if r.Has("unit") {
		if s.Unit = r.Whole("unit", 1, 1, models.MaxUnits) - 1; s.machines == nil {
			r.Errorf("unit", "needs a machine")
		}
	}
	switch hasDays, hasDate := r.Has("days"), r.Has("date"); {
	case hasDays && hasDate:
		r.Errorf("date", "give either days, for a shift in every week, or one date")
	case hasDate:
		s.Date = clock.day(r, "date")
	case hasDays:
		s.Days = readDays(r)
	default:
		s.Days = [7]bool{true, true, true, true, true, true, true}
	}
	return s
}

func readDays(r *tree.Reader) (all [7]bool) {
	before, texts := r.Problems(), r.Texts("days")
	if len(texts) == 0 && r.Problems() == before {
		r.Errorf("days", "lists no day, so the shift would never begin")
	}
	for _, text := range texts {
		days, err := shopfile.ParseDays(text)
		if err != nil {
			r.Errorf("days", "%v", err)
		}
		for day := range all {
			all[day] = all[day] || days[day]
		}
	}
	return all
}

// readTimeOfDay takes a text, a TOML time, or a number of hours, which a range can sweep.
func readTimeOfDay(r *tree.Reader, key string) time.Duration {
	switch raw := r.Raw(key).(type) {
	case nil:
		return 0
	case int64, float64:
		return time.Duration(r.Number(key, 0, 0, 24) * float64(time.Hour)).Round(time.Second)
	case string:
		if t, ok := shopfile.ParseTimeOfDay(r.Text(key, "")); ok {
			return t
		}
	case time.Time:
		if date, _ := r.Date(key); raw.Year() == 0 {
			return date.Sub(date.Truncate(24 * time.Hour)).Round(time.Second)
		}
	}
	r.Errorf(key, `expected a time of day in quotes, from "00:00" to "24:00"`)
	return 0
}

// day reads a date without a time of day.
func (c Clock) day(r *tree.Reader, key string) time.Time {
	date, ok := c.date(r, key)
	if !ok || !date.Equal(date.Truncate(24*time.Hour)) {
		r.Errorf(key, "expected a day that exists, without a time, such as 2027-03-26")
	}
	return date
}

func readHolidays(r *tree.Reader, clock Clock) (days []time.Time) {
	for _, item := range r.Items("holidays") {
		days = append(days, clock.day(item, ""))
	}
	if len(days) > mostHolidays {
		r.Errorf("holidays", "there may be at most %d", mostHolidays)
	}
	return days
}

// addHours gives an instance the shifts of its source, and after those the scenario's.
func (s *Shop) addHours(instance *Instance, from *models.Shop) error {
	shop := instance.Shop
	own, holidays := from.Hours.Shifts()
	var shifts []models.Shift
	for _, shift := range own {
		if machine, used := instance.renumber(from, shift.Machine); used {
			shift.Machine = machine
			shifts = append(shifts, shift)
		}
	}
	for _, entry := range s.shifts {
		if entry.machines == nil {
			shifts = append(shifts, entry.Shift)
		}
		for _, name := range entry.machines {
			var used bool
			if entry.Machine, used = instance.machines[name]; used {
				shifts = append(shifts, entry.Shift)
			}
		}
	}
	for _, shift := range shifts {
		if shift.Machine != models.AllMachines && shift.Unit >= shop.Machines[shift.Machine].Units {
			machine := shop.Machines[shift.Machine]
			return fmt.Errorf("has a shift for unit %d of machine %q, which has only %d", shift.Unit+1, machine.Name, machine.Units)
		}
	}
	switch {
	case len(own)+len(s.shifts) == 0 && len(s.holidays) > 0:
		return errors.New("has holidays and no [[shifts]] for them to cancel; " +
			"for a shop that otherwise never closes, add one shift from \"00:00\" to \"24:00\"")
	case len(shifts) > 0 && shop.Calendar == nil:
		return errors.New("has shifts, which need shop.start and shop.time_unit")
	}
	shop.Hours = models.NewWorkingHours(shop, shifts, slices.Concat(holidays, s.holidays))
	return nil
}

// renumber returns the instance's index for a machine of its source, and whether any job uses that.
func (i *Instance) renumber(from *models.Shop, machine int) (index int, used bool) {
	if machine == models.AllMachines {
		return machine, true
	}
	index, used = i.machines[from.Machines[machine].Name]
	return index, used
}
