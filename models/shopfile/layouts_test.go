package shopfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
)

// book is a case of reading. Its text has a slash between two spaces for each line end. It may hold
// several files, each after a name in the form "name.csv: ", with " // " between them.
type book struct {
	text string
	// want is the outline of the shop or, after "error: ", part of the error. note is part of a note.
	want, note string
	options    Options
}

func (b book) files() (files []File) {
	for text := range strings.SplitSeq(b.text, " // ") {
		name, content, named := strings.Cut(text, ".csv: ")
		if !named {
			name, content = "book", text
		}
		files = append(files, File{name + ".csv", []byte(strings.ReplaceAll(content, " / ", "\n"))})
	}
	return files
}

// outlineMachines adds the units and the setups between the first two families.
func outlineMachines(shop *models.Shop) (text string) {
	for m, machine := range shop.Machines {
		if machine.Units > 1 {
			text += fmt.Sprintf("; %d x %s", machine.Units, machine.Name)
		}
		if shop.Setups != nil {
			text += fmt.Sprintf("; %s changes in %v, back in %v", machine.Name, shop.Setups.Time(m, 1, 2), shop.Setups.Time(m, 2, 1))
		}
	}
	shifts, _ := shop.Hours.Shifts()
	for _, s := range shifts {
		owner, when := "all", ""
		if s.Machine != models.AllMachines {
			owner = shop.Machines[s.Machine].Name
		}
		for day, works := range s.Days {
			if works {
				when += time.Weekday(day).String()[:2]
			}
		}
		if !s.Repeats() {
			when = s.Date.Format(time.DateOnly)
		}
		if s.Unit != models.AllUnits {
			owner += fmt.Sprint(" unit ", s.Unit+1)
		}
		text += fmt.Sprintf("; %s %s %v-%v", owner, when, s.From.Hours(), s.To.Hours())
	}
	return text
}

func (b book) check(t *testing.T, files []File) {
	t.Helper()
	reading, err := Read(files, b.options)
	if want, isError := strings.CutPrefix(b.want, "error: "); isError || err != nil {
		if !isError || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %s", err, b.want)
		}
		return
	}
	var shops []string
	for _, instance := range reading.Instances {
		shops = append(shops, outline(instance.Shop)+outlineMachines(instance.Shop))
	}
	if slices.Sort(shops); strings.Join(shops, " // ") != b.want {
		t.Errorf("got  %s\nwant %s", strings.Join(shops, " // "), b.want)
	}
	if notes := strings.Join(reading.Notes, "\n"); !strings.Contains(notes, b.note) {
		t.Errorf("no note says %q: %s", b.note, notes)
	}
}

// checkBooks reads each case with its files in both orders.
func checkBooks(t *testing.T, books map[string]book) {
	t.Helper()
	for name, b := range books {
		t.Run(name, func(t *testing.T) {
			files := b.files()
			b.check(t, files)
			if slices.Reverse(files); len(files) > 1 && !t.Failed() {
				b.check(t, files)
			}
		})
	}
}

func naming(pairs ...string) (o Options) {
	o.Columns = map[string][]string{}
	for pair := range slices.Chunk(pairs, 2) {
		o.Columns[pair[0]] = slices.DeleteFunc(strings.Split(pair[1], ","), func(header string) bool { return header == "" })
	}
	return o
}

const twoJobs = "A: Cut 3, Weld 5; B: Weld 2, Cut 4"

