package benchmark

import (
	"strconv"

	"github.com/shopsim/shopsim/models"
)

// numbers hands out the cells of some rows, one after another.
type numbers struct {
	row  line
	left []string // in the row
	rows []line
	// wraps lets a job run on over several rows.
	wraps bool
	err   error
}

func (n *numbers) nextRow() {
	n.row, n.left, n.rows = n.rows[0], n.rows[0].cells(), n.rows[1:]
}

func (n *numbers) next(what string) (cell string) {
	if len(n.left) == 0 && n.wraps && len(n.rows) > 0 {
		n.nextRow()
	}
	switch {
	case n.err != nil:
	case len(n.left) == 0:
		n.err = n.row.errorf("the line ends where %s is expected", what)
	default:
		cell, n.left = n.left[0], n.left[1:]
	}
	return cell
}

func (n *numbers) count(what string) int {
	cell := n.next(what)
	count, err := strconv.Atoi(cell)
	if n.err == nil && (err != nil || count < 1) {
		n.err = n.row.errorf("expected %s, at least 1, found %.20q", what, cell)
	}
	return count
}

// flexible reads the .fjs format of Brandimarte (1993). A job is its number of operations and, for
// each, the number of options and that many pairs of machine and time.
func (b *body) flexible() (*models.Shop, error) {
	n := numbers{rows: b.rows, wraps: len(b.rows) > b.jobs}
	var routes [][]option
	for len(routes) < b.jobs {
		if len(n.rows) == 0 {
			return nil, b.size.errorf("this size needs %d jobs, but only %d follow", b.jobs, len(routes))
		}
		n.nextRow()
		route := n.route()
		if n.err != nil {
			return nil, n.err
		} else if len(n.left) > 0 {
			return nil, n.row.errorf("%d numbers follow the job's last operation", len(n.left))
		}
		routes = append(routes, route)
	}
	if len(n.rows) > 0 {
		return nil, n.rows[0].errorf("the size on line %d needs %d jobs, and this line follows the last", b.size.number, b.jobs)
	}
	return b.shop(routes, 1)
}

func (n *numbers) route() (route []option) {
	for operations := n.count("the number of operations"); operations > 0 && n.err == nil; operations-- {
		options := n.count("an operation's number of machines")
		if options > models.MaxOptions {
			n.err = n.row.errorf("an operation's %d machines are beyond the limit of %d", options, models.MaxOptions)
		}
		for i := 0; i < options && n.err == nil; i++ {
			machine, time := n.next("a machine"), n.next("a time")
			if n.err == nil {
				var o option
				o, n.err = parseOption(n.row, machine, n.row, time)
				o.opens = i == 0
				route = append(route, o)
			}
		}
	}
	return route
}
