package shopfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
)

// assemble makes a shop of each table of operations, and of each table of orders with its routings.
func (r *reader) assemble() (errs mistakes) {
	for _, key := range Roles() {
		if given := r.Options.Columns[key]; len(given) > 0 && !r.named[key] && len(r.tables) > 0 {
			errs.add(fmt.Errorf("%s: shop.columns.%s is %s, but the headers are %.300s", r.tables[0].where(), key, quoteAll(given), quoteAll(r.tables[0].headers)))
		}
	}
	if errs != nil {
		return errs
	}
	isRoutings := func(t *table) bool { return !t.isOrders() && !t.has(jobRole) }
	var sources, routings []*table
	for _, t := range r.tables {
		if isRoutings(t) && slices.ContainsFunc(r.tables, (*table).isOrders) {
			routings = append(routings, t)
		} else {
			sources = append(sources, t)
		}
	}
	for _, t := range sources {
		name := stem(t.path)
		if slices.ContainsFunc(sources, func(other *table) bool { return other != t && other.path == t.path }) {
			name = t.sheet
		}
		b := &builder{shop: &models.Shop{Name: name}, machines: map[string]int{}}
		if t.isOrders() {
			r.fromOrders(b, t, routings)
		} else {
			r.fromOperations(b, t)
		}
		if errs = append(errs, b.errs...); b.errs == nil {
			r.add(b.shop, t.path, b.unit)
			r.noteLackingDueDates(t, b.shop)
		}
	}
	return errs
}

// timeUnit is that of the options or, failing that, the one that a table's time column names.
func (r *reader) timeUnit(t *table) time.Duration {
	return cmp.Or(r.Unit, t.unit[timeRole], t.unit[pieceTimeRole])
}

func (r *reader) fromOperations(b *builder, t *table) {
	key, facts, perPiece := jobRole, jobRoles[:len(jobRoles)-1], roleCount
	if !t.has(jobRole) {
		key = productRole // each routing is made once
	}
	used := []role{key, operationRole, machineRole, timeRole, fixedTimeRole}
	if !t.has(timeRole) {
		if facts, perPiece, used[3] = jobRoles[:], pieceTimeRole, pieceTimeRole; !t.has(quantityRole) {
			b.errs.add(fmt.Errorf("%s: has times per piece and no quantities; add a quantity column, or a table of orders", t.where()))
			return
		}
	}
	b.unit = r.timeUnit(t)
	t.survey(&r.Options, b.unit)
	r.describe(t, "operations", append(used, facts...)...)
	r.noteRowOrder(t)
	var chains []*chain
	if chains, b.errs = t.chains(key, facts, perPiece); b.errs != nil {
		return
	}
	for _, c := range chains {
		b.addJob(t, c, t, c.links, perPiece != roleCount)
	}
}

func (r *reader) fromOrders(b *builder, orders *table, all []*table) {
	own := slices.DeleteFunc(slices.Clone(all), func(t *table) bool { return t.path != orders.path })
	if len(own) == 0 {
		own = all
	}
	if len(own) != 1 {
		b.errs.add(fmt.Errorf("%s: lists orders, which need one table of routings with product, operation, machine and time per piece, "+
			"as another file or sheet; there are %d", orders.where(), len(own)))
		return
	}
	routings, perPiece := own[0], pieceTimeRole
	if !routings.has(pieceTimeRole) {
		perPiece = timeRole
	}
	b.unit = r.timeUnit(routings)
	orders.survey(&r.Options, b.unit)
	routings.survey(&r.Options, b.unit)
	r.describe(orders, "orders", append([]role{jobRole, productRole}, jobRoles[:]...)...)
	r.describe(routings, "routings, with times per piece", productRole, operationRole, machineRole, perPiece, fixedTimeRole)
	r.noteRowOrder(routings)
	jobs, orderErrs := orders.chains(jobRole, jobRoles[:], roleCount)
	routes, routingErrs := routings.chains(productRole, nil, perPiece)
	if b.errs = slices.Concat(orderErrs, routingErrs); len(b.errs) > 0 {
		return
	}
	b.errs = nil
	byProduct := map[string]*chain{}
	for _, route := range routes {
		byProduct[route.name] = route
	}
	for _, job := range jobs {
		product := orders.text(job.first, productRole)
		if route := byProduct[product]; route != nil {
			b.addJob(orders, job, routings, route.links, true)
		} else {
			b.errs.add(orders.errorAt(job.first, productRole, fmt.Errorf("%s has no routing for %.40q", routings.where(), product)))
		}
	}
}

func (r *reader) noteRowOrder(t *table) {
	if !t.has(operationRole) {
		r.notef("%s: there is no column of step numbers, so operations run in the order of their rows", t.where())
	}
}

func (r *reader) noteLackingDueDates(t *table, shop *models.Shop) {
	if j := slices.IndexFunc(shop.Jobs, func(job models.Job) bool { return job.Due == models.NoDue }); j >= 0 && t.has(dueRole) {
		r.notef("%s: not every job has a due date (%q has none); any rule in [shop.due_dates] fills them in", t.where(), shop.Jobs[j].Name)
	}
}

type builder struct {
	shop       *models.Shop
	unit       time.Duration
	machines   map[string]int // by name, without differences that are likely slips
	operations int
	errs       mistakes
}

// addJob adds the job whose facts are in one table and whose operations are in another, or the same.
func (b *builder) addJob(facts *table, c *chain, routes *table, links []link, byQuantity bool) {
	or := func(value, fallback float64) float64 {
		if math.IsNaN(value) {
			return fallback
		}
		return value
	}
	if byQuantity && math.IsNaN(c.fact(quantityRole)) {
		b.errs.add(facts.errorAt(c.first, quantityRole, errBlank))
	}
	if b.operations += len(links); b.operations > models.MaxOperations && b.errs == nil {
		b.errs.add(fmt.Errorf("%s: is beyond the limit of %d operations", facts.where(), models.MaxOperations))
	}
	if b.errs != nil {
		return
	}
	// What was released before the start is simply there.
	job := models.Job{Name: c.name, Release: models.TimeOf(max(0, or(c.fact(releaseRole), 0))), Due: models.NoDue, Weight: or(c.fact(weightRole), NoWeight)}
	if due := c.fact(dueRole); !math.IsNaN(due) {
		job.Due = models.TimeOf(due)
	}
	holding := or(c.fact(holdingRole), 0)
	job.Operations = make([]models.Operation, len(links))
	for i, l := range links {
		time := models.TimeOf(l.fixed + or(c.fact(quantityRole), 0)*l.each)
		if time > models.MaxTime {
			b.errs.add(fmt.Errorf("%s, row %d: an operation would take longer than the limit of %v", facts.where(), c.first.number, models.MaxTime))
		}
		job.Operations[i], holding = models.NewOperation(b.machine(routes, l), time, holding), 0
	}
	b.shop.Jobs = append(b.shop.Jobs, job)
}

func (b *builder) machine(t *table, l link) int {
	key := strings.ToLower(plainForm(strings.TrimRight(l.machine, ".")))
	m, known := b.machines[key]
	if !known {
		m = len(b.shop.Machines)
		b.machines[key], b.shop.Machines = m, append(b.shop.Machines, models.Machine{Name: l.machine, Units: 1})
	} else if other := b.shop.Machines[m].Name; other != l.machine {
		b.errs.add(t.errorAt(l.row, machineRole, errors.New(quoteAll([]string{l.machine, other})+" are almost the same; spell each machine one way")))
	}
	return m
}
