package protocol

import (
	"encoding/json"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// shopMessage is a [sim.Problem].
type shopMessage struct {
	Type      string            `json:"type"`
	Protocol  int               `json:"protocol"`
	Name      string            `json:"name"`
	Objective string            `json:"objective"`
	Asks      []string          `json:"asks"`
	Routing   *string           `json:"routing"`
	MeanTime  float64           `json:"mean_time"`
	Machines  []machine         `json:"machines"`
	Jobs      []json.RawMessage `json:"jobs"`
	Arrivals  *arrivals         `json:"arrivals"`
	Noise     noise             `json:"noise"`
	Outages   []outage          `json:"outages"`
	Families  []string          `json:"families"`
	Setups    []setup           `json:"setups"`
	Calendar  *calendar         `json:"calendar"`
	Hours     []hours           `json:"hours"`
}

type machine struct {
	Name          string     `json:"name"`
	Units         int        `json:"units"`
	InitialFamily optional   `json:"initial_family"`
	Hours         optional   `json:"hours"`
	UnitHours     []optional `json:"unit_hours"`
	Failures      *failures  `json:"failures"`
	Interrupted   string     `json:"interrupted"`
}

type setup struct {
	Machine optional `json:"machine"`
	From    optional `json:"from"`
	To      optional `json:"to"`
	Time    float64  `json:"time"`
}

type calendar struct {
	Start   string  `json:"start"`
	Seconds float64 `json:"seconds"`
}

func describeShop(problem *sim.Problem, options Options) shopMessage {
	shop := problem.Shop
	message := shopMessage{
		Type: "shop", Protocol: Version, Name: shop.Name, Objective: problem.Objective.String(), Asks: append([]string{}, options.Asks...),
		MeanTime: shop.MeanTime().Float(), Jobs: listOf(shop.Jobs, describeJob), Arrivals: describeArrivals(shop.Arrivals),
		Noise: describeNoise(problem.Noise), Outages: listOf(problem.Outages, describeOutage), Families: append([]string{}, shop.Families...),
		Setups: listOf(shop.Setups.Rows(), func(row models.Setup) setup {
			return setup{position(row.Machine), familyOf(row.From), familyOf(row.To), row.Time.Float()}
		}),
	}
	if !options.Has(Route) && !options.Has(Schedule) {
		message.Routing = &dispatch.Routings[options.Routing]
	}
	if c := shop.Calendar; c != nil {
		message.Calendar = &calendar{c.Start.Format("2006-01-02T15:04:05"), c.Unit.Seconds()}
	}
	message.Machines, message.Hours = describeMachines(problem)
	return message
}

func describeMachines(problem *sim.Problem) ([]machine, []hours) {
	shop := problem.Shop
	machines, different, unit := make([]machine, len(shop.Machines)), newHoursList(shop), 0
	for number, listed := range shop.Machines {
		model := problem.FailuresOf(number)
		m := machine{
			Name: listed.Name, Units: listed.Units, InitialFamily: null, Hours: different.find(shop.Hours.Machine(number)),
			Failures: describeFailures(model), Interrupted: "resume",
		}
		if model.Restart {
			m.Interrupted = "restart"
		}
		if shop.InitialFamilies != nil {
			m.InitialFamily = familyOf(shop.InitialFamilies[number])
		}
		for range listed.Units {
			m.UnitHours = append(m.UnitHours, different.find(shop.Hours.Unit(unit)))
			unit++
		}
		machines[number] = m
	}
	return machines, different.list
}
