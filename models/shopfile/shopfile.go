// Package shopfile reads shops from benchmark files and from planners' tables, and tells the formats apart by their content.
//
// Its parts are under internal: benchmark reads the researchers' text formats; grid turns CSV and
// xlsx into cells, and cell reads their values; schema recognizes tables; orderbook joins them into shops.
package shopfile

import (
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
	"github.com/shopsim/shopsim/models/shopfile/internal/orderbook"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// NoWeight is the weight of a job whose file gives none.
const NoWeight = -1

// File is a file's content. Its path names its instances and its errors.
type File struct {
	Path string
	Data []byte
}

// Options say how to read tables. Errors name them by their keys in a scenario's [shop] table.
type Options struct {
	// Columns gives, by role, the headers that are not among the usual ones. An empty list
	// leaves the role out.
	Columns map[string][]string
	// Tables says what some files or sheets are. Later entries win.
	Tables []Table
	// Start is the date of time zero, if HasStart. Unit is zero if it is not known.
	Start    time.Time
	HasStart bool
	Unit     time.Duration
	// DueTime is the time of day of a due date that has none.
	DueTime time.Duration

	// These settle what a file leaves open. They may be empty.
	Decimal      string // "." or ","
	DateOrder    string // "dmy" or "mdy"
	SerialDates  string // "true" or "false": whether numbers such as 45327 are spreadsheet dates
	Encoding     string // of a file that is not Unicode, such as "windows-1250"
	RepeatedRows string // "steps", "alternatives" or "jobs": what the rows of one job are
	MachineLists string // "true" or "false": whether a cell such as "A, B" names several machines

	// SkipUnmatched leaves out rows whose keys match nothing, and SkipHidden those that a workbook hides.
	SkipUnmatched, SkipHidden bool
	// Waits names the machines whose steps are waits. WaitWithoutMachine makes one of a step that has no machine.
	Waits              []string
	WaitWithoutMachine bool
	// Statuses gives further words for "open", "running", "done" and "cancelled".
	Statuses map[string][]string
}

// Table says by hand what a file, or some sheets of it, hold. All but the Path may be empty.
type Table struct {
	// Path is that of a [File]. Sheets is a pattern for the names of its sheets.
	Path, Sheets string
	// Kind is one of [Kinds].
	Kind string
	// Columns replace those of the options, role by role.
	Columns map[string][]string
	// Machines stand for a column of machines that the table lacks.
	Machines []string
	// Transposed says that a matrix has its rows and columns the other way round.
	Transposed bool
}

// Instance is a shop with the file that it came from. Where that says nothing, its jobs have
// [models.NoDue] and [NoWeight].
type Instance struct {
	Shop *models.Shop
	Path string
	// Numbered says that the file has no names, so that jobs and machines are known by their numbers.
	Numbered bool
	// Unit is that of its times, from the options or the file, or zero.
	Unit time.Duration
	// FirstDate is the earliest date in its releases, logs and shifts, or zero.
	FirstDate time.Time
}

// Reading is what some files hold, and how they were understood.
type Reading struct {
	Instances []Instance
	// Columns says, for each table, which column was taken for what.
	Columns []string
	// Notes tell of what was assumed or passed over. A user should see them.
	Notes []string
}

// Roles returns the keys that [Options.Columns] takes.
func Roles() (keys []string) {
	for role := range schema.RoleCount {
		keys = append(keys, role.String())
	}
	return keys
}

// Kinds returns the values that [Table.Kind] takes.
func Kinds() []string {
	return []string{schema.AsOperations, schema.AsRoutings, schema.AsOrders, schema.AsOptions, schema.AsMachines,
		schema.AsShifts, schema.AsSetups, schema.AsMachineOrder, schema.AsIgnored}
}

// States returns the keys that [Options.Statuses] takes.
func States() []string { return orderbook.StateKeys() }

// Decode returns a text file's content as UTF-8 with \n line ends and composed accents. It reads
// UTF-8, UTF-16 and UTF-32. Anything else is taken for Windows-1252, which guessed reports.
func Decode(data []byte) (text string, guessed bool, err error) { return grid.Decode(data, "") }

// ParseDate reads a date with an optional time of day. order is "dmy", "mdy" or "".
func ParseDate(text, order string) (time.Time, error) { return cell.ParseDate(text, order) }

// ParseDuration reads a duration such as 1:30 (hours and minutes) or 90 min, in seconds.
func ParseDuration(text string) (seconds float64, ok bool) { return cell.ParseDuration(text) }

// ParseUnit returns the length of a time unit such as "hour", "minutes" or "h", or zero.
func ParseUnit(name string) time.Duration { return cell.ParseUnit(name) }

// ParseDays reads days of the week in English, such as "mon-fri", "Sat, Sun" or "fri-mon". The
// result is by [time.Weekday].
func ParseDays(text string) (days [7]bool, err error) { return cell.ParseDays(text) }

// ParseTimeOfDay reads a time such as "6:00", "22:00:30" or "10 pm", from midnight to "24:00".
func ParseTimeOfDay(text string) (time.Duration, bool) { return cell.ParseTimeOfDay(text) }
