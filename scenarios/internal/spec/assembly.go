package spec

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
)

// assemblyOrder returns the jobs so that each comes after those that it waits for, or an error that lists a cycle.
func assemblyOrder(shop *models.Shop) ([]int, error) {
	waitsFor, followers := make([]int, len(shop.Jobs)), map[int][]int{}
	order := make([]int, 0, len(shop.Jobs))
	for j := range shop.Jobs {
		if waitsFor[j] = len(shop.Jobs[j].After); waitsFor[j] == 0 {
			order = append(order, j)
		}
		for _, before := range shop.Jobs[j].After {
			followers[before] = append(followers[before], j)
		}
	}
	for i := 0; i < len(order); i++ {
		for _, j := range followers[order[i]] {
			if waitsFor[j]--; waitsFor[j] == 0 {
				order = append(order, j)
			}
		}
	}
	if len(order) == len(shop.Jobs) {
		return order, nil
	}
	// Each job that is left waits for another that is, so going back must come round.
	var names []string
	seenAt, j := map[int]int{}, slices.IndexFunc(waitsFor, func(count int) bool { return count > 0 })
	for seenAt[j] == 0 {
		names = append(names, strconv.Quote(shop.Jobs[j].Name))
		after := shop.Jobs[j].After
		seenAt[j], j = len(names), after[slices.IndexFunc(after, func(before int) bool { return waitsFor[before] > 0 })]
	}
	const mostListed = 30
	cycle := names[seenAt[j]-1:]
	if len(cycle) > mostListed {
		cycle = append(cycle[:mostListed], fmt.Sprintf("%d more", len(cycle)-mostListed))
	}
	return nil, fmt.Errorf("has a cycle of jobs that wait for each other: %s after %q", strings.Join(cycle, " after "), shop.Jobs[j].Name)
}

// markComponents marks the jobs that others wait for and that have no due date.
func markComponents(shop *models.Shop) {
	for j := range shop.Jobs {
		for _, before := range shop.Jobs[j].After {
			shop.Jobs[before].Component = shop.Jobs[before].Due == models.NoDue
		}
	}
}

// deriveComponents makes a component due when the most urgent job that waits for it must start,
// and as weighty as all those jobs together.
func deriveComponents(shop *models.Shop, order []int) {
	total := 0.0 // bounds a weight that reaches a component by several ways
	for j := range shop.Jobs {
		if job := &shop.Jobs[j]; job.Component {
			job.Weight = 0
		} else {
			total += job.Weight
		}
	}
	for _, j := range slices.Backward(order) {
		job, start := &shop.Jobs[j], models.NoDue
		if job.Due != models.NoDue && len(job.After) > 0 {
			start = shop.StartFor(job.Operations, job.Due, 1, 0)
		}
		for _, before := range job.After {
			if component := &shop.Jobs[before]; component.Component {
				component.Due, component.Weight = min(component.Due, start), min(total, component.Weight+job.Weight)
			}
		}
	}
}

// checkRunning returns an error if more operations are under way on a machine than it has units.
func checkRunning(shop *models.Shop) error {
	running := map[int][]string{}
	for j := range shop.Jobs {
		if job := &shop.Jobs[j]; job.Running && !job.Operations[0].IsWait() {
			m := job.Operations[0].Machine()
			if running[m] = append(running[m], job.Name); len(running[m]) > shop.Machines[m].Units {
				return fmt.Errorf("has more running operations on machine %q than its %d units: those of the jobs %.300s",
					shop.Machines[m].Name, shop.Machines[m].Units, strings.Join(running[m], ", "))
			}
		}
	}
	return nil
}
