package runner

import (
	"fmt"

	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/internal/study"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Space is about how many bytes a study takes.
type Space struct {
	// Working is the memory for simulating, and Gathering that for a whole run with its report.
	Working, Gathering float64
	// Pieces and Tables are on disk.
	Pieces, Tables float64
}

// Bytes for one of each, from BenchmarkTwoMillionRows and from runs with many cells or operations.
// Those in memory allow for garbage.
const (
	programBytes                 = 60 << 20
	heldOperationBytes           = 200
	workingOperationBytes        = 1000
	cellBytes, blockBytes        = 1200, 200
	sampleValueBytes             = 30
	resultsRowBytes, jobRowBytes = 250, 100
	// A what-if has so many columns of differences, and tables half as large again.
	whatIfColumns = 4
	// The report holds so many values at once where columns are short, and is drawn in so many bytes.
	shortColumnValues, drawingBytes = 4 << 20, 30 << 20
)

// SpaceOf estimates what a study takes with so many workers.
func SpaceOf(s *study.Study, workers int) (space Space) {
	seen := map[*spec.Instance]bool{}
	var held, largest, column, replications float64
	for i, row := range s.Manifest.Points {
		point, policies, runs := &s.Points[i], float64(len(row.Policies)), float64(row.Replications)
		column, replications = max(column, policies*runs), max(replications, runs)
		tables := 1.0
		if row.WhatIf != nil {
			tables, column = 1.5, max(column, whatIfColumns*runs)
		}
		for _, instance := range point.Instances {
			if operations := float64(instance.Shop.Operations()); !seen[instance] {
				seen[instance], held, largest = true, held+operations, max(largest, operations)
			}
			rows := float64(len(instance.Shop.Jobs) + len(instance.Shop.Machines))
			space.Tables += tables * policies * (runs*resultsRowBytes + rows*jobRowBytes)
			stored := runs
			if problem, _ := point.Problem(instance); !problem.IsRandom() {
				stored = float64(point.Plans)
			}
			space.Pieces += policies * stored * float64(outcomeSize(instance.Shop))
		}
	}
	cells, _, operations := s.Size()
	blocks := max(space.Pieces/bytesInBlock, operations/operationsInBlock)
	floors := float64(workers) * largest * workingOperationBytes
	space.Working = programBytes + held*heldOperationBytes + floors + cells*cellBytes + blocks*blockBytes
	batch := max(column, min(column*float64(len(measures)), shortColumnValues))
	space.Gathering = space.Working + drawingBytes + (batch+replications+pooledValues(&s.Manifest))*sampleValueBytes
	return space
}

// pooledValues bounds the values that the verdict, plots and tables hold while they average over points.
func pooledValues(m *results.Manifest) float64 {
	total := func(keys ...string) (values float64) {
		points := map[string]int{}
		for _, point := range m.Points {
			var levels []int
			for _, key := range keys {
				if k := m.KeyIndex(key); k >= 0 {
					levels = append(levels, point.Levels[k])
				}
			}
			group := fmt.Sprint(levels)
			if points[group]++; points[group] == 2 {
				values += float64(len(point.Policies) * point.Replications)
			}
		}
		return values
	}
	values := total(results.CaseKey)
	for _, plot := range m.AllPlots() {
		values += total(append([]string{plot.X}, plot.Facet...)...)
	}
	for _, table := range m.Tables {
		values += total(table.Rows...)
	}
	return values
}
