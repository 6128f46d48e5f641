package orderbook

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	. "github.com/shopsim/shopsim/models/shopfile/internal/schema" //nolint:staticcheck // the roles are this package's vocabulary
)

// source is the tables that make one shop.
type source struct {
	name string
	// routes list the steps: one table, or several of routings.
	routes []*Table
	// orders lists the jobs. It is nil if each route is a job.
	orders *Table
	// details say more about steps, and facts more about jobs or products.
	details, facts                  []*Table
	machines, shifts, setups, lists []*Table
	// shares says that other shops draw on its details and facts, so that some of their rows may be for those.
	shares bool
}

// lead returns the table that the shop is named after.
func (s *source) lead() *Table { return cmp.Or(s.orders, s.routes[0]) }

func where(tables []*Table, test func(*Table) bool) []*Table {
	return slices.DeleteFunc(slices.Clone(tables), func(t *Table) bool { return !test(t) })
}

func ofKind(tables []*Table, kind Kind) []*Table {
	return where(tables, func(t *Table) bool { return t.Kind == kind })
}

func hasStep(t *Table) bool { return t.Has(Operation, OperationName) }

// plan makes a source of each table of operations, and of each table of orders with its routings.
func (r *reading) plan(optional bool) (sources []*source) {
	routes := chooseRoutes(ofKind(r.tables, Steps))
	for _, orders := range ofKind(r.tables, Orders) {
		for _, route := range routes {
			alignKeys(orders, route)
		}
	}
	routings := where(routes, func(t *Table) bool { return !t.Has(Job) })
	orders := chooseOrders(ofKind(r.tables, Orders), routings)
	for _, t := range r.tables {
		if slices.Contains(orders, t) {
			sources = append(sources, &source{orders: t, routes: nearest(t, routings, true)})
		} else if slices.Contains(routes, t) && (t.Has(Job) || len(orders) == 0) {
			sources = append(sources, &source{routes: []*Table{t}})
		}
	}
	for _, t := range r.tables {
		if !slices.Contains(routes, t) && !slices.Contains(orders, t) {
			attach(t, sources)
		}
	}
	for _, s := range sources {
		if s.name = Stem(s.lead().Path); slices.ContainsFunc(sources, func(other *source) bool { return other != s && other.lead().Path == s.lead().Path }) {
			s.name = s.lead().Title()
		}
		r.checkComplete(s)
	}
	if len(sources) == 0 {
		r.refuseAll(optional)
	}
	return splitInstances(sources)
}

// Stem returns a file's name without its extension.
func Stem(path string) string {
	base := filepath.Base(path)
	return cmp.Or(strings.TrimSuffix(base, filepath.Ext(base)), base)
}

// chooseRoutes returns the tables that list each job's or product's steps. The others add to those.
func chooseRoutes(steps []*Table) []*Table {
	owned := where(steps, func(t *Table) bool { return t.Has(Job, Product) })
	if listed := where(owned, func(t *Table) bool { return !t.IsOptions() }); len(listed) > 0 {
		owned = listed
	}
	isDeclared := func(t *Table) bool { return t.Entry.Kind == AsOperations || t.Entry.Kind == AsRoutings }
	routes := where(owned, func(t *Table) bool { return isDeclared(t) || t.Has(Machine) && t.HasTime() })
	for _, t := range owned {
		if slices.Contains(routes, t) || !t.Has(Machine) {
			continue
		}
		// A table with machines and no times leads, if the one with times is only there to look them up.
		i := slices.IndexFunc(routes, func(timed *Table) bool {
			forProducts := t.Has(Job) && !timed.Has(Job)
			return timed.HasTime() && !isDeclared(timed) && (hasStep(t) && (forProducts || !hasStep(timed)) || forProducts && !hasStep(timed) && listsMachines(t))
		})
		if i >= 0 {
			routes[i] = t
		} else if len(routes) > 0 && t.Has(Job) && !hasStep(t) && t.Entry.Kind == "" && t.IsUnique(t.Index(Job)) && !listsMachines(t) {
			t.Kind = Orders
		}
	}
	if len(routes) > 0 || len(owned) == 0 {
		return routes
	}
	merit := func(t *Table) (points int) {
		for _, has := range []bool{t.HasTime(), t.Has(Operation), t.Has(Job), !t.Has(Machine)} {
			if points *= 2; has {
				points++
			}
		}
		return points
	}
	best := slices.MaxFunc(owned, func(a, b *Table) int {
		return cmp.Or(merit(a)-merit(b), len(a.Rows)-len(b.Rows), cmp.Compare(b.Where(), a.Where()))
	})
	// Tables with the same columns are shops side by side.
	return where(owned, func(t *Table) bool { return slices.Equal(t.Headers(), best.Headers()) && merit(t) == merit(best) })
}

// listsMachines reports whether a table's machines are a choice, by the header or by the cells.
func listsMachines(t *Table) bool {
	return t.ListsMachines() || t.Named(Machine) || slices.ContainsFunc(t.Distinct(t.Index(Machine)), func(text string) bool { return strings.ContainsAny(text, "[,;|") })
}

