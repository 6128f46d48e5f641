// Package reports turns stored results into statistics, tables, plots and charts. It needs
// nothing but the output folder.
package reports

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports/internal/analysis"
	"github.com/shopsim/shopsim/reports/internal/chart"
	"github.com/shopsim/shopsim/reports/internal/gantt"
	"github.com/shopsim/shopsim/reports/internal/page"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Options say how to report. The zero value writes the files and prints nothing.
type Options struct {
	// Text, if set, receives the verdict and the tables.
	Text io.Writer
	// PDF also writes each plot as PDF.
	PDF bool
}

// Write makes the report of the run in a folder: summary.csv, the plots and report.html.
func Write(ctx context.Context, dir string, options Options) error {
	m, err := results.ReadManifest(dir)
	if err != nil {
		return err
	}
	var run *analysis.Run
	err = results.WriteFile(filepath.Join(dir, "summary.csv"), func(w io.Writer) (err error) {
		run, err = analysis.Analyze(ctx, m, dir, w, func(int, int) {})
		return err
	})
	if err != nil {
		return err
	}
	if err := writePlots(ctx, run, filepath.Join(dir, "plots"), options.PDF); err != nil {
		return err
	}
	if err := results.WriteFile(filepath.Join(dir, "report.html"), func(w io.Writer) error { return page.Write(w, run) }); err != nil {
		return err
	}
	if options.Text != nil {
		_, err = io.WriteString(options.Text, terminalText(run))
	}
	return err
}

func writePlots(ctx context.Context, run *analysis.Run, dir string, pdf bool) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	current := map[string]bool{}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for n := range run.Figures {
		figure := &run.Figures[n]
		current[figure.FileName(n)] = true
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return chart.Save(chart.NewFigure(figure, run.Policies, 3), filepath.Join(dir, figure.FileName(n)), pdf)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return removeStalePlots(dir, current)
}

// plotRecord lists the plots of the last report, so that the next removes those and no others.
const plotRecord = ".drawn"

var plotName = regexp.MustCompile(`^[a-z0-9_-]+$`)

func removeStalePlots(dir string, current map[string]bool) error {
	earlier, _ := os.ReadFile(filepath.Join(dir, plotRecord)) // there is none at first
	for name := range strings.FieldsSeq(string(earlier)) {
		for _, extension := range []string{".png", ".svg", ".pdf"} {
			if current[name] || !plotName.MatchString(name) {
				continue
			}
			if err := os.Remove(filepath.Join(dir, name+extension)); err != nil && !errors.Is(err, os.ErrNotExist) {
				return err
			}
		}
	}
	return results.WriteFile(filepath.Join(dir, plotRecord), func(w io.Writer) error {
		_, err := io.WriteString(w, strings.Join(slices.Sorted(maps.Keys(current)), "\n"))
		return err
	})
}

// GanttOptions say what a Gantt chart shows.
type GanttOptions struct {
	// From and To limit it to a stretch of time. A To of zero means the end of the run.
	From, To models.Time
	// Text, if set, receives the chart's title.
	Text io.Writer
	// PDF also writes gantt.pdf.
	PDF bool
}

// WriteGantt draws a trace as gantt.png and gantt.svg in a folder.
func WriteGantt(dir string, trace *results.Trace, options GanttOptions) error {
	err := chart.Save(gantt.New(trace, options.From, options.To), filepath.Join(dir, "gantt"), options.PDF)
	if err == nil && options.Text != nil {
		_, err = io.WriteString(options.Text, paragraph(gantt.Title(trace))+"\n")
	}
	return err
}
