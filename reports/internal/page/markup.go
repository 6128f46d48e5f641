package page

import (
	"fmt"
	"html/template"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/analysis"
	"github.com/shopsim/shopsim/reports/internal/gantt"
)

// The elements that a page has by the thousand are written here, since a template takes several
// microseconds for each value. All text goes through escape.

// escape does what html/template does to text and to a quoted attribute.
var escape = strings.NewReplacer("\x00", "\uFFFD", `"`, "&#34;", "&", "&amp;", "'", "&#39;", "+", "&#43;", "<", "&lt;", ">", "&gt;").Replace

// short writes a length to a tenth of a point.
func short(x float64) string { return strings.TrimSuffix(strconv.FormatFloat(x, 'f', 1, 64), ".0") }

func write(to *strings.Builder, parts ...string) {
	for _, part := range parts {
		to.WriteString(part)
	}
}

func rows(table analysis.Table) template.HTML {
	out := &strings.Builder{}
	for _, row := range table.Rows {
		write(out, "<tr>")
		for i, cell := range row {
			write(out, "<td")
			if i < table.Labels {
				write(out, ` class="label"`)
			}
			if cell.IsNumber {
				write(out, ` data-value="`, escape(strconv.FormatFloat(cell.Value, 'g', -1, 64)), `"`)
			}
			if cell.IsShare {
				write(out, ` style="--share:`, strconv.FormatFloat(100*cell.Value, 'f', 0, 64), `%"`)
			}
			write(out, ">", escape(cell.Text), "</td>")
		}
		write(out, "</tr>\n")
	}
	return template.HTML(out.String())
}

// boxes writes rectangles, each followed by end.
func boxes(list []gantt.Box, end string) template.HTML {
	out := &strings.Builder{}
	for _, box := range list {
		fill := "url(#hatch)"
		if c := box.Fill; !box.Hatched {
			fill = fmt.Sprintf("#%02x", []byte{c.R, c.G, c.B, c.A})
		}
		write(out, `<rect x="`, short(box.X), `" y="`, short(box.Y), `" width="`, short(box.Width), `" height="`, short(box.Height), `" fill="`, fill, `"`)
		if box.Outlined {
			write(out, ` class="bar"`)
		}
		write(out, ">")
		if box.Tip != "" {
			write(out, "<title>", escape(box.Tip), "</title>")
		}
		write(out, "</rect>", end)
	}
	return template.HTML(out.String())
}

func labels(list []gantt.Label) template.HTML {
	out := &strings.Builder{}
	for _, label := range list {
		write(out, `<text transform="translate(`, short(label.X), " ", short(label.Y), ")")
		if label.Upright {
			write(out, " rotate(-90)")
		}
		write(out, `" font-size="`, short(label.Size), `" text-anchor="`, string(label.Anchor), `" textLength="`, short(label.Length()),
			`" lengthAdjust="spacingAndGlyphs">`, escape(label.Text), "</text>\n")
	}
	return template.HTML(out.String())
}