var layouts = map[string]book{
	"machines under the header of times": {text: "job,time,,due / job,Cut,Weld,due / A,3,5,9", want: "error: seems to go on in another row"},
	"machines above the header":          {text: ",Cut,,Weld, / job,setup,run,setup,run / A,1,3,1,5", want: "error: seems to go on in another row"},
	"a log with a step under way":        {text: "job,machine,start,end / A,Cut,1,4 / A,Weld,4,", want: "error: fill in its expected end"},
	"hours beside minutes":               {text: "job,machine,hours,minutes / A,Cut,1,30", want: "error: shop.columns.fixed_time if they add up"},
	"an alternative's time":              {text: "job,machine,time,Alt time / A,Cut,2,1", want: "A: Cut 2", note: "a row with the same step gives one a time of its own"},
	"a comment sign before the header":   {text: "# job,machine,time / A,Cut,3 / A,Weld,5 / # the rush order / B,Weld,2 / B,Cut,4", want: twoJobs},
	"spaces":                             {text: "# job  machine time / A    Cut     3 / A Weld 5 / B Weld 2 / B Cut 4", want: twoJobs},
	"a row of units":                     {text: "job,machine,time,due / ,,[min],h / A,Cut,90,2", want: "A due=2: Cut 1.5", note: "row 2 is taken for the units", options: Options{Unit: time.Hour}},
	"a row of units per piece":           {text: "job,machine,time,qty / -,-,min/pc,pcs / A,Cut,2,10", want: "A: Cut 20"},
	"a list beside the table":            {text: "job,machine,time,,key,meaning / A,Cut,3,,a,b / ,,,,c,d / A,Weld,5 / B,Weld,2 / B,Cut,4 / ,,,,e,f", want: twoJobs, note: "only in ignored columns"},
	"machines beside the table":          {text: "job,machine,time,,machine,units / A,Cut,3,,Weld,2 / A,Weld,5,,Cut,1 / B,Weld,2 / B,Cut,4", want: twoJobs + "; 2 x Weld"},
	"an empty column within the table":   {text: "job,machine,time,,due / A,Cut,3,,9", want: "A due=9: Cut 3"},
	"tables below one another":           {text: "Orders / job,due / A,7 / B,9 /  / Steps / job,machine,time / A,Cut,3 / B,Cut,4", want: "A due=7: Cut 3; B due=9: Cut 4"},
	"dashes under the header":            {text: "job,Cut,Weld / ,-,--- / A,3,5", want: "A: Cut 3, Weld 5"},
	"subtotals":                          {text: "job,machine,time / A,Cut,3 / A,Weld,5 / A Total,,8 / B,Weld,2 / B,Cut,4 / Subtotal,,6 / Total,,14", want: twoJobs},
	"a row that heads each job":          {text: "job,due,step,machine,time / A,7 / ,,1,Cut,3 / ,,2,Weld,5", want: "A due=7: Cut 3, Weld 5"},
	"longer headers":                     {text: "JobID,Job Due Date,Assigned Machine,Std Time / A,7,Cut,3", want: "A due=7: Cut 3", options: Options{Unit: time.Minute}},
	"several shops in one table":         {text: "instance,job,machine,time / x,A,Cut,3 / y,A,Cut,4", want: "A: Cut 3 // A: Cut 4"},

	"a column for each machine":     {text: "job,Cut,Weld,Paint,Priority,Total,due / A,3,5,,1,8,9 / B,0,2,4,2,6,7", want: "A due=9: Cut 3, Weld 5; B due=7: Weld 2, Paint 4", note: "taken for machines"},
	"machines with units of time":   {text: ",Cut (min),Weld (h) / A,30,2", want: "A: Cut 0.5, Weld 2"},
	"machines named like units":     {text: "job,C,D,H / A,1,2,3", want: "A: C 1, D 2, H 3", options: Options{Unit: time.Minute}},
	"machines in parallel":          {text: "job,Cut,Weld / A,3,5", want: "A: Cut 3|Weld 5", options: Options{RepeatedRows: "alternatives"}},
	"machines for each step":        {text: "job,op,Cut,Weld / A,1,3,5 / A,2,-,4", want: "A: Cut 3|Weld 5, Weld 4"},
	"machines that are unable":      {text: "job,op,Cut,Weld / A,1,3,5 / ,2,X,4 / B,1,inf,1", want: "A: Cut 3|Weld 5, Weld 4; B: Weld 1"},
	"machines with a route":         {text: "job,route,Cut,Weld / A,Cut > Weld,3,5 / B,Weld > Cut,4,2", want: twoJobs},
	"machines that the user lists":  {text: "job,Cut,Lot value,Weld,Margin2 / A,3,70,5,9", want: "A: Cut 3, Weld 5", options: naming("time", "Cut,Weld")},
	"a column for each job":         {text: "machine,J1,J2 / Cut,3,4 / Weld,5,2", want: "J1: Cut 3, Weld 5; J2: Cut 4, Weld 2"},
	"numbered jobs and machines":    {text: "job,1,2 / 1,30,50 / 2,40,20", want: "1: 1 30, 2 50; 2: 1 40, 2 20"},
	"pairs of columns":              {text: "job,Machine 1,Time 1,Machine 2,Time 2,Machine 3,Time 3 / A,Cut,3,Weld,5,, / B,Weld,2,Cut,4", want: twoJobs},
	"pairs of columns by operation": {text: "job,Op1 Machine,Op1 Time,Op2 Machine,Op2 Time / A,Cut,3,Weld,5 / B,Weld,2,Cut,4", want: twoJobs},
	"pairs in cells":                {text: `job,Op 1,Op 2 / A,Cut (3),Weld (5) / B,"(Weld, 2)",Cut: 4`, want: twoJobs},
	"lists with dashes":             {text: "job,Machine Sequence,Processing Times / A,Cut-Weld,3-5 / B,Weld - Cut,2-4", want: twoJobs},
	"lists in cells":                {text: `job,machines,times / A,"Cut, Weld","3, 5" / B,Weld;Cut,2;4`, want: twoJobs},

	"two matrices":               {text: "a.csv: ,O1,O2 / A,3,5 / B,2,4 // b.csv: ,O1,O2 / A,Cut,Weld / B,Weld,Cut // c.csv: ,Priority,Due / A,1,7 / B,2,8", want: "A due=7: Cut 3, Weld 5; B due=8: Weld 2, Cut 4"},
	"two matrices of numbers":    {text: "a.csv: job,1,2 / A,3,5 / B,2,4 // b.csv: job,1,2 / A,1,2 / B,2,1", want: "A: 1 3, 2 5; B: 2 2, 1 4"},
	"two matrices, no labels":    {text: "times.csv: 3,5 / 2,4 // machines.csv: 0,1 / 1,0", want: "1: 0 3, 1 5; 2: 1 2, 0 4"},
	"times by machine, an order": {text: "a.csv: job,Cut,Weld / A,3,5 / B,4,2 // b.csv: job,Step 1,Step 2 / A,Cut,Weld / B,Weld,Cut", want: twoJobs},
	"matrices side by side":      {text: "job,O1,O2,,O1,O2 / A,3,5,,Cut,Weld / B,2,4,,Weld,Cut", want: twoJobs},
	"matrices below one another": {text: "Times / job,O1,O2 / A,3,5 / B,2,4 /  / Machines / job,O1,O2 / A,Cut,Weld / B,Weld,Cut", want: twoJobs},
	"two matrices of times":      {text: "a.csv: job,Cut,Weld / A,3,5 // b.csv: job,Cut,Weld / A,4,6", want: "A: Cut 3, Weld 5 // A: Cut 4, Weld 6"},

	"a log":                            {text: "job,machine,start,end / A,Weld,2024-02-05 12:00,2024-02-05 12:20 / A,Cut,2024-02-04 23:00,2024-02-05 01:00", want: "A: Cut 2, Weld 0.333333", note: "count in hours"},
	"a log of times of day":            {text: "job,machine,date,start,end / A,Cut,2024-02-06,08:00,08:45 / A,Weld,2024-02-05,23:30,00:30", want: "A: Weld 60, Cut 45", options: Options{Unit: time.Minute}},
	"a log with dates and times apart": {text: "job,machine,Start Date,Start Time,End Date,End Time / A,Cut,2024-02-05,22:00,2024-02-06,01:00", want: "A: Cut 3"},
	"a log of numbers":                 {text: "job,machine,start,finish / A,Cut,4,7", want: "A: Cut 3"},
	"a log that runs backwards":        {text: "job,machine,start,end / A,Cut,4,3", want: `error: row 2, column "end": "3" is before the start`},
	"a time beside a log":              {text: "job,machine,time,start,end / A,Cut,2,4,7", want: "A: Cut 2"},
}

