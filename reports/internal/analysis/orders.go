package analysis

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// orderKey names a job of an instance.
type orderKey struct{ instance, job string }

// moment is a time of jobs.csv, with its date if the shop has a calendar.
type moment struct {
	time float64
	date string
}

func (m moment) cell() Cell { return valueCell(cmp.Or(m.date, words.Round(m.time, 0)), m.time) }

// urgency ranks orders: the least likely to be on time first, and among those the latest.
type urgency struct{ onTime, medianLateness float64 }

func (a urgency) compare(b urgency) int {
	return cmp.Or(cmp.Compare(a.onTime, b.onTime), cmp.Compare(b.medianLateness, a.medianLateness))
}

// orderRisk is a row of jobs.csv.
type orderRisk struct {
	orderKey
	urgency
	low, high         float64
	due, median, late moment
}

func (o *orderRisk) cells() []Cell {
	interval := valueCell(words.Percent(o.low)+" to "+words.Percent(o.high)+"%", o.low)
	if math.IsNaN(o.low) {
		interval.Text = "exact"
	}
	return []Cell{{Text: o.instance}, {Text: o.job}, o.due.cell(), percentCell(o.onTime), interval, o.median.cell(), o.late.cell()}
}

// riskiestOrders has the first mostOrders by urgency, and among equals the earliest rows.
type riskiestOrders []*orderRisk

func (r riskiestOrders) admits(u urgency) bool {
	return len(r) < mostOrders || u.compare(r[mostOrders-1].urgency) < 0
}

func (r riskiestOrders) with(order *orderRisk) riskiestOrders {
	place := sort.Search(len(r), func(i int) bool { return order.compare(r[i].urgency) < 0 })
	return slices.Insert(r, place, order)[:min(len(r)+1, mostOrders)]
}

// readOrders lists the jobs at the focus. If there are few points, each gets a column of chances.
func (r *Run) readOrders(ctx context.Context, d *Detail, dir string, focus, policy int, group *Group) error {
	others := slices.DeleteFunc(slices.Clone(group.Points), func(p int) bool { return p == focus || len(group.Points) > mostRiskColumns })
	unknown, chances := slices.Repeat([]float64{math.NaN()}, len(others)), map[orderKey][]float64{}
	var riskiest riskiestOrders
	err := scan(ctx, r.Manifest, dir, results.JobsFile, func(record *results.Record) {
		column := slices.Index(others, record.Point)
		if record.Policy != policy || record.Point != focus && column < 0 || record.Text("due") == "" {
			return
		}
		key, onTime := orderKey{record.Instance, record.Text("job")}, record.Number("on_time")
		if column >= 0 {
			if chances[key] == nil {
				chances[key] = slices.Clone(unknown)
			}
			chances[key][column] = onTime
			return
		}
		if d.Jobs++; onTime < safeChance {
			d.AtRisk++
		}
		due, median := record.Number("due"), record.Number("finish_p50")
		if u := (urgency{onTime, median - due}); riskiest.admits(u) {
			riskiest = riskiest.with(&orderRisk{
				orderKey: key, urgency: u, low: record.Number("on_time_low"), high: record.Number("on_time_high"),
				due: moment{due, record.Text("due_date")}, median: moment{median, record.Text("finish_p50_date")},
				late: moment{record.Number("finish_p90"), record.Text("finish_p90_date")},
			})
		}
	})
	d.Orders = Table{Header: []string{"instance", "order", "due", "on time", "95% interval", "median finish", "90% done by"}, Labels: 2}
	for _, p := range others {
		d.Orders.Header = append(d.Orders.Header, "on time "+r.Words.Clause(r.levelsApart(p, focus)))
	}
	for _, order := range riskiest {
		row, elsewhere := order.cells(), chances[order.orderKey]
		if elsewhere == nil {
			elsewhere = unknown
		}
		for _, chance := range elsewhere {
			row = append(row, percentCell(chance))
		}
		d.Orders.Rows = append(d.Orders.Rows, row)
	}
	r.finishDetail(&d.Orders, focus, d.Jobs, results.JobsFile)
	return err
}
