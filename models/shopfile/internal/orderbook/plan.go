package orderbook

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// source is the tables that make one shop.
type source struct {
	name string
	// routes list the steps: one table, or several of routings.
	routes []*schema.Table
	// orders lists the jobs. It is nil if each route is a job.
	orders *schema.Table
	// details say more about steps, and facts more about jobs or products.
	details, facts                  []*schema.Table
	machines, shifts, setups, lists []*schema.Table
	// shares says that other shops draw on its details and facts, so that some of their rows may be for those.
	shares bool
}

// lead returns the table that the shop is named after.
func (s *source) lead() *schema.Table { return cmp.Or(s.orders, s.routes[0]) }

func where(tables []*schema.Table, test func(*schema.Table) bool) []*schema.Table {
	return slices.DeleteFunc(slices.Clone(tables), func(t *schema.Table) bool { return !test(t) })
}

func ofKind(tables []*schema.Table, kind schema.Kind) []*schema.Table {
	return where(tables, func(t *schema.Table) bool { return t.Kind == kind })
}

func hasStep(t *schema.Table) bool { return t.Has(schema.Operation, schema.OperationName) }

// plan makes a source of each table of operations, and of each table of orders with its routings.
func (r *reading) plan(optional bool) (sources []*source) {
	routes := chooseRoutes(ofKind(r.tables, schema.Steps))
	for _, t := range r.tables {
		if len(routes) > 0 && listsPairs(t) {
			takePairs(t, routes[0])
		}
	}
	for _, orders := range ofKind(r.tables, schema.Orders) {
		for _, route := range routes {
			alignKeys(orders, route)
		}
	}
	routings := where(routes, func(t *schema.Table) bool { return !t.Has(schema.Job) })
	orders := chooseOrders(ofKind(r.tables, schema.Orders), routings)
	for _, t := range r.tables {
		if slices.Contains(orders, t) {
			sources = append(sources, &source{orders: t, routes: nearest(t, routings, true)})
		} else if slices.Contains(routes, t) && (t.Has(schema.Job) || len(orders) == 0) {
			sources = append(sources, &source{routes: []*schema.Table{t}})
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
func chooseRoutes(steps []*schema.Table) []*schema.Table {
	owned := where(steps, func(t *schema.Table) bool { return t.Has(schema.Job, schema.Product) })
	if listed := where(owned, func(t *schema.Table) bool { return !t.IsOptions() }); len(listed) > 0 {
		owned = listed
	}
	isDeclared := func(t *schema.Table) bool {
		return t.Entry.Kind == schema.AsOperations || t.Entry.Kind == schema.AsRoutings
	}
	routes := where(owned, func(t *schema.Table) bool { return isDeclared(t) || t.Has(schema.Machine) && t.HasTime() })
	for _, t := range owned {
		if slices.Contains(routes, t) || !t.Has(schema.Machine) {
			continue
		}
		// A table with machines and no times leads, if the one with times is only there to look them up.
		i := slices.IndexFunc(routes, func(timed *schema.Table) bool {
			forProducts := t.Has(schema.Job) && !timed.Has(schema.Job)
			if forProducts && hasStep(timed) && !t.Has(schema.Product) && t.Has(schema.Status, schema.Worked) {
				return false // a report of progress may list only the steps that have begun
			}
			givesRoute := hasStep(t) && (forProducts || !hasStep(timed)) || forProducts && !hasStep(timed) && listsMachines(t)
			return timed.HasTime() && !isDeclared(timed) && givesRoute
		})
		if i >= 0 {
			routes[i] = t
		} else if len(routes) > 0 && t.Has(schema.Job) && !hasStep(t) && t.Entry.Kind == "" &&
			t.IsUnique(t.Index(schema.Job)) && !listsMachines(t) {
			t.Kind = schema.Orders
		}
	}
	if len(routes) > 0 || len(owned) == 0 {
		return routes
	}
	merit := func(t *schema.Table) (points int) {
		for _, has := range []bool{t.HasTime(), t.Has(schema.Operation), t.Has(schema.Job), !t.Has(schema.Machine)} {
			if points *= 2; has {
				points++
			}
		}
		return points
	}
	best := slices.MaxFunc(owned, func(a, b *schema.Table) int {
		return cmp.Or(merit(a)-merit(b), len(a.Rows)-len(b.Rows), cmp.Compare(b.Where(), a.Where()))
	})
	// Tables with the same columns are shops side by side.
	return where(owned, func(t *schema.Table) bool {
		return slices.Equal(t.Headers(), best.Headers()) && merit(t) == merit(best)
	})
}

// listsMachines reports whether a table's machines are a choice, by the header or by the cells.
func listsMachines(t *schema.Table) bool {
	return t.ListsMachines() || t.Named(schema.Machine) ||
		slices.ContainsFunc(t.Distinct(t.Index(schema.Machine)), func(text string) bool { return strings.ContainsAny(text, "[,;|") })
}

// chooseOrders returns the tables whose rows are the jobs to make from some routings: those with a
// job and a product, or else a list of what is wanted of each product.
func chooseOrders(all, routings []*schema.Table) []*schema.Table {
	if len(routings) == 0 {
		return nil
	}
	if orders := where(all, func(t *schema.Table) bool { return t.Has(schema.Job) && t.Has(schema.Product) }); len(orders) > 0 {
		return orders
	}
	for _, role := range []schema.Role{schema.Quantity, schema.Due, schema.Release} {
		if wanted := where(all, func(t *schema.Table) bool { return t.Has(role) }); len(wanted) > 0 {
			return where(wanted, func(t *schema.Table) bool { return slices.Equal(t.Headers(), wanted[0].Headers()) })
		}
	}
	return where(all, func(t *schema.Table) bool { return t.Entry.Kind == schema.AsOrders })
}

// closeness is 2 for tables in one file, 1 for those in one folder, and otherwise 0.
func closeness(a, b *schema.Table) int {
	if a.Path == b.Path {
		return 2
	} else if filepath.Dir(a.Path) == filepath.Dir(b.Path) {
		return 1
	}
	return 0
}

// nearest returns those of some tables that are in the same file as t or else, unless filesOnly, in the same folder; or else all.
func nearest(t *schema.Table, others []*schema.Table, filesOnly bool) []*schema.Table {
	for _, least := range []int{2, 1} {
		if near := where(others, func(other *schema.Table) bool { return closeness(t, other) >= least }); len(near) > 0 && (least == 2 || !filesOnly) {
			return near
		}
	}
	return others
}

// attach gives a table to the shops that are nearest to it.
func attach(t *schema.Table, sources []*source) {
	var leads []*schema.Table
	for _, s := range sources {
		leads = append(leads, s.lead())
	}
	leads = nearest(t, leads, t.Kind != schema.Steps && t.Kind != schema.Orders && t.Kind != schema.List)
	for _, s := range sources {
		list := map[schema.Kind]*[]*schema.Table{
			schema.Steps: &s.details, schema.Orders: &s.facts, schema.Machines: &s.machines,
			schema.Shifts: &s.shifts, schema.Setups: &s.setups, schema.List: &s.lists,
		}[t.Kind]
		if list == nil || !slices.Contains(leads, s.lead()) || !givesSomething(t) {
			continue
		}
		// The result must not hang on the order in which the files are given.
		*list = append(*list, t)
		slices.SortStableFunc(*list, func(a, b *schema.Table) int { return cmp.Compare(a.Path, b.Path) })
		if t.Kind == schema.Shifts && t.Has(schema.Machine) && t.Has(schema.Units) && t.IsUnique(t.Index(schema.Machine)) {
			s.machines = append(s.machines, t)
		}
		s.shares = s.shares || len(leads) > 1
	}
}

// givesSomething reports whether a table has more than its keys.
func givesSomething(t *schema.Table) bool {
	switch t.Kind {
	case schema.Steps:
		return t.Has(schema.Machine) || t.Has(stepRoles...) || t.Has(progressRoles...)
	case schema.Orders:
		return t.Has(jobRoles...) || t.HasTime() || t.Has(schema.Job) && t.Has(schema.Product)
	}
	return true
}

// splitInstances makes a source of each name in a column of instances.
func splitInstances(sources []*source) (all []*source) {
	for _, s := range sources {
		names := s.lead().Distinct(s.lead().Index(schema.Instance))
		if len(names) < 2 {
			all = append(all, s)
			continue
		}
		parts := map[*schema.Table]map[string]*schema.Table{}
		only := func(name string, tables ...*schema.Table) (narrowed []*schema.Table) {
			for _, t := range tables {
				if parts[t] == nil {
					parts[t] = t.ByInstance()
				}
				if !t.Has(schema.Instance) {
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
