package analysis

import (
	"math"
	"slices"
	"strconv"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Table is a table for a person to read.
type Table struct {
	Title  string
	Header []string
	Labels int // how many columns, from the left, say what a row is about
	Rows   [][]Cell
	Note   string
}

// Cell is a table's cell. An empty one has no Text. If it IsNumber, it sorts by Value.
type Cell struct {
	Text     string
	Value    float64
	IsNumber bool
	IsShare  bool // Value is from 0 to 1
}

// AddColumn adds a column to a table that has a row for each item, or no columns yet.
func AddColumn[T any](table *Table, heading string, items []T, cell func(T) Cell) {
	if table.Header == nil {
		table.Rows = make([][]Cell, len(items))
	}
	table.Header = append(table.Header, heading)
	for i, item := range items {
		table.Rows[i] = append(table.Rows[i], cell(item))
	}
}

// HasText reports whether a column would show anything of some items.
func HasText[T any](items []T, cell func(T) Cell) bool {
	return slices.ContainsFunc(items, func(item T) bool { return cell(item).Text != "" })
}

func valueCell(text string, value float64) Cell {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{}
	}
	return Cell{Text: text, Value: value, IsNumber: true}
}

func numberCell(x, uncertainty float64) Cell { return valueCell(words.Round(x, uncertainty), x) }

func estimateCell(e stats.Estimate) Cell { return valueCell(words.PlusMinus(e), e.Mean) }

func percentCell(share float64) Cell {
	cell := valueCell(words.Percent(share)+"%", share)
	cell.IsShare = cell.IsNumber
	return cell
}

// levelCell shows a level of a key, and sorts by its value.
func (r *Run) levelCell(k, level int) Cell {
	if level == results.NotSwept {
		return Cell{}
	}
	value, err := strconv.ParseFloat(r.Keys[k].Levels[level], 64)
	return Cell{Text: r.Words.Level(k, level), Value: value, IsNumber: err == nil}
}
