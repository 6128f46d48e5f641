package shopfile_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
)

// In this book A's first step is done, and its second is followed by a wait.
const scheduledBook = "job,op no,machine,time,wait,status\nA,10,Saw,1,,done\nA,20,Mill,2,1,\nA,30,Saw,1,,\n=B,10,Mill,1,,\n"

func readSchedule(t *testing.T, book, table string, earlier bool) (string, *shopfile.ScheduleTable, error) {
	t.Helper()
	options := shopfile.Options{Start: time.Date(2027, 3, 15, 6, 0, 0, 0, time.UTC), HasStart: true, Unit: time.Hour}
	reading, err := shopfile.Read([]shopfile.File{{Path: "book", Data: []byte(book)}}, options)
	if err != nil {
		t.Fatal(err)
	}
	shop := reading.Instances[0].Shop
	read, err := shopfile.ReadSchedule(shopfile.File{Path: "s.csv", Data: []byte(table)}, shop, shopfile.ScheduleOptions{Earlier: earlier})
	if err != nil {
		return "", nil, err
	}
	var rows []string
	for _, b := range read.Bookings {
		if b.Machine >= 0 {
			rows = append(rows, fmt.Sprintf("%s/%d %s %v", shop.Jobs[b.Job].Name, b.Step, shop.Machines[b.Machine].Name, b.Start))
		}
	}
	return strings.Join(rows, "; "), read, errors.Join(read.Unmatched...)
}

func TestOneScheduleInManySpellings(t *testing.T) {
	const want = "=B/0 Mill 0; A/0 Mill 1.5; A/2 Saw 4.5"
	for name, table := range map[string]string{
		"the book's own numbers":      "job,operation,machine,start\nA,30,Saw,4.5\nA,20,Mill,1.5\n=B,10,Mill,0",
		"with a done step":            "job,operation,machine,start\nA,0010,Saw,-3\nA,OP30,saw,4.5\na,20,MILL,1.5\n'=B,10,Mill,0",
		"as a spreadsheet shows it":   "job,operation,machine,start\nA,3E+01,Saw,4.5\nA,２０,Mill,1.5\n=B,10.0,Mill,0",
		"by position":                 "job,operation,machine,start\nA,2,Mill,1.5\nA,3,,3.5\nA,4,Saw,4.5\n=B,1,Mill,0",
		"by position, with exponents": "job,operation,machine,start\nA,2E+00,Mill,1.5\nA,4E+00,Saw,4.5\n=B,1E+00,Mill,0",
		"from zero":                   "job,operation,machine,start\nA,1,Mill,1.5\nA,3,Saw,4.5\n=B,0,Mill,0",
		"without the waits":           "job,operation,machine,start\nA,2,Mill,1.5\nA,3,Saw,4.5\n=B,1,Mill,0",
		"without operations":          "job,machine,start\nA,Saw,4.5\nA,Mill,1.5\n=B,Mill,0",
		"without machines":            "job,operation,start\nA,20,1.5\n,30,4.5\n=B,10,0",
		"in minutes":                  "job,operation,machine,start (min)\nA,30,Saw,270\nA,20,Mill,90\n=B,10,Mill,0",
		"German": "Plan KW 11\n\nAuftrag;Vorgang;Arbeitsplatz;Beginn\nA;30;Saw;15.03.2027 10:30\nA;20;Mill;15.03.2027 07:30\n" +
			"=B;10;Mill;15.03.2027 06:00\n",
		"a date and a time": "Order\tSeq\tResource\tScheduled start date\tScheduled start time\tLatest start\nA\t30\tSaw\t3/15/2027\t10:30\t9\n" +
			"A\t20\tMill\t3/15/2027\t7:30 am\t9\n=B\t10\tMill\t3/15/2027\t6:00\t9",
		"ours, from the day before": "job,operation,machine,unit,start,end,start_date,end_date,operation_name\n'=B,1,Mill,1,24,25,2027-03-15 06:00,,10\n" +
			"A,2,Mill,1,25.5,27.5,2027-03-15 07:30,,20\nA,3,,,27.5,28.5,2027-03-15 09:30,,\nA,4,Saw,1,28.5,29.5,2027-03-15 10:30,,30",
		"among other instances": "instance,job,operation,machine,start\nbook,A,30,Saw,4.5\nbook,A,20,Mill,1.5\nbook,=B,10,Mill,0\nother,A,20,Mill,9",
	} {
		if got, _, err := readSchedule(t, scheduledBook, table, false); got != want || err != nil {
			t.Errorf("%s: got %s, %v", name, got, err)
		}
	}
}

func TestASolversNumbersAreMatchedWithABenchmarksNames(t *testing.T) {
	got, read, err := readSchedule(t, "2 2\n0 3 1 2\n1 4 0 1\n", "job,task,machine,start\n0,0,0,0\n0,1,1,4\n1,0,1,0\n1,1,0,4\n", false)
	if err != nil || got != "J1/0 M0 0; J2/0 M1 0; J1/1 M1 4; J2/1 M0 4" || len(read.Notes) != 3 {
		t.Fatal(got, read, err)
	}
}

func TestNumbersAreExactWhereDatesAreRounded(t *testing.T) {
	_, read, err := readSchedule(t, scheduledBook, "job,operation,start,start_date\nA,20,0.123456,2027-03-15 06:07\n", false)
	if err != nil || read.Bookings[0].Start != models.Time(123456) || !read.Dated {
		t.Fatal(read, err)
	}
}

func TestAnEarlierScheduleMayHaveStepsThatTheExportNoLongerLists(t *testing.T) {
	got, _, err := readSchedule(t, "job,machine,time\nA,Mill,2\nA,Saw,1\n", "job,operation,machine,start\nA,1,Saw,0\nA,2,Mill,1\nA,3,Saw,3\nZ,1,Saw,4\n", true)
	if got != "A/0 Mill 1; A/1 Saw 3" || err == nil || !strings.Contains(err.Error(), `no open job "Z"`) {
		t.Error(got, err)
	}
}

func TestMistakesInAScheduleNameTheirRows(t *testing.T) {
	const header = "job,operation,machine,start\nA,20,Mill,1\nA,30,Saw,4\n"
	for table, want := range map[string]string{
		header + "C,10,Mill,0":                    `s.csv, row 4, column "job": there is no open job "C"`,
		header + "A,40,Mill,0":                    `row 4, column "operation": job "A" has no operation "40"; its operations are "10", "20", "30"`,
		header + "=B,10,Drill,0":                  `row 4, column "machine": no open job uses a machine "Drill"; this operation runs on "Mill"`,
		header + "=B,,Mill,0":                     `row 4, column "operation": is blank`,
		header + "=B,10,Mill,":                    "row 4: has no start",
		header + "=B,10,Mill,soon":                `row 4, column "start": "soon" is neither a number nor a date`,
		header + "=B,10,Mill,1e30":                `row 4, column "start": "1e30" is out of range`,
		"job,operation,machine,time\nA,20,Mill,1": "is the start; rename one",
		"job,operation,unit,start\nA,20,0,1":      `row 2, column "unit": "0" is not the number of a unit`,
		"job,operation,start,begin\nA,20,1,2":     `both "start" and "begin" could be the start`,
		"job,operation,machine,start\n":           "has no row",
		"":                                        "s.csv",
		"job,operation,start,start_date\nA,20,1,2027-03-15 07:00\nA,30,4,2027-03-15 10:00\n=B,10,0,2027-03-15 09:00": `row 4: "start" and "start_date" give different starts`,
	} {
		if _, _, err := readSchedule(t, scheduledBook, table, false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
