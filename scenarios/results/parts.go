package results

import (
	"slices"
	"strings"
)

// Part is a set of an output folder's files that are written together.
type Part uint8

// The parts of a folder.
const (
	// RunPart is the manifest, the tables and the examples. A new one outdates all the others but the script and the plan.
	RunPart Part = iota
	// ReportPart is the summary, the plots and the page.
	ReportPart
	// TracePart is the tables of a trace. A new one outdates the chart.
	TracePart
	// ChartPart is the Gantt chart of a trace.
	ChartPart
	// ScriptPart is the job script for Slurm.
	ScriptPart
	// PlanPart is a plan to hand out. No other part outdates it.
	PlanPart
)

// Files beside the tables of a run, by their paths in the folder. Pictures lack their extension.
const (
	SummaryFile = "summary.csv"
	PageFile    = "report.html"
	ChartFile   = "gantt"
	ScriptFile  = "slurm/job.sh"

	ScheduleFile     = "schedule.csv"
	PlanWorkbookFile = "plan.xlsx"
	PlanPageFile     = "plan.html"
	// PreviousScheduleFile is a copy of the ScheduleFile that a plan has both kept to and replaced.
	PreviousScheduleFile = "previous-schedule.csv"

	plotsFolder    = "plots"
	operationsFile = "operations.csv"
	outagesFile    = "outages.csv"
)

var runFiles = []string{ResultsFile, TimingsFile, PlansFile, JobsFile, MachinesFile, examplesFile, manifestFile}

var planFiles = []string{ScheduleFile, PlanWorkbookFile, PlanPageFile}

func partOf(name string) Part {
	switch {
	case slices.Contains(runFiles, name) || slices.Contains(whatIfFiles, name):
		return RunPart
	case name == operationsFile || name == outagesFile:
		return TracePart
	case strings.HasPrefix(name, ChartFile+"."):
		return ChartPart
	case name == ScriptFile:
		return ScriptPart
	case slices.Contains(planFiles, name) || name == PreviousScheduleFile:
		return PlanPart
	}
	return ReportPart
}

// outdates reports whether files of another part, or of an earlier writing of this one, must go.
func (p Part) outdates(other Part) bool {
	return p == other || p == RunPart && other != ScriptPart && other != PlanPart || p == TracePart && other == ChartPart
}

// files returns the paths that writing a part of a run will take.
func (p Part) files(m *Manifest, pdf bool) (names []string) {
	var pictures []string
	switch p {
	case RunPart:
		if m.HasWhatIfs() {
			return slices.Concat(runFiles, whatIfFiles)
		}
		return runFiles
	case TracePart:
		return []string{operationsFile, outagesFile}
	case ScriptPart:
		return []string{ScriptFile}
	case PlanPart:
		return planFiles
	case ChartPart:
		pictures = []string{ChartFile}
	case ReportPart:
		names = []string{SummaryFile, PageFile}
		for n := range m.AllPlots() {
			pictures = append(pictures, m.PlotFile(n))
		}
	}
	for _, picture := range pictures {
		if names = append(names, picture+".png", picture+".svg"); pdf {
			names = append(names, picture+".pdf")
		}
	}
	return names
}
