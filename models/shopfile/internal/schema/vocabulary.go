package schema

import (
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

// Role is what a column holds.
type Role int

// The roles, in the order in which they are listed to the user.
const (
	Job Role = iota
	Operation
	Machine
	Time
	Due
	Release
	Weight
	Holding
	Product
	Quantity
	PieceTime
	FixedTime
	OperationName
	Alternatives
	BaseQuantity
	Speed
	MoveTime
	Wait
	Min
	Max
	Start
	End
	Status
	Worked
	CurrentStep
	After
	Before
	Family
	Instance
	Units
	Unit
	From
	To
	Days
	Date
	RoleCount
)

// vocabulary has each role's key in [shop.columns], and its headers: the usual ones, then after each
// semicolon those that count only where no earlier one is present. "Priority" is not a weight: 1 may
// be the highest or the lowest.
var vocabulary = [RoleCount]struct{ key, headers string }{
	Job: {"job", "job, order, work order, production order, manufacturing order, shop order, wo, auftrag, fertigungsauftrag;" +
		"job name, order name, sales order, lot, batch; jobs, orders, mo, prod order, job order, customer order, lot name, case"},
	Operation: {"operation", "seq, sequence, op seq, operation seq, operation sequence, step, op number, " +
		"operation number, step number, position, arbeitsgang;" +
		"op, operation, task, activity, vorgang; " +
		"oper, ope, opr, oper seq, op index, operation index, operation order, task order, step order, process step, routing step"},
	Machine: {"machine", "machine, work center, work centre, work ctr, resource, workstation, station, wc, maschine, arbeitsplatz;" +
		"machine name, resource name, machine group, equipment; " +
		"machines, resources, work centers, work center name, work centre name, workstation name, " +
		"machine sequence, machine order, machine type, tool group, eqp, mach, mc, maquina"},
	Time: {"time", "duration, processing time, process time, proc time, operation time, op time, planned time, " +
		"run time, dauer, bearbeitungszeit;" +
		"time, hours, minutes, run, processing, planned, zeit; machine time, machine hours, machining time, work time, hrs, mins, times, " +
		"processing times, durations, most likely, most likely time"},
	Due: {"due", "due, due date, due time, due by, date due, liefertermin;" +
		"deadline, delivery date, promise date, promised date, ship date, required date, need date, termin; " +
		"due dates, need by, need by date"},
	Release: {"release", "release, release date, release time, released, freigabe;" +
		"earliest start, earliest start date, ready, ready date, ready time, arrival, arrival date, " +
		"arrival time, available from; release dates"},
	Weight: {"weight", "weight, tardiness weight, tardiness cost, priority weight, gewicht; penalty, late cost, lateness cost; " +
		"job weight, weights, tardiness penalty"},
	Holding: {"holding", "holding, holding cost, inventory cost, carrying cost"},
	Product: {"product", "product, part, item, article, sku, material, artikel, produkt;" +
		"routing, route, product name, part name, item name; recipe, product type, part type, job type"},
	Quantity: {"quantity", "quantity, qty, order quantity, order qty, menge; pieces, pcs, lot size, batch size, units, amount; " +
		"demand, qty ordered, stuckzahl"},
	PieceTime: {"time_per_piece", "time per piece, time per unit, time per part, time per item, piece time, " +
		"unit time, cycle time, per piece, " +
		"run time per piece, run time per unit, run per piece, processing time per piece, processing time per unit, duration per piece, " +
		"hours per piece, minutes per piece, hours per unit, minutes per unit, stuckzeit"},
	FixedTime: {"fixed_time", "fixed time, setup time, setup, fixed, changeover time, rustzeit; changeover, setup duration"},
	OperationName: {"operation_name", "operation name, op name, task name, step name, activity name, process name;" +
		"operation type, op type, task type, operation description, op description, task description, process"},
	Alternatives: {"alternatives", ""},
	BaseQuantity: {"base_quantity", "base quantity, base qty, basismenge"},
	Speed:        {"speed", "speed, run speed, run rate, production rate, machine speed, speed factor, relative speed"},
	MoveTime:     {"move_time", "move time, move, transport time, transport, transfer time, travel time, transit time, transportzeit"},
	Wait:         {"wait", "wait, wait time, wait after, cooling time, drying time, curing time, liegezeit"},
	Min:          {"min", "min, minimum, min time, minimum time, min duration, optimistic, optimistic time, best case"},
	Max: {"max", "max, maximum, max time, maximum time, max duration, time max, duration max, " +
		"pessimistic, pessimistic time, worst case"},
	Start: {"start", "start, start time, start date, started, started at, begin, beginn, actual start, " +
		"start timestamp, start datetime, shift start"},
	End: {"end", "end, end time, end date, ended, finish, finish time, finish date, finished at, stop, " +
		"stop time, ende, actual end, actual finish, end timestamp, end datetime, complete timestamp, completion time, shift end"},
	Status: {"status", "operation status, op status, task status, step status; status, state; " +
		"job status, order status, work order status"},
	Worked:      {"worked", "worked, time worked, hours worked, worked time, elapsed, elapsed time"},
	CurrentStep: {"current_step", "current step, current operation, current op"},
	After:       {"after", "after, predecessor, predecessors, pred, preds, depends on, dependency, dependencies, preceded by, vorganger"},
	Before:      {"before", "successor, successors, nachfolger"},
	Family:      {"family", "setup family, setup group, setup class, setup type; family, product family, part family"},
	Instance:    {"instance", "instance"},
	Units: {"units", "count, number of machines, no of machines, num machines, machine count, number of units, parallel machines, anzahl;" +
		"capacity, machine capacity"},
	Unit: {"unit", "unit"},
	From: {"from", "from, from family, from product, from part, from item, from job, from type, from color, from colour, " +
		"previous, previous family, previous product, family from, product from, part from, von"},
	To: {"to", "to, to family, to product, to part, to item, to job, to type, to color, to colour, " +
		"next, next family, next product, family to, product to, part to, until, bis, nach"},
	Days: {"days", "days, day, weekday, weekdays, day of week, working days, wochentag, tage"},
	Date: {"date", "date, datum"},
}

// String returns the role's key in [shop.columns].
func (r Role) String() string { return vocabulary[r].key }

// isName reports whether a role's header may end in "no" or "id".
func (r Role) isName() bool {
	return r <= Machine || r == Product || r == After || r == Before || r == Family || r == Instance || r == Unit
}

// meaning is what a header says. Among columns with the same role, the lowest rank is taken.
type meaning struct {
	role Role
	rank int
}

// Ranks beside those of the vocabulary's lists, which count from 1.
const namedRank, qualifiedRank = 0, 5

var meanings = func() map[string]meaning {
	all := map[string]meaning{}
	for role, words := range vocabulary {
		for rank, list := range strings.Split(words.headers, ";") {
			for header := range strings.SplitSeq(list, ",") {
				all[cell.Fold(header)] = meaning{Role(role), 1 + rank}
			}
		}
	}
	delete(all, "")
	return all
}()
