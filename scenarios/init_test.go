package scenarios_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios"
)

// saveFiles writes names and contents, in turn, to a new working folder, and returns the names.
func saveFiles(t *testing.T, files ...string) (names []string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		if names = append(names, files[i]); os.WriteFile(files[i], []byte(files[i+1]), 0o600) != nil {
			t.Fatal("cannot write", files[i])
		}
	}
	return names
}

func expectAll(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func TestStartersFollowTheData(t *testing.T) {
	for name, c := range map[string]struct{ files, sets, want []string }{
		"no due dates": {[]string{"a.txt", "1 2\n0 3 1 4"}, nil, []string{`objective = "makespan"`, "\n\"M1\" = 1", "# [[shifts]]", `type = "robust"`}},
		"no weights":   {[]string{"a.csv", "job,machine,time,due\nA,\"Saw \"\"B\"\"\",3,9"}, nil, []string{`objective = "mean_tardiness"`, `"Saw \"B\"" = 1`, `due: "due"`}},
		"a release": {[]string{"a.csv", "job,machine,Time (min),release,due,weight\nA,Saw,3,2031-05-06 10:00,2031-05-09,2"}, nil,
			[]string{`objective = "weighted_tardiness"`, "\nstart = 2031-05-06T00:00:00", "\ntime_unit = \"minute\"   # from the data"}},
		// Thirty hours before the due date is the 7th.
		"only due dates": {[]string{"a.csv", "job,machine,time,due\nA,Saw,30,2031-05-09"}, nil, []string{"\nstart = 2031-05-07T00:00:00", "\ntime_unit = \"hour\"   # a guess"}},
		"two running":    {[]string{"a.csv", "job,machine,time,status\nA,Saw,3,running\nB,Saw,2,running"}, nil, []string{`"Saw" = 2`}},
		"shifts":         {[]string{"a.csv", "job,machine,time\nA,Saw,3", "b.csv", "days,from,to\nmon-fri,6:00,14:00"}, nil, []string{"\nstart = ", "today"}},
		"keys":           {[]string{"a.csv", "job,Line,time\nA,Saw,3"}, []string{"shop.columns.machine=Line"}, []string{`columns.machine = "Line"`}},
	} {
		t.Run(name, func(t *testing.T) {
			text, _, err := scenarios.Starter(saveFiles(t, c.files...), c.sets)
			if err != nil {
				t.Fatal(err)
			}
			if expectAll(t, text, c.want...); strings.Contains(text, "due_dates") || strings.Contains(text, "[shop.weights]") {
				t.Error("it makes values up:", text)
			}
		})
	}
}

func TestAStarterForUnreadableFilesSaysWhatToSet(t *testing.T) {
	_, _, err := scenarios.Starter(saveFiles(t, "a.csv", "job,Line,time\nA,Saw,3"), nil)
	if input := (*scenarios.InputError)(nil); !errors.As(err, &input) {
		t.Fatal(err)
	}
	expectAll(t, err.Error(), "lacks a column for the machine", `machine = "Line"`)
}
