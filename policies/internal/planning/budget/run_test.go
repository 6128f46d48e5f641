package budget

import (
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// Ten jobs take 10 each on one machine, so a run lasts for 100 and covers 160 events.
func TestWhatMakesARunSlowIsCounted(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*sim.Problem)
		extra  float64
	}{
		"a few outages": {func(p *sim.Problem) { p.Outages = []models.Outage{{End: 1, Every: shoptest.T(10)}} }, 0},
		"many outages":  {func(p *sim.Problem) { p.Outages = []models.Outage{{End: 1, Every: shoptest.T(1) / 10}} }, 2*1000 - 160},
		"many failures": {func(p *sim.Problem) {
			spell := models.Spell{Distribution: models.Constant, Mean: shoptest.T(1) / 20}
			p.Failures = []models.Failures{{Up: spell, Repair: spell}}
		}, 2*1000 - 160},
		"a large group": {func(p *sim.Problem) { p.Shop.Machines[0].Units = 1100 }, 990 + 10*1000/20},
		"many alternatives": {func(p *sim.Problem) {
			options := make([]models.Option, 100)
			for m := range options {
				options[m].Machine = m
			}
			p.Shop.Machines = models.NumberedMachines(len(options))
			p.Shop = p.Shop.MapOperations(func(models.Operation) models.Operation { return models.NewChoice(options, 0) })
		}, 10 * (100 - 8)},
	} {
		problem := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 10)}, 10)...)
		c.change(problem)
		if got, want := Affordable(problem, 1e5, 1e9), int(1e5/(10+c.extra)); got != want {
			t.Errorf("with %s it affords %d runs, want %d", name, got, want)
		}
	}
}
