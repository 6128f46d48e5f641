package orderbook

import (
	"slices"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// alignKeys finds the column of some orders that has the very header by which routes are known.
// Where the orders have a number of their own beside it, it is the product, whatever it is called.
func alignKeys(orders, route *schema.Table) {
	key := ownerRole(route)
	same := slices.IndexFunc(orders.Columns, func(c schema.Column) bool {
		return c.Header != "" && cell.Fold(c.Header) == cell.Fold(route.Header(key))
	})
	other := orders.Index(schema.Job)
	if other == same {
		other = orders.Rival(schema.Job)
	}
	switch {
	case same < 0 || orders.Named(key) || orders.Index(key) == same && orders.Rival(key) < 0:
	case key == schema.Product && same != orders.Index(schema.Job):
		if orders.Rival(key) >= 0 || !orders.Has(key) || shared(orders, same, route, key) > shared(orders, orders.Index(key), route, key) {
			orders.Assign(key, same)
		}
	case key == schema.Job && orders.IsUnique(same):
		orders.Assign(schema.Job, same)
	case key == schema.Job && other >= 0 && orders.IsUnique(other) &&
		!orders.Has(schema.Product) && !route.Has(schema.Product) && !route.Named(schema.Job):
		orders.Assign(schema.Job, other)
		orders.Assign(schema.Product, same)
		route.Move(schema.Job, schema.Product)
	}
}

func listsPairs(t *schema.Table) bool {
	mayListPairs := t.Has(schema.After) && t.Has(schema.Before) && !t.Has(schema.Machine) && !hasStep(t) && t.Entry.Kind == ""
	return mayListPairs && (!t.Has(schema.Job) || !t.IsUnique(t.Index(schema.Job)))
}

// takePairs reads a table of predecessors and successors as one about the successors, which are jobs or steps.
func takePairs(t, route *schema.Table) {
	successors := t.Index(schema.Before)
	t.Assign(schema.Before, -1)
	if asJobs := shared(t, successors, route, ownerRole(route)); !t.Has(schema.Job, schema.Product) && asJobs == len(t.Distinct(successors)) {
		t.Assign(schema.Job, successors)
		t.Kind = schema.Orders
	} else {
		t.Assign(schema.OperationName, successors)
		t.Kind = schema.Steps
	}
}

func ownerRole(t *schema.Table) schema.Role {
	if t.Has(schema.Job) {
		return schema.Job
	}
	return schema.Product
}

// shared counts the different texts of a column that another table has in a role.
func shared(t *schema.Table, index int, other *schema.Table, role schema.Role) (count int) {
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