// alignKeys finds the column of some orders that has the very header by which routes are known.
// Where the orders have a number of their own beside it, it is the product, whatever it is called.
func alignKeys(orders, route *Table) {
	key := ownerRole(route)
	same := slices.IndexFunc(orders.Columns, func(c Column) bool { return c.Header != "" && cell.Fold(c.Header) == cell.Fold(route.Header(key)) })
	other := orders.Index(Job)
	if other == same {
		other = orders.Rival(Job)
	}
	switch {
	case same < 0 || orders.Named(key) || orders.Index(key) == same && orders.Rival(key) < 0:
	case key == Product && same != orders.Index(Job) && (!orders.Has(Product) || orders.Rival(Product) >= 0 || shared(orders, same, route, key) > shared(orders, orders.Index(Product), route, key)):
		orders.Assign(Product, same)
	case key == Job && orders.IsUnique(same):
		orders.Assign(Job, same)
	case key == Job && other >= 0 && orders.IsUnique(other) && !orders.Has(Product) && !route.Has(Product) && !route.Named(Job):
		orders.Assign(Job, other)
		orders.Assign(Product, same)
		route.Move(Job, Product)
	}
}

func ownerRole(t *Table) Role {
	if t.Has(Job) {
		return Job
	}
	return Product
}

// shared counts the different texts of a column that another table has in a role.
func shared(t *Table, index int, other *Table, role Role) (count int) {
	known := map[string]bool{}
	for _, text := range other.Distinct(other.Index(role)) {
		known[cell.Key(text)] = true
	}
	for _, text := range t.Distinct(index) {
		if known[cell.Key(text)] {
			count++
		}
	}
	return count
}

// chooseOrders returns the tables whose rows are the jobs to make from some routings: those with a
// job and a product, or else a list of what is wanted of each product.
func chooseOrders(all, routings []*Table) []*Table {
	if len(routings) == 0 {
		return nil
	}
	if orders := where(all, func(t *Table) bool { return t.Has(Job) && t.Has(Product) }); len(orders) > 0 {
		return orders
	}
	for _, role := range []Role{Quantity, Due, Release} {
		if wanted := where(all, func(t *Table) bool { return t.Has(role) }); len(wanted) > 0 {
			return where(wanted, func(t *Table) bool { return slices.Equal(t.Headers(), wanted[0].Headers()) })
		}
	}
	return where(all, func(t *Table) bool { return t.Entry.Kind == AsOrders })
}

// closeness is 2 for tables in one file, 1 for those in one folder, and otherwise 0.
func closeness(a, b *Table) int {
	if a.Path == b.Path {
		return 2
	} else if filepath.Dir(a.Path) == filepath.Dir(b.Path) {
		return 1
	}
	return 0
}

// nearest returns those of some tables that are in the same file as t or else, unless filesOnly, in the same folder; or else all.
func nearest(t *Table, others []*Table, filesOnly bool) []*Table {
	for _, least := range []int{2, 1} {
		if near := where(others, func(other *Table) bool { return closeness(t, other) >= least }); len(near) > 0 && (least == 2 || !filesOnly) {
			return near
		}
	}
	return others
}

// attach gives a table to the shops that are nearest to it.
func attach(t *Table, sources []*source) {
	var leads []*Table
	for _, s := range sources {
		leads = append(leads, s.lead())
	}
	leads = nearest(t, leads, t.Kind != Steps && t.Kind != Orders && t.Kind != List)
	for _, s := range sources {
		list := map[Kind]*[]*Table{Steps: &s.details, Orders: &s.facts, Machines: &s.machines, Shifts: &s.shifts, Setups: &s.setups, List: &s.lists}[t.Kind]
		if list == nil || !slices.Contains(leads, s.lead()) || !givesSomething(t) {
			continue
		}
		// The result must not hang on the order in which the files are given.
		*list = append(*list, t)
		slices.SortStableFunc(*list, func(a, b *Table) int { return cmp.Compare(a.Path, b.Path) })
		s.shares = s.shares || len(leads) > 1
	}
}

// givesSomething reports whether a table has more than its keys.
func givesSomething(t *Table) bool {
	switch t.Kind {
	case Steps:
		return t.Has(Machine) || t.Has(stepRoles...) || t.Has(progressRoles...)
	case Orders:
		return t.Has(jobRoles...) || t.HasTime() || t.Has(Job) && t.Has(Product)
	}
	return true
}

// splitInstances makes a source of each name in a column of instances.
func splitInstances(sources []*source) (all []*source) {
	for _, s := range sources {
		names := s.lead().Distinct(s.lead().Index(Instance))
		if len(names) < 2 {
			all = append(all, s)
			continue
		}
		parts := map[*Table]map[string]*Table{}
		only := func(name string, tables ...*Table) (narrowed []*Table) {
			for _, t := range tables {
				if parts[t] == nil {
					parts[t] = t.ByInstance()
				}
				if !t.Has(Instance) {
					narrowed = append(narrowed, t)
				} else if part := parts[t][name]; part != nil {
					narrowed = append(narrowed, part)
				}
			}
			return narrowed
		}
		for _, name := range names {
			part := &source{s.name + "-" + name, only(name, s.routes...), nil, only(name, s.details...), only(name, s.facts...),
				only(name, s.machines...), only(name, s.shifts...), only(name, s.setups...), s.lists, true}
			if s.orders != nil {
				part.orders = only(name, s.orders)[0]
			}
			if part.routes == nil {
				part.routes = s.routes
			}
			all = append(all, part)
		}
	}
	return all
}