func TestLayouts(t *testing.T) { checkBooks(t, layouts) }

var routes = map[string]book{
	"the same step":              {text: "job,step,machine,time / A,1,Cut,3 / A,2,Weld,5 / A,1,Laser,2", want: "A: Cut 3|Laser 2, Weld 5"},
	"the same step, in series":   {text: "job,step,machine,time / A,1,Cut,3 / A,1,Laser,2", want: "A: Cut 3, Laser 2", options: Options{RepeatedRows: "steps"}},
	"the same name":              {text: "job,operation,machine,time / A,cut,Cut,3 / A,cut,Laser,2 / A,join,Weld,5 / A,cut,Cut,1", want: "A: Cut 3|Laser 2, Weld 5, Cut 1"},
	"steps with two numbers":     {text: "job,op,machine,time / A,O1.1,Cut,1 / A,O1.10,Pack,3 / A,O1.2,Weld,2", want: "A: Cut 1, Weld 2, Pack 3"},
	"a step on its first row":    {text: "job,op,machine,time / A,1,Cut,1 / ,,Laser,3 / ,2,Weld,2", want: "A: Cut 1|Laser 3, Weld 2", options: Options{RepeatedRows: "alternatives"}},
	"a machine called Total":     {text: "machine,job,time / Total,A,3 / Cut,A,1", want: "A: Total 3, Cut 1"},
	"the same name, other steps": {text: "job,step,task name,machine,time / A,1,cut,Cut,3 / A,2,cut,Laser,2", want: "A: Cut 3, Laser 2"},
	"names that end in numbers":  {text: "job,operation,machine,time / A,Weld 2,Weld,3 / A,Cut 1,Cut,2", want: "A: Weld 3, Cut 2"},
	"a slip in a step number":    {text: "job,step,machine,time / A,10,Cut,3 / A,2O,Cut,3 / A,30,Cut,3", want: `error: "2O" is not a step number`},
	"tasks with one number":      {text: "job,task,sequence,machine,time / A,1,1,[1 2],3 / A,2,1,[3],4", want: "A: 1 3|2 3, 3 4", note: "are different operations"},
	"rows without steps":         {text: "job,machine,time / A,Cut,3 / A,Laser,2", want: "A: Cut 3, Laser 2", note: `shop.repeated_rows = "alternatives"`},
	"rows as alternatives":       {text: "job,machine,time / A,Cut,3 / A,Laser,2", want: "A: Cut 3|Laser 2", options: Options{RepeatedRows: "alternatives"}},
	"equal rows":                 {text: "part,machine,time / nut,Cut,3 / nut,Cut,3", want: "nut: Cut 3, Cut 3", note: "equal rows are chained"},
	"rows as jobs":               {text: "part,machine,time / nut,Cut,3 / nut,Cut,3", want: "nut: Cut 3; nut #2: Cut 3", options: Options{RepeatedRows: "jobs"}},
	"an order of two products":   {text: "order,part,step,machine,time / 7,nut,1,Cut,3 / 7,bolt,1,Weld,2", want: "7/nut: Cut 3; 7/bolt: Weld 2", note: "a job of its own"},

	"a list of known machines":   {text: `job,machine,time / A,"Cut, Laser",3 / B,Cut,1 / C,Laser/Cut,2 / D,Laser,1`, want: "A: Cut 3|Laser 3; B: Cut 1; C: Laser 2|Cut 2; D: Laser 1"},
	"a name with a comma":        {text: `job,machine,time / A,"Saw, large",3`, want: "A: Saw, large 3", note: "shop.machine_lists = true"},
	"lists by the user's word":   {text: `job,machine,time / A,"Cut, Laser",3`, want: "A: Cut 3|Laser 3", options: Options{MachineLists: "true"}},
	"lists by the header":        {text: `job,Eligible Machines,time / A,"Cut, Laser",3 / B,4 5,1`, want: "A: Cut 3|Laser 3; B: 4 1|5 1"},
	"a list from Python":         {text: `job,machine,time / A,"['Big saw', 'Laser']",3`, want: "A: Big saw 3|Laser 3"},
	"a name of two known names":  {text: "job,machine,time / A,Saw Mill,3 / B,Saw,1 / C,Mill,1", want: "A: Saw Mill 3; B: Saw 1; C: Mill 1"},
	"a column of other machines": {text: "job,machine,Alt,time / A,Cut,Laser,3 / B,Cut,,1", want: "A: Cut 3|Laser 3; B: Cut 1", options: naming("alternatives", "Alt")},

	"a quantity that is not named": {text: "job,machine,time,qty / A,Cut,3,10", want: "A: Cut 3", note: `shop.columns.quantity = "qty" multiplies`},
	"a quantity that is named":     {text: "job,machine,time,qty / A,Cut,3,10", want: "A: Cut 30", options: naming("quantity", "qty")},
	"quantities that fall":         {text: "job,machine,time per piece,qty / A,Cut,3,10 / A,Weld,1,8", want: "A: Cut 30, Weld 8"},
	"times per hundred":            {text: "job,machine,Hours per 100 pcs,qty / A,Cut,3,50", want: "A: Cut 1.5"},
	"a base quantity":              {text: "job,machine,setup,time per piece,base qty,qty / A,Cut,1,3,10,50", want: "A: Cut 16"},
	"pieces an hour":               {text: "job,machine,pcs/h,qty / A,Cut,90,30", want: "A: Cut 20", options: Options{Unit: time.Minute}},
	"seconds are rounded once":     {text: "job,machine,Cycle time (s),qty / A,Cut,1,3600", want: "A: Cut 1", options: Options{Unit: time.Hour}},
	"a column of units":            {text: "job,machine,setup,time,UoM / A,Cut,30,60,MIN / A,Weld,1,2,H", want: "A: Cut 90, Weld 180", note: `"UoM" gives the unit of "time"`},
	"a unit for each time":         {text: "job,machine,setup,unit,time,units / A,Cut,30,min,2,h", want: "A: Cut 2.5"},
	"limits of stock":              {text: "job,machine,time,min,max / A,Cut,2,100,500 / B,Cut,3,10,50", want: "A: Cut 2; B: Cut 3"},
	"a range":                      {text: "job,machine,min,mode,max / A,Cut,1,2,6 / B,Cut,,3,", want: "A: Cut 2 (1-6); B: Cut 3"},
	"min as a unit":                {text: "job,machine,min / A,Cut,90", want: "A: Cut 1.5", options: Options{Unit: time.Hour}},
	"a range the wrong way round":  {text: "job,machine,time,min,max / A,Cut,2,3,6", want: `error: column "min": is above`},

	"move times":             {text: "job,machine,time,Move Time / A,Cut,3,1.5 / A,Weld,5,0", want: "A: Cut 3, wait 1.5, Weld 5"},
	"a row that only waits":  {text: "job,machine,time,wait / A,Cut,3, / A,,,8", want: "A: Cut 3, wait 8"},
	"a step with no machine": {text: "job,machine,time / A,Cut,3 / A,,8", want: `error: row 3, column "machine": is blank; if the step needs no machine`},
	"no machine as a wait":   {text: "job,machine,time / A,Cut,3 / A,,8", want: "A: Cut 3, wait 8", options: Options{WaitWithoutMachine: true}},
	"a machine as a wait":    {text: "job,machine,time / A,Cut,3 / A,Outside,8", want: "A: Cut 3, wait 8", options: Options{Waits: []string{"Outside"}}},
	"a wait that is unknown": {text: "job,machine,time / A,Cut,3", want: `error: shop.waits names "Oven"`, options: Options{Waits: []string{"Oven"}}},

	"statuses": {text: "job,machine,time,status,worked / A,Cut,3,Complete / A,Weld,5,started,2 / A,Paint,1,CANCELED / A,Pack,1,open / B,Cut,4,done",
		want: "A done=1 worked=2: Weld 5, Pack 1", note: `left out as done or cancelled: 1 job ("B")`},
	"a running alternative":      {text: "job,step,machine,time,status / A,1,Cut,3, / A,1,Laser,2,running", want: "A worked=0: Laser 2", note: "just begun"},
	"a status of the whole job":  {text: "job,machine,time,status / A,Cut,3,WIP / A,Weld,5,WIP", want: "A: Cut 3, Weld 5", note: "which step runs where"},
	"a status that is not known": {text: "job,machine,time,status / A,Cut,3,90 / A,Weld,5,10", want: "A: Cut 3, Weld 5", note: `count as open ("90", "10")`},
	"the user's statuses":        {text: "job,machine,time,status / A,Cut,3,90 / A,Weld,5,10", want: "A done=1: Weld 5", options: Options{Statuses: map[string][]string{"done": {"90"}}}},
	"ticks":                      {text: "job,machine,time,move time,Done / A,Cut,3,1,x / A,Weld,5,,", want: "A done=2: Weld 5"},
	"done after open":            {text: "job,machine,time,status / A,Cut,3,open / A,Weld,5,done", want: "error: is done, and comes after the one in row 2"},
	"all done":                   {text: "job,machine,time,status / A,Cut,3,done", want: "error: every job is done"},

	"predecessors":           {text: "job,task,machine,time,predecessor / A,T9,Weld,5,T7 / A,T7,Cut,3,- / B,T1,Cut,4,T9", want: "A: Cut 3, Weld 5; B after=A: Cut 4"},
	"jobs as predecessors":   {text: `job,step,machine,time,after / 1,1,Cut,3, / 2,1,Cut,4,0 / 3,1,Weld,5,"1,2"`, want: "1: Cut 3; 2: Cut 4; 3 after=1 after=2: Weld 5"},
	"steps as predecessors":  {text: "job,step,machine,time,after / 1,1,Cut,3,2 / 1,2,Weld,5, / 2,1,Cut,4,", want: "1: Weld 5, Cut 3; 2: Cut 4"},
	"successors":             {text: "job,machine,time,successor / A,Cut,3,B / B,Weld,5,", want: "A: Cut 3; B after=A: Weld 5"},
	"branches within a job":  {text: "job,task,machine,time,after / A,x,Cut,1, / A,y,Cut,2, / A,z,Weld,5,x y", want: "A: Cut 1, Cut 2, Weld 5", note: "one at a time"},
	"a step waits for a job": {text: "job,step,machine,time,after / A,1,Cut,3, / B,1,Cut,4, / B,2,Weld,1,A", want: "A: Cut 3; B after=A: Cut 4, Weld 1", note: "its whole job waits"},
	"a predecessor is done":  {text: "job,machine,time,after,status / A,Cut,3,,done / B,Weld,5,A,", want: "B: Weld 5", note: "hold nothing up"},
	"an unknown predecessor": {text: "job,machine,time,after / A,Cut,3,Z", want: `error: has 1 name ("Z") in "after" of no job or step`},
	"a cycle of steps":       {text: "job,task,machine,time,after / A,x,Cut,1,y / A,y,Cut,2,x", want: "error: among its own predecessors"},

	"an ignored column that tells":  {text: "job,machine,time,Scrap %,Operator / A,Cut,3,2,Ann", want: "A: Cut 3", note: `"Operator" suggests operators`},
	"a named column with no use":    {text: "job,machine,time,From / A,Cut,3,2", want: `error: shop.columns.start names "From", which would not be used`, options: naming("start", "From")},
	"a named column that is absent": {text: "job,machine,time / A,Cut,3", want: `error: shop.columns.due is "Termin"`, options: naming("due", "Termin")},
	"an exported error":             {text: "job,machine,time / A,#N/A,3", want: "error: cell B2 holds the error #N/A"},
	"no machines at all":            {text: "job,time / A,3", want: "error: [[shop.tables]]\n  file = \"book.csv\"\n  machine = "},
	"a refusal teaches":             {text: "job,Note,Line,time / A,x,L1,3 / B,y,L2,4 / C,z,L1,5", want: "error: [shop.columns]\n  machine = \"Line\"   # a guess; or \"Note\""},
}

