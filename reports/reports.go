// Package reports turns stored results into statistics, tables, plots and charts. It needs
// nothing but the output folder.
package reports

import (
	"context"
	"io"
	"runtime"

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
	// Session, if set, hears of every stage. With that of a run, the report is sure to be of that run.
	Session *results.Session
}

// Write makes the report of the run in a folder: summary.csv, the plots and report.html.
func Write(ctx context.Context, dir string, options Options) error {
	session := options.Session
	if session == nil {
		session = &results.Session{PDF: options.PDF}
		defer session.Close()
	}
	m, err := session.ReadRun(ctx, dir)
	if err == nil {
		err = session.Check(ctx, dir, m, results.ReportPart)
	}
	if err != nil {
		return err
	}
	var run *analysis.Run
	err = session.Write(ctx, dir, results.ReportPart, nil, func(batch *results.Batch) error {
		err := batch.Create(results.SummaryFile, func(w io.Writer) (err error) {
			run, err = analysis.Analyze(ctx, m, dir, w, func(done, total int) { session.Tell("working out the statistics", done, total) })
			return err
		})
		if err == nil {
			err = addPlots(ctx, batch, run, session, options.PDF)
		}
		if err != nil {
			return err
		}
		session.Tell("writing the page", 0, 0)
		return batch.Create(results.PageFile, func(w io.Writer) error { return page.Write(w, run) })
	})
	if err == nil && options.Text != nil {
		_, err = io.WriteString(options.Text, terminalText(run))
	}
	return err
}

func addPlots(ctx context.Context, batch *results.Batch, run *analysis.Run, session *results.Session, pdf bool) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for n := range run.Figures {
		session.Tell("drawing the plots", n, len(run.Figures))
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return chart.Save(batch, chart.NewFigure(&run.Figures[n], run.Policies, 3), run.PlotFile(n), pdf)
		})
	}
	return group.Wait()
}

// GanttOptions say what a Gantt chart shows.
type GanttOptions struct {
	// From and To limit it to a stretch of time. A To of zero means the end of the run.
	From, To models.Time
	// SkipClosed shrinks each stretch in which all units are closed to a narrow mark.
	SkipClosed bool
	// Text, if set, receives the chart's title.
	Text io.Writer
	// PDF also writes gantt.pdf.
	PDF bool
	// Session, if set, is that of the trace.
	Session *results.Session
}

// WriteGantt draws a trace as gantt.png and gantt.svg in a folder.
func WriteGantt(dir string, trace *results.Trace, options GanttOptions) error {
	options.Session.Tell("drawing the chart", 0, 0)
	view := gantt.View{From: options.From, To: options.To}
	if options.SkipClosed {
		view.Closed = gantt.Skip
	}
	err := options.Session.Write(context.Background(), dir, results.ChartPart, nil, func(batch *results.Batch) error {
		return chart.Save(batch, gantt.New(trace, view), results.ChartFile, options.PDF)
	})
	if err == nil && options.Text != nil {
		_, err = io.WriteString(options.Text, paragraph(gantt.Title(trace))+"\n")
	}
	return err
}
