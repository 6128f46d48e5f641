package reports

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/handout"
	"github.com/shopsim/shopsim/scenarios/results"
)

// WritePlan writes a plan to a folder, as schedule.csv, plan.xlsx and plan.html. The options' Text receives its summary.
func WritePlan(ctx context.Context, dir string, plan *results.Plan, options Options) error {
	options.Session.Tell("writing the plan", 0, 0)
	h := handout.New(plan)
	err := plan.Write(ctx, dir, options.Session, func(batch *results.Batch) error {
		return cmp.Or(batch.Create(results.PlanWorkbookFile, h.WriteWorkbook), batch.Create(results.PlanPageFile, h.WritePage))
	})
	if err != nil || options.Text == nil {
		return err
	}
	var parts []string
	for _, topic := range h.Summary {
		parts = append(parts, paragraph(topic.Text)+"\n")
	}
	if risks := h.GreatestRisks(); len(risks.Rows) > 0 {
		parts = append(parts, tableText(risks)+"\n")
	}
	_, err = io.WriteString(options.Text, strings.Join(parts, "\n"))
	return err
}