func TestRoutes(t *testing.T) { checkBooks(t, routes) }

const (
	steps      = "steps.csv: job,step,machine,time / A,1,Cut,3 / A,2,Weld,5 / B,1,Weld,2 / B,2,Cut,4"
	nutsAndSo  = "routings.csv: product,step,machine,time / nut,1,Cut,3 / nut,2,Weld,1 / bolt,1,Weld,2"
	twoColours = "steps.csv: job,machine,time,family / A,Oven,3,red / B,Oven,4,blue"
	colours    = "A: Oven 3 red; B: Oven 4 blue"
)

var joins = map[string]book{
	"progress with machines": {text: nutsAndSo + " // o.csv: order,product / A,nut / B,bolt // p.csv: order,step,status,machine / A,1,done,Cut", want: "A done=1: Weld 1; B: Weld 2"},
	"some of a product's steps": {text: nutsAndSo + " // p.csv: job,product,step,machine / A,nut,1,Cut / A,nut,2,Weld / B,nut,1,Cut",
		want: "A: Cut 3, Weld 1; B: Cut 3", note: `does not list for 1 job ("B")`},
	"positions under machines' names":             {text: "times.csv: job,Cut,Weld / A,3,5 / B,4,2 // sequence.csv: job,Weld,Cut / A,2,1 / B,1,2", want: twoJobs, note: "when a job visits"},
	"matrices with their columns in other orders": {text: "times.csv: job,O1,O2 / A,3,5 / B,2,4 // machines.csv: job,O2,O1 / A,Weld,Cut / B,Cut,Weld", want: twoJobs},
	"a total time in a routing": {text: "o.csv: order,item,qty / W,nut,10 // r.csv: item,machine,Total / nut,Cut,2", options: naming("time", "Total"),
		want: "W: Cut 2", note: "time for the whole job"},
	"a total time for each piece": {text: "o.csv: order,item,qty / W,nut,10 // r.csv: item,machine,Total per unit / nut,Cut,2", options: naming("time", "Total per unit"),
		want: "W: Cut 20"},
	"jobs and operations":        {text: steps + " // jobs.csv: job,due,weight / B,8,2 / A,9,1", want: "A due=9 weight=1: Cut 3, Weld 5; B due=8 weight=2: Weld 2, Cut 4"},
	"names as Excel left them":   {text: "a.csv: job,machine,time / 007,Cut,3 // b.csv: job,due / 7.0,9", want: "007 due=9: Cut 3"},
	"a job without operations":   {text: steps + " // jobs.csv: job,due / A,9 / B,8 / C,1 / D,1", want: `error: jobs.csv: has 2 rows ("C", "D") with a job that is not in steps.csv`},
	"operations without a job":   {text: steps + " // jobs.csv: job,due / A,9", want: `error: steps.csv: has 1 job ("B") with no row in jobs.csv`},
	"unmatched rows left out":    {text: steps + " // jobs.csv: job,due / A,9 / C,1", want: "A due=9: Cut 3, Weld 5", note: `left out, as shop.unmatched_rows says: 1 job ("B")`, options: Options{SkipUnmatched: true}},
	"tables that disagree":       {text: "a.csv: job,machine,time,due / A,Cut,3,8 // b.csv: job,due / A,9", want: `error: "9" disagrees with a.csv, row 2,`},
	"a second shop lacks a name": {text: steps + " // more.csv: job,Line,time / A,Cut,3 / A,Weld,5", want: "error: more.csv: lacks a column for the machine"},
	"a table of something else":  {text: steps + " // staff.csv: employee,phone / Ann,12", want: twoJobs, note: "staff.csv: is passed over"},
	"a table that is left out":   {text: steps + " // jobs.csv: job,due / Z,\"9", want: twoJobs, options: Options{Tables: []Table{{Path: "jobs.csv", Kind: "ignore"}}}},

	"orders without quantities":  {text: nutsAndSo + " // orders.csv: order,product / 1,bolt", want: "1: Weld 2", note: "each job is one piece"},
	"an order without a routing": {text: nutsAndSo + " // orders.csv: order,product / 1,pin / 2,pin / 3,nut", want: `error: has 2 rows ("pin") with a product that routings.csv has no routing for`},
	"orders of several lines":    {text: nutsAndSo + " // orders.csv: order,product,qty / 1,nut,2 / 1,bolt,1", want: "1/nut: Cut 6, Weld 2; 1/bolt: Weld 2"},
	"demand without orders":      {text: nutsAndSo + " // demand.csv: product,qty,due / bolt,2,5 / bolt,3,9", want: "bolt due=5: Weld 4; bolt #2 due=9: Weld 6"},
	"orders with a line":         {text: nutsAndSo + " // orders.csv: order,product,qty,machine / 1,bolt,2,Hall 1", want: "1: Weld 4", note: `ignored columns: "machine"`},
	"routings in two files":      {text: nutsAndSo + " // more.csv: product,machine,time / pin,Cut,7 // orders.csv: order,product / 1,pin / 2,bolt", want: "1: Cut 7; 2: Weld 2"},
	"a product called a job":     {text: "a.csv: job_id,machine,time / 5,Cut,3 // b.csv: job_no,job_id / 1,5 / 2,5", want: "1: Cut 3; 2: Cut 3"},
	"finished orders":            {text: nutsAndSo + " // orders.csv: order,product,status / 1,old,shipped / 2,bolt,open", want: "2: Weld 2"},
	"the step an order is at":    {text: nutsAndSo + " // orders.csv: order,product,current op / 1,nut,2", want: "1 done=1: Weld 1"},
	"progress in its own table":  {text: nutsAndSo + " // orders.csv: order,product / 1,nut / 2,nut // wip.csv: order,step,status / 2,1,done", want: "1: Cut 3, Weld 1; 2 done=1: Weld 1"},
	"a product's weight":         {text: nutsAndSo + " // orders.csv: order,product / 1,bolt // items.csv: product,weight,family / bolt,0.2,M8 / pin,1,M4", want: "1: Weld 2 M8"},

	"options":                {text: "a.csv: job,op,time / A,1,3 / A,2,5 // b.csv: job,op,machine / A,01,Cut / A,1,Laser / A,2,Weld", want: "A: Cut 3|Laser 3, Weld 5"},
	"options by name":        {text: "a.csv: job,step,operation / A,1,cut / A,2,join // b.csv: operation,machine,time / cut,Saw,3 / cut,Laser,2 / join,Weld,5 / paint,Booth,1", want: "A: Saw 3|Laser 2, Weld 5"},
	"options by identifier":  {text: "a.csv: operation_id,job_id,sequence / 11,A,2 / 12,A,1 // b.csv: operation_id,machine_id,duration / 11,Weld,5 / 12,Cut,3", want: "A: Cut 3, Weld 5"},
	"further options":        {text: steps + " // alternatives.csv: job,step,machine,time / A,1,Laser,2", want: "A: Cut 3|Laser 2, Weld 5; B: Weld 2, Cut 4"},
	"options for whole jobs": {text: "a.csv: job,time,due / A,3,9 // b.csv: job,machine / A,Cut / A,Laser", want: "A due=9: Cut 3|Laser 3"},
	"an option for no step":  {text: "a.csv: job,op,time / A,1,3 // b.csv: job,op,machine / A,1,Cut / A,7,Cut", want: `error: b.csv: has 1 row ("A, 7") for no step in a.csv`},
	"a step with no option":  {text: "a.csv: job,op,time / A,1,3 / A,2,5 // b.csv: job,op,machine / A,1,Cut", want: `error: has 1 step ("A, row 3") with no machine in any table`},
	"times to look up":       {text: "a.csv: lot,recipe,allowed tools / L1,R,T01T03 // b.csv: recipe,machine,time / R,T01,3 / R,T02,4 / R,T03,5", want: "L1: T01 3|T03 5"},
	"a table of precedences": {text: steps + " // bom.csv: job,predecessor / B,A", want: "A: Cut 3, Weld 5; B after=A: Weld 2, Cut 4"},
	"pairs of jobs":          {text: steps + " // p.csv: predecessor,successor / A,B", want: "A: Cut 3, Weld 5; B after=A: Weld 2, Cut 4"},
	"pairs of steps":         {text: "a.csv: job,task,machine,time / A,x,Cut,1 / A,y,Weld,2 / B,z,Cut,3 // p.csv: predecessor,successor / y,x / x,z", want: "A: Weld 2, Cut 1; B after=A: Cut 3"},
	"groups for two shops":   {text: "a.csv: job,machine,time / A,Cut,3 // b.csv: job,machine,time / B,Cut,4 // m.csv: machine,type / C1,Cut / C2,Cut", want: "A: C1 3|C2 3 // B: C1 4|C2 4"},
	"units beside shifts":    {text: steps + " // m.csv: machine,count,from,to / Cut,2,6:00,14:00 / Weld,1,8:00,9:00", want: twoJobs + "; 2 x Cut; Cut SuMoTuWeThFrSa 6-14; Weld SuMoTuWeThFrSa 8-9", options: monday},
	"one machine for all":    {text: "job,time,due / A,3,9", want: "A due=9: Press 1 3|Press 2 3", options: Options{Tables: []Table{{Path: "book.csv", Machines: []string{"Press 1", "Press 2"}}}}},

	"units":                   {text: steps + " // machines.csv: Work Center,Qty / Weld,3 / Cut,1 / Spare,2", want: twoJobs + "; 3 x Weld"},
	"a capacity in hours":     {text: steps + " // machines.csv: machine,capacity / Weld,16 / Cut,8", want: twoJobs, note: `"capacity" may say how much`},
	"a machine spelled twice": {text: steps + " // machines.csv: machine,units / Welder,3 / Cut,1", want: `error: has 1 row ("Welder") for a machine that no step uses, and no row for "Weld"`},
	"groups of machines":      {text: steps + " // machines.csv: machine,type / C1,Cut / C2,Cut / W1,Weld", want: "A: C1 3|C2 3, W1 5; B: W1 2, C1 4|C2 4"},
	"speeds":                  {text: "a.csv: job,machine,pieces / A,[1 2],60 // b.csv: machine,speed / 1,20 / 2,30", want: "A: 1 3|2 2"},
	"factors of speed":        {text: steps + " // machines.csv: machine,speed / Cut,2 / Weld,1", want: "A: Cut 1.5, Weld 5; B: Weld 2, Cut 2", note: "each time is divided"},
	"a spindle's speed":       {text: steps + " // machines.csv: machine,speed / Cut,1200 / Weld,1", want: twoJobs},
	"lists without names":     {text: "a.csv: job,machine,time / 2,M1,3 / 1,M2,4 // due.csv: due / 7 / 8 // count.csv: count / 2 / 1", want: "2 due=8: M1 3; 1 due=7: M2 4; 2 x M1", note: "its first row is taken for job number 1"},

	"shifts": {text: steps + ` // hours.csv: machine,days,date,from,to / ,Mon-Wed,,6:00,2 pm / Cut,"sat, sun",,22:00,06:00 / Weld,,2024-02-10,08:00,12:30`,
		want: twoJobs + "; all MoTuWe 6-14; Cut SuSa 22-6; Weld 2024-02-10 8-12.5", options: monday},
	"shifts with ticks":          {text: steps + " // hours.csv: Shift,Start,End,Mon,Tue,Sat / early,06:00,14:00,x,x,", want: twoJobs + "; all MoTu 6-14", options: monday},
	"hours for each day":         {text: steps + ` // hours.csv: machine,Mon,Tue,Wed / Cut,"6:00-9:00, 10:00-12:00",closed,8:00 - 16:00`, want: twoJobs + "; Cut Mo 6-9; Cut Mo 10-12; Cut We 8-16", options: monday},
	"hours in one cell":          {text: steps + " // hours.csv: days,hours / Mon,6:00-14:00", want: twoJobs + "; all Mo 6-14", options: monday},
	"shifts of one unit":         {text: steps + " // m.csv: machine,units / Cut,2 / Weld,1 // hours.csv: machine,unit,day,from,to / Cut,2,fri,6,14", want: twoJobs + "; 2 x Cut; Cut unit 2 Fr 6-14", options: monday},
	"breaks are no shifts":       {text: steps + " // breaks.csv: from,to / 12:00,12:30", want: twoJobs, note: "breaks.csv: is passed over", options: monday},
	"shifts without a start":     {text: steps + " // hours.csv: from,to / 06:00,14:00", want: "error: shifts need shop.start"},
	"two shops without a start":  {text: steps + " // b.csv: job,machine,time / C,Cut,1 // hours.csv: from,to / 06:00,14:00", want: "error: shifts need shop.start"},
	"shifts of no machine":       {text: steps + " // hours.csv: machine,from,to / Cutt,06:00,14:00", want: `error: has 1 row ("Cutt") for a machine that no other table has`, options: monday},
	"setups":                     {text: twoColours + " // s.csv: from,to,time / red,blue,2 / *,red,7", want: colours + "; Oven changes in 2, back in 7"},
	"a matrix of setups":         {text: twoColours + " // s.csv: ,blue,red,green / red,2,0,1 / blue,-,7,1 / green,1,1,0", want: colours + "; Oven changes in 2, back in 7", note: "the rows are the families before"},
	"a matrix with remarks":      {text: twoColours + " // s.csv: Family,Next, / red,blue,Remark, / 0,2,ok,red / 7,0,ok,blue", want: colours + "; Oven changes in 2, back in 7"},
	"a matrix without a corner":  {text: twoColours + " // s.csv: red,blue / red,0,2 / blue,7,0", want: colours + "; Oven changes in 2, back in 7"},
	"matrices by machine":        {text: twoColours + " // s.csv: machine,from,red,blue / Oven,red,0,2 / Oven,blue,7,0", want: colours + "; Oven changes in 2, back in 7"},
	"setups that cannot be read": {text: twoColours + " // setups.csv: ,red,blue / rot,0,2 / blau,7,0", want: "error: setups.csv: cannot be read"},
	"an empty export":            {text: nutsAndSo + " // orders.csv: order,product", want: "error: orders.csv: cannot be read, since it has no rows"},
	"a slip in a product":        {text: nutsAndSo + " / Bolt.,2,Cut,1 // orders.csv: order,product / 1,bolt", want: `error: "Bolt.", "bolt" are almost the same`},
	"a matrix turned":            {text: twoColours + " // s.csv: to\\from,red,blue / red,0,7 / blue,2,0", want: colours + "; Oven changes in 2, back in 7"},
	"a matrix for a machine":     {text: twoColours + " / C,Cut,1,red // setup oven.csv: ,red,blue / red,0,2 / blue,7,0", want: colours + "; C: Cut 1 red; Oven changes in 2, back in 7; Cut changes in 0, back in 0"},
	"setups between products":    {text: nutsAndSo + " // o.csv: order,product / 1,nut / 2,bolt // s.csv: ,nut,bolt / nut,0,2 / bolt,7,0", want: "1: Cut 3 nut, Weld 1 nut; 2: Weld 2 bolt; Cut changes in 2, back in 7; Weld changes in 2, back in 7"},
	"setups between colours":     {text: "a.csv: job,machine,time,colour / A,Oven,3,red / B,Oven,4,blue // s.csv: ,red,blue / red,0,2 / blue,7,0", want: colours + "; Oven changes in 2, back in 7"},
	"setups of nothing":          {text: steps + " // s.csv: ,red,blue / red,0,2 / blue,7,0", want: `error: its labels "red", "blue" match no family`},
	"times between machines":     {text: steps + " // s.csv: ,Cut,Weld / Cut,0,2 / Weld,7,0", want: twoJobs, note: "times between machines"},
}

func TestJoins(t *testing.T) { checkBooks(t, joins) }
