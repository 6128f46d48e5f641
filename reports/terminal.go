package reports

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shopsim/shopsim/reports/internal/analysis"
)

const (
	lineWidth, tableWidth   = 100, 140
	mostPointsPrinted       = 60
	mostRankingsPrinted     = 3
	mostVerdictsWithWhatIfs = 4
)

func terminalText(run *analysis.Run) string {
	blocks := []string{paragraph(run.Title)}
	passedOver := 0
	for _, v := range run.Verdicts {
		isWhatIf := run.Points[v.Group.Points[0]].WhatIf != nil
		if isWhatIf && len(run.Verdicts) > mostVerdictsWithWhatIfs {
			passedOver++
			continue
		}
		sentence := v.Sentence
		if v.Case != "" {
			sentence = v.Case + ": " + sentence
		}
		blocks = append(blocks, paragraph(sentence))
		// A scenario's own tables take the place of the standard ones, and so do the sentences on a what-if.
		if len(run.Tables) > 0 || len(run.Verdicts) > mostRankingsPrinted || isWhatIf {
			continue
		}
		blocks = append(blocks, tableText(run.RankingTable(v)))
		if points := len(v.Group.Points); points > mostPointsPrinted {
			blocks = append(blocks, "summary.csv has the values at each point.")
		} else if points > 1 {
			blocks = append(blocks, tableText(run.PointsTable(v)))
		}
	}
	if passedOver > 0 {
		blocks = append(blocks, fmt.Sprintf("report.html has the verdicts of the cases that are what-ifs (%d of them).", passedOver))
	}
	for _, table := range run.Tables {
		blocks = append(blocks, tableText(table))
	}
	blocks = append(blocks, whatIfText(&run.WhatIfs)...)
	// With one instance the jobs are somebody's orders.
	if d := run.Detail; d.Jobs > 0 && d.Orders.Labels == 1 && len(run.Tables) == 0 {
		const mostOrders, ownColumns = 10, 6
		d.Orders.Header, d.Orders.Rows, d.Orders.Note = d.Orders.Header[:ownColumns], d.Orders.Rows[:min(d.AtRisk, mostOrders)], ""
		if d.AtRisk > mostOrders {
			d.Orders.Note = "report.html and jobs.csv have the others."
		}
		if d.AtRisk > 0 {
			blocks = append(blocks, tableText(d.Orders))
		} else {
			blocks = append(blocks, paragraph(d.Orders.Title+"."))
		}
	}
	if d := &run.Detail; d.Bottleneck != "" {
		blocks = append(blocks, paragraph(d.Bottleneck))
		if len(d.Setups.Rows) > 0 && len(run.Tables) == 0 {
			blocks = append(blocks, tableText(d.Setups))
		}
	}
	blocks = append(blocks, paragraph(strings.Join(run.Caveats(), " ")))
	return strings.Join(blocks, "\n\n") + "\n"
}

func whatIfText(d *analysis.WhatIfs) (blocks []string) {
	if len(d.Answers) == 0 {
		return nil
	}
	blocks = append(blocks, paragraph(d.Title+":"))
	for _, answer := range d.Answers {
		blocks = append(blocks, paragraph(answer.Change+": "+answer.Sentences))
	}
	note := d.Table.Note
	if all := len(d.Table.Rows); all > len(d.Answers) {
		note += fmt.Sprintf(" report.html has a table of all %d what-ifs.", all)
	}
	return append(blocks, paragraph(note))
}

// printable keeps users' text from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func paragraph(text string) string {
	var out strings.Builder
	column := 0
	for word := range strings.FieldsSeq(printable(text)) {
		length := utf8.RuneCountInString(word)
		if column > 0 && column+1+length > lineWidth {
			out.WriteByte('\n')
			column = 0
		} else if column > 0 {
			out.WriteByte(' ')
			column++
		}
		out.WriteString(word)
		column += length
	}
	return out.String()
}

// tableText aligns a table. One that is too wide continues below, with its labels repeated.
func tableText(table analysis.Table) string {
	columns := make([][]string, len(table.Header))
	for c := range columns {
		columns[c] = columnText(table, c)
	}
	var parts []string
	width := func(column []string) int { return utf8.RuneCountInString(column[0]) + 2 }
	for rest := columns[table.Labels:]; len(rest) > 0; {
		shown, used := slices.Clone(columns[:table.Labels]), 0
		for _, column := range shown {
			used += width(column)
		}
		for len(rest) > 0 && (len(shown) == table.Labels || used+width(rest[0]) <= tableWidth) {
			shown, used, rest = append(shown, rest[0]), used+width(rest[0]), rest[1:]
		}
		lines := make([]string, 1+len(table.Rows))
		for i := range lines {
			for _, column := range shown {
				lines[i] += "  " + column[i]
			}
			lines[i] = strings.TrimRight(lines[i], " ")
		}
		parts = append(parts, strings.Join(lines, "\n"))
	}
	pieces := []string{paragraph(table.Title), strings.Join(parts, "\n\n"), paragraph(table.Note)}
	return strings.Join(slices.DeleteFunc(pieces, func(s string) bool { return s == "" }), "\n")
}

// columnText returns a column's heading and cells at one width, with numbers to the right.
func columnText(table analysis.Table, c int) []string {
	texts, numeric, width := []string{printable(table.Header[c])}, false, 0
	for _, row := range table.Rows {
		texts, numeric = append(texts, printable(row[c].Text)), numeric || row[c].IsNumber && c >= table.Labels
	}
	for _, text := range texts {
		width = max(width, utf8.RuneCountInString(text))
	}
	for i, text := range texts {
		if padding := strings.Repeat(" ", width-utf8.RuneCountInString(text)); numeric {
			texts[i] = padding + text
		} else {
			texts[i] = text + padding
		}
	}
	return texts
}
