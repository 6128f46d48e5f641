package scenarios

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/planning"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/results"
)

// readEarlier adds the schedule to keep to a request, and its notes and its file to a manifest. If the
// plan will replace that very file, it returns the content instead of listing it as an input.
func (s *Scenario) readEarlier(
	dir string, options PlanOptions, r *planning.Request, clock spec.Clock, m *results.Manifest,
) (replaced []byte, err error) {
	if options.Keep == "" {
		if options.Frozen != "" || options.Elapsed != "" {
			return nil, inputErrorf(s.source, "--frozen and --elapsed need --keep, with the earlier schedule")
		}
		return nil, nil
	}
	if _, follows := r.Policy.Policy.(spec.Follower); follows {
		return nil, inputErrorf(s.source, "--keep: %q is a fixed schedule, and cannot plan what is left", r.Policy.Label)
	}
	frozen, err := parseTime(options.Frozen, r.Instance.Unit)
	if err != nil {
		return nil, inputErrorf(s.source, "--frozen: %v", err)
	}
	files := &spec.Files{}
	table, err := files.ReadSchedule(options.Keep, r.Instance.Shop, shopfile.ScheduleOptions{Options: clock.Options, Earlier: true})
	if err == nil {
		r.Earlier = &planning.Earlier{Table: table, Frozen: frozen}
		err = r.Earlier.Check()
	}
	if err != nil {
		return nil, inputErrorf(s.source, "--keep: %v", err)
	} else if len(table.Bookings)+table.Done == 0 {
		return nil, inputErrorf(s.source, "--keep: no row is of this shop; %v", table.Unmatched[0])
	}
	if err := countFromToday(table, options, r.Instance.Unit); err != nil {
		return nil, inputErrorf(s.source, "--elapsed: %v", err)
	}
	m.Notes = slices.Concat(m.Notes, table.Notes)
	kept, _ := os.Stat(options.Keep)
	if own, err := os.Stat(filepath.Join(dir, results.ScheduleFile)); err == nil && os.SameFile(kept, own) {
		return shopfile.ReadFile(options.Keep)
	}
	m.Inputs = slices.Concat(m.Inputs, files.Inputs)
	return nil, nil
}

// countFromToday takes the time that has passed off the starts of a schedule without dates.
func countFromToday(table *shopfile.ScheduleTable, options PlanOptions, unit time.Duration) error {
	elapsed, err := parseTime(options.Elapsed, unit)
	switch {
	case err != nil:
		return err
	case table.Dated && options.Elapsed != "":
		return fmt.Errorf("%s has dates, which say how much time has passed", options.Keep)
	case !table.Dated && options.Elapsed == "":
		table.Notes = append(table.Notes, options.Keep+" has no dates, so its times count from today's start; "+
			"--elapsed says how much time has passed since its own")
	}
	for i := range table.Bookings {
		table.Bookings[i].Start -= elapsed
	}
	return nil
}

// parseTime reads a number in the shop's unit or a duration. It takes an empty text for zero.
func parseTime(text string, unit time.Duration) (models.Time, error) {
	if text = strings.TrimSpace(text); text == "" {
		return 0, nil
	}
	number, err := strconv.ParseFloat(text, 64)
	if seconds, isDuration := shopfile.ParseDuration(text); isDuration && unit == 0 {
		return 0, fmt.Errorf(`the duration %q needs shop.time_unit, such as "hour"; or give a plain number`, text)
	} else if isDuration {
		number, err = seconds/unit.Seconds(), nil
	}
	if err != nil || !(number >= 0 && number <= models.MaxTime.Float()) {
		return 0, fmt.Errorf("expected a time such as 8h, 1:30 or a number from 0 to %v, not %q", models.MaxTime, text)
	}
	return models.TimeOf(number), nil
}
