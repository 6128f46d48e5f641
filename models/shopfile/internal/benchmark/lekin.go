package benchmark

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
)

var lekinLine = regexp.MustCompile(`(?im)^[ \t]*(oper:.*;|workcenter:)`)

func isLekin(text string) bool { return lekinLine.MatchString(text[:min(len(text), 1<<12)]) }

// parseLekin reads the lines of "key: value" that the LEKIN scheduling system saves: jobs in a
// .job file, and work centers in a .mch file.
func (c *Content) parseLekin(name, text string) error {
	r := lekinReader{Content: c, shop: &models.Shop{Name: name}, machines: map[string]int{}, jobs: map[string]bool{}}
	number := 0
	for raw := range strings.Lines(text) {
		number++
		key, value, _ := strings.Cut(raw, ":")
		if err := r.read(strings.ToLower(strings.TrimSpace(key)), line{number, strings.TrimSpace(value)}); err != nil {
			return err
		}
	}
	for m := range c.Workcenters {
		c.Workcenters[m].Units = max(1, c.Workcenters[m].Units)
	}
	for _, job := range r.shop.Jobs {
		if len(job.Operations) == 0 {
			return fmt.Errorf("job %.40q has no operations", job.Name)
		}
	}
	if c.Named = true; len(r.shop.Jobs) > 0 {
		c.Shops = []*models.Shop{r.shop}
	} else if c.Workcenters == nil {
		return ErrNoShop
	}
	return nil
}

type lekinReader struct {
	*Content
	shop     *models.Shop
	machines map[string]int
	jobs     map[string]bool
	// job is the one that the lines describe, and nil under a work center.
	job *models.Job
}

func (r *lekinReader) read(key string, value line) error {
	switch {
	case key == "shop" && strings.Contains(strings.ToLower(value.text), "open"):
		return value.errorf("this is an open shop, which is not modelled")
	case key == "job":
		if value.text == "" || r.jobs[value.text] {
			return value.errorf("a job needs a name of its own, found %.40q", value.text)
		}
		r.shop.Jobs = append(r.shop.Jobs, models.Job{Name: value.text, Due: models.NoDue, Weight: NoWeight})
		r.jobs[value.text], r.job = true, &r.shop.Jobs[len(r.shop.Jobs)-1]
	case key == "workcenter":
		r.Workcenters, r.job = append(r.Workcenters, models.Machine{Name: value.text}), nil
	case r.job != nil:
		return r.readJob(key, value)
	case key == "oper":
		return value.errorf("an operation comes before its job")
	case key == "machine" && r.Workcenters != nil:
		r.Workcenters[len(r.Workcenters)-1].Units++
	case key == "setup", key == "speed" && value.text != "1", key == "release" && value.text != "0":
		r.notef("the work centers' %q lines are not read", key)
	}
	return nil
}

func (r *lekinReader) readJob(key string, value line) (err error) {
	switch key {
	case "release":
		r.job.Release, err = parseTime(value, value.text, 0)
	case "due":
		r.job.Due, err = parseTime(value, value.text, -models.MaxTime)
	case "weight":
		if r.job.Weight, err = strconv.ParseFloat(value.text, 64); err != nil || !(r.job.Weight >= 0 && r.job.Weight <= models.MaxCost) {
			return value.errorf("%.20q is not a weight from 0 to %v", value.text, models.MaxCost)
		}
	case "oper":
		parts := append(strings.Split(value.text, ";"), "")
		name := strings.TrimSpace(parts[0])
		if name == "" {
			return value.errorf("expected a work center and a time, such as Saw;4")
		}
		if _, known := r.machines[name]; !known {
			r.machines[name], r.shop.Machines = len(r.shop.Machines), append(r.shop.Machines, models.Machine{Name: name, Units: 1})
		}
		var time models.Time
		time, err = parseTime(value, strings.TrimSpace(parts[1]), 0)
		r.job.Operations = append(r.job.Operations, models.NewOperation(r.machines[name], time, 0))
	}
	return err
}
