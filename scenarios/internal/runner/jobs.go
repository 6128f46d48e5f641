package runner

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

// finishesAtOnce bounds the finishes that are in memory for their quantiles, unless one job has more.
var finishesAtOnce = 4 << 20

// writeJobs writes the rows of jobs.csv, reading the runs once for each batch of jobs.
func (t *tables) writeJobs(ctx context.Context, stored storedRuns, lead results.Row) error {
	c := stored[0].cell
	shop, n := c.Instance.Shop, c.Point.Replications
	if stored.certain() {
		n = len(stored) // the other replications repeat these
	}
	first, risks := 0, jobRisks{calendar: shop.Calendar, exact: stored.certain() && n == 1, chances: map[int]results.Row{}}
	for jobs := range slices.Chunk(shop.Jobs, max(1, finishesAtOnce/n)) {
		t.finishes = slices.Grow(t.finishes[:0], n*len(jobs))[:n*len(jobs)]
		err := stored.each(ctx, n, finishOffset(first), word*len(jobs), func(replication int, part outcome) {
			for j := range jobs {
				t.finishes[j*n+replication] = part.number(j)
			}
		})
		if err != nil {
			return err
		}
		for j := range jobs {
			row := risks.cells(t.start(lead), &jobs[j], t.finishes[j*n:][:n])
			if t.dated && shop.Calendar == nil {
				row = row.Text("", "", "")
			}
			t.write(t.jobs, row)
		}
		first += len(jobs)
	}
	return nil
}

// jobRisks writes the rows of jobs that all have the same number of runs.
type jobRisks struct {
	calendar *models.Calendar
	exact    bool
	// chances has the cells of a chance and its interval, by the number of runs on time.
	chances map[int]results.Row
}

func (r *jobRisks) chance(onTime, runs int) results.Row {
	cells := r.chances[onTime]
	if cells == nil {
		low, high := math.NaN(), math.NaN()
		if !r.exact {
			low, high = wilson(onTime, runs)
		}
		cells = cells.Number(float64(onTime)/float64(runs), low, high)
		r.chances[onTime] = cells
	}
	return cells
}

// cells adds a job's cells of jobs.csv, from its finishes in ticks.
func (r *jobRisks) cells(row results.Row, job *models.Job, finishes []float64) results.Row {
	slices.Sort(finishes)
	row = row.Text(job.Name)
	due := job.Due
	if job.Component {
		due = models.NoDue // its own only guides rules
	}
	if none := math.NaN(); due == models.NoDue {
		row = row.Number(none, none, none, none)
	} else {
		onTime, _ := slices.BinarySearch(finishes, float64(due)+0.5)
		row = append(row.Number(due.Float()), r.chance(onTime, len(finishes))...)
	}
	median, late := DoneBy(finishes, 50), DoneBy(finishes, 90)
	return row.Number(median.Float(), late.Float()).Dates(r.calendar, due, median, late)
}

// DoneBy returns the earliest finish by which so many percent are done. A time between two
// finishes might be one at which the shop is closed.
func DoneBy[T float64 | models.Time](sorted []T, percent int) models.Time {
	return models.Time(sorted[(len(sorted)*percent+99)/100-1])
}

var z95 = distuv.UnitNormal.Quantile(0.975)

// wilson returns the 95% score interval of a proportion (Wilson 1927).
func wilson(successes, trials int) (low, high float64) {
	k, n := float64(successes), float64(trials)
	center, half := (k+z95*z95/2)/(n+z95*z95), z95*math.Sqrt(k*(n-k)/n+z95*z95/4)/(n+z95*z95)
	low, high = center-half, center+half
	if successes == 0 {
		low = 0
	}
	if successes == trials {
		high = 1
	}
	return low, high
}
