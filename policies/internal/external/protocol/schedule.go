package protocol

import (
	"encoding/json"
	"fmt"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

type row struct {
	Job       *int     `json:"job"`
	Operation *int     `json:"operation"`
	Machine   *int     `json:"machine"`
	Unit      *int     `json:"unit"`
	Start     *float64 `json:"start"`
}

// longestRow leaves room for fields that are ignored.
const longestRow = 1000

// AskSchedule asks for a static shop's whole schedule, and returns what compile makes of it.
func (c *Conversation) AskSchedule(problem *sim.Problem, options Options, seed sim.Seed, compile func([]models.Booking) (*sim.Plan, error)) (*sim.Plan, error) {
	c.introduce(problem, options)
	say(c, seedMessage{Schedule, seedFrom(seed.Rand())})
	a, err := c.ask(longestAnswer+longestRow*problem.Shop.Operations(), false)
	if err != nil {
		return nil, err
	}
	var rows []json.RawMessage
	if json.Unmarshal(a.fields[Schedule], &rows) != nil || rows == nil {
		return nil, c.refuse(a, `"schedule" must be a list of rows`)
	}
	bookings := make([]models.Booking, len(rows))
	for i, text := range rows {
		var r row
		if json.Unmarshal(text, &r) != nil || r.Job == nil || r.Operation == nil || r.Start == nil || r.Unit != nil && *r.Unit < 0 {
			return nil, c.refuse(answer{line: text}, `a row needs the positions "job" and "operation" and the time "start", and may have the positions "machine" and "unit"`)
		}
		bookings[i] = r.booking(problem.Shop)
		bookings[i].Origin = fmt.Sprintf("schedule[%d]", i)
	}
	plan, err := compile(bookings)
	if err != nil {
		return nil, c.peer.Blame(fmt.Errorf("handed over a schedule that cannot run:\n%w", err))
	}
	return plan, nil
}

// booking fills in the machine of an operation that has only one.
func (r *row) booking(shop *models.Shop) models.Booking {
	b := models.Booking{Job: *r.Job, Step: *r.Operation, Machine: none, Start: models.TimeOf(*r.Start)}
	if r.Unit != nil {
		b.Unit = *r.Unit + 1
	}
	if r.Machine != nil {
		b.Machine = *r.Machine
	} else if b.Job >= 0 && b.Job < len(shop.Jobs) && b.Step >= 0 && b.Step < len(shop.Jobs[b.Job].Operations) {
		if op := shop.Jobs[b.Job].Operations[b.Step]; op.Options() == 1 && !op.IsWait() {
			b.Machine = op.Machine()
		}
	}
	return b
}
