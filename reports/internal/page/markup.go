package page

import (
	"fmt"
	"html/template"
	"strconv"

	"github.com/shopsim/shopsim/reports/internal/analysis"
	"github.com/shopsim/shopsim/reports/internal/gantt"
	"github.com/shopsim/shopsim/reports/internal/words"
)

// A page has cells and boxes by the thousand, and a template is slow for each value that it writes. So
// these functions hand it an element's numbers as one value. They leave all text for it to escape.
var functions = template.FuncMap{"short": short, "rows": rows, "boxAttributes": boxAttributes, "labelAttributes": labelAttributes}

// short writes a length to a tenth of a point.
func short(x float64) string { return words.Decimal(x, 1) }

type row struct {
	Labels, Others []analysis.Cell
	// Values has what each cell sorts by, and a comma. A cell that is no number has only the comma.
	Values string
}

func rows(table analysis.Table) (rows []row) {
	for _, cells := range table.Rows {
		var values []byte
		for _, cell := range cells {
			if cell.IsNumber {
				values = strconv.AppendFloat(values, cell.Value, 'g', -1, 64)
			}
			values = append(values, ',')
		}
		rows = append(rows, row{cells[:table.Labels], cells[table.Labels:], string(values)})
	}
	return rows
}

func boxAttributes(b gantt.Box) template.HTMLAttr {
	fill := "url(#hatch)"
	if !b.Hatched {
		fill = fmt.Sprintf("#%02x", []byte{b.Fill.R, b.Fill.G, b.Fill.B, b.Fill.A})
	}
	const format = `x="%s" y="%s" width="%s" height="%s" fill="%s"`
	return template.HTMLAttr(fmt.Sprintf(format, short(b.X), short(b.Y), short(b.Width), short(b.Height), fill))
}

func labelAttributes(l gantt.Label) template.HTMLAttr {
	turn := ""
	if l.Upright {
		turn = " rotate(-90)"
	}
	const format = `transform="translate(%s %s)%s" font-size="%s" text-anchor="%s" textLength="%s"`
	return template.HTMLAttr(fmt.Sprintf(format, short(l.X), short(l.Y), turn, short(l.Size), l.Anchor, short(l.Length())))
}
