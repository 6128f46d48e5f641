package shopfile

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/shopsim/shopsim/models"
)

var monday = Options{Start: time.Date(2024, 2, 5, 6, 0, 0, 0, time.UTC), HasStart: true, Unit: time.Hour}

// twoOrders is what every form below says: the first is due 8 days and 8 hours after the start.
var twoOrders = &models.Shop{
	Machines: []models.Machine{{Name: "Säge", Units: 1}, {Name: "Fräse", Units: 1}},
	Jobs: []models.Job{
		{Name: "A2", Due: models.TimeOf(200), Weight: 2.5, Operations: []models.Operation{
			models.NewOperation(0, models.TimeOf(1.5), 0), models.NewOperation(1, models.TimeOf(4), 0)}},
		{Name: "A10", Due: models.TimeOf(18), Weight: NoWeight, Operations: []models.Operation{models.NewOperation(1, models.TimeOf(1200), 0)}},
	},
}

const clean = "job,operation,machine,time,due,weight\nA2,1,Säge,1.5,200,2.5\nA2,2,Fräse,4,200,2.5\nA10,1,Fräse,1200,18,\n"

func edit(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

func dated(first, second string) string {
	return edit(",200,", `,"`+first+`",`, ",18,", `,"`+second+`",`)
}

func encoded(form encoding.Encoding) string {
	text, _ := form.NewEncoder().String(clean)
	return text
}

var savedForms = map[string]string{
	"clean":                   clean,
	"byte-order mark, CRLF":   "\ufeff" + edit("\n", "\r\n"),
	"CR line ends":            edit("\n", "\r"),
	"UTF-16":                  encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"UTF-16 without a mark":   encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
	"Windows-1252":            encoded(charmap.Windows1252),
	"decomposed accents":      edit("ä", "a\u0308"),
	"one stray byte":          edit("Fräse,4", "Fr\xe4se,4"),
	"full-width brackets":     edit("time", "time（min）", "1.5", "90", ",4,", ",240,", "1200", "72000"),
	"tabs":                    edit(",", "\t"),
	"semicolons, commas":      edit(",", ";", ".", ",", "1200", "1.200"),
	"thousands":               edit("1200", `"1,200"`),
	"sep= line":               "sep=|\n" + edit(",", "|"),
	"titles and a footer":     "Order book; week 6\n\nMachine,all\n,,\n" + clean + "\nTotal,,,1205.5\nPrinted on Monday morning\n",
	"empty rows":              edit("\n", "\n,,,,,\n\n"),
	"padding and quotes":      edit(",", " \u00a0, ", "Säge", `"Säge"`, "A10", "A10\u200b"),
	"other headers":           edit("job,operation,machine,time,due,weight", "ORDER NO.,Seq,Work Center,Processing_Time,Due Date,WEIGHT"),
	"a description column":    edit("operation", "Operation,Op No", ",1,", ",first,1,", ",2,", ",second,2,"),
	"steps of ten, any order": "job,step,machine,time,due,weight\nA10,10,Fräse,1200,18\nA2,0100,Fräse,4\nA2,OP20,Säge,1.5,200,2.5",
	"steps with exponents":    "job,step,machine,time,due,weight\nA10,1E+01,Fräse,1200,18\nA2,1E+02,Fräse,4\nA2,2E+01,Säge,1.5,200,2.5",
	"values on the first row": edit("A2,2,Fräse,4,200,2.5", ",2,Fräse,4,,-"),
	"a repeated header":       edit("A10", "job,operation,machine,time,due,weight\nA10"),
	"minutes in the header":   edit("time", "Time (min)", "1.5", "90", ",4,", ",240,", "1200", "72000"),
	"durations":               edit("1.5", "1:30", ",4,", ",3h 60m,", "1200", "50 days"),
	"ISO dates":               dated("2024-02-13T14:00:00", "2024-02-06"),
	"day first":               dated("13/02/2024 14:00", "06/02/2024"),
	"month first":             dated("2/13/24 2:00 PM", "2/6/24"),
	"dotted dates":            dated("13.02.2024 14:00:00", "6.2.2024"),
	"month names":             dated("Tuesday, February 13th, 2024 14:00", "06-Feb-24"),
	"year first":              dated("2024/2/13 14:00", "20240206"),
	"quantities in one table": "job,step,machine,setup,time per piece,qty,due,weight\nA2,1,Säge,0.5,0.1,10,200,2.5\nA2,2,Fräse,,0.4\nA10,1,Fräse,0,0.4,3000,18",
}

func expectTwoOrders(t *testing.T, options Options, files ...File) *Reading {
	t.Helper()
	reading, err := Read(files, options)
	if err != nil {
		t.Fatal(err)
	}
	if len(reading.Instances) != 1 || !sameShop(reading.Instances[0].Shop, twoOrders) || reading.Instances[0].Shop.Name != "orders" {
		t.Errorf("got %+v", reading.Instances[0].Shop)
	}
	return reading
}

func TestSavedFormsGiveTheSameShop(t *testing.T) {
	for name, text := range savedForms {
		t.Run(name, func(t *testing.T) { expectTwoOrders(t, monday, File{"orders.csv", []byte(text)}) })
	}
}

const (
	orders   = "Order,Part No,Qty,Due,Weight,Customer\nA2,shaft,10,200,2.5,x\nA10,plate,3000,18\n"
	routings = "Item,Seq,Resource,Run time,Setup (min)\nshaft,20,Fräse,0.4\nshaft,10,Säge,0.1,30\nplate,10,Fräse,0.4,0\nunused,10,Lack,1\n"
)

func TestOrdersTakeTheirOperationsFromRoutings(t *testing.T) {
	reading := expectTwoOrders(t, monday, File{"routings.csv", []byte(routings)}, File{"orders.csv", []byte(orders)})
	for _, want := range []string{`product: "Part No"`, `ignored: "Customer"`, `fixed_time: "Setup (min)"`} {
		if !strings.Contains(strings.Join(reading.Columns, "\n"), want) {
			t.Errorf("%s is not in %s", want, reading.Columns)
		}
	}
}

func TestWhatIsUnclearIsRefusedUntilAKeySettlesIt(t *testing.T) {
	cyrillic, _ := charmap.Windows1251.NewEncoder().String("заказ,operation,machine,time\nA,1,M,1")
	for _, c := range []struct {
		text, want string
		settle     func(*Options)
	}{
		{edit("1200", `"1,200"`, "1.5", "1:30", "2.5", "25e-1"), `row 4, column "time": "1,200" could be 1200 or 1.2; set shop.decimal`, func(o *Options) { o.Decimal = "." }},
		{dated("2024-02-13 14:00", "06/02/2024"), `row 4, column "due": "06/02/2024" could have the day or the month first; set shop.date_order`, func(o *Options) { o.DateOrder = "dmy" }},
		{dated("2024-02-13 14:00", "45328"), `row 4, column "due": "45328" could be a time from the start`, func(o *Options) { o.SerialDates = "true" }},
		{edit("machine", "Anlage"), `lacks a column for the machine`, func(o *Options) { o.Columns = map[string][]string{"machine": {"anlage"}} }},
		{edit("job", "job,order", "A2", "x,A2", "A10", "x,A10"), `both "job" and "order" could be the job`, func(o *Options) { o.Columns = map[string][]string{"job": {"order"}} }},
		{cyrillic, "lacks a column for the job", nil},
	} {
		if _, err := Read([]File{{"orders.csv", []byte(c.text)}}, monday); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
		if options := monday; c.settle != nil {
			c.settle(&options)
			expectTwoOrders(t, options, File{"orders.csv", []byte(c.text)})
		}
	}
	if _, err := Read([]File{{"orders.csv", []byte(cyrillic)}}, Options{Encoding: "windows-1251", Columns: map[string][]string{"job": {"Заказ"}}}); err != nil {
		t.Error(err)
	}
}

var badTables = map[string]string{
	edit("4,200", "4,201"):         `row 3, column "due": "201" disagrees with row 2`,
	edit("2,Fräse", "1,Säge"):      `row 3, column "operation": "A2" has this step in row 2 too`,
	edit("1.5", "soon"):            `row 2, column "time": "soon" is not a number`,
	edit("1.5", "NaN"):             `"NaN" is not a number`,
	edit("1.5", "-1"):              `row 2, column "time": "-1" is out of range`,
	edit("1.5", ""):                `row 2, column "time": is blank`,
	edit("1.5", "1,5"):             "row 2: has more cells than the header",
	edit("1.5", "1:30"):            "set shop.time_unit",
	edit("A10", ""):                `row 4, column "job": is blank`,
	edit("Säge", `"Säge`):          "row 2: a quote is opened",
	edit("Säge", "FRÄSE"):          "are almost the same",
	dated("2024-02-13", "18"):      "set shop.start",
	dated("31/02/2024", "18"):      "is not in the calendar",
	dated("next week", "18"):       "neither a number nor a date",
	"job,operation,machine,time\n": "has no rows",
	"a,b,c\n1,2,3":                 "has no header row",
	orders:                         "need one table of routings",
	"PK\x03\x04 and no more":       "is not an xlsx workbook",
	"\xd0\xcf\x11\xe0":             "save it as",
}

func TestBadTablesNameTheCell(t *testing.T) {
	for text, want := range badTables {
		if _, err := parse("bad.csv", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), "bad.csv") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func TestAFamilyIsTheSameInFullWidthLetters(t *testing.T) {
	reading, err := Read([]File{{"orders.csv", []byte("job,machine,time,family\nA,M,1,steel\nB,M,1,ｓｔｅｅｌ")}}, Options{})
	if err != nil || len(reading.Instances[0].Shop.Families) != 1 {
		t.Errorf("got %+v, %v", reading, err)
	}
}

func TestFT10IsTheSameAsATable(t *testing.T) {
	table, standard := mustRead(t, publicData(t, "formats/ft10_routings.csv"))[0], mustRead(t, publicData(t, "jsplib/ft10"))[0]
	for j, job := range standard.Jobs {
		if len(table.Jobs) != 10 || !reflect.DeepEqual(table.Jobs[j].Operations, job.Operations) {
			t.Fatalf("job %d differs", j)
		}
	}
}
