package results

import (
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
)

func TestNumbersAndDatesInARow(t *testing.T) {
	const hour = models.TimeUnit
	calendar := &models.Calendar{Start: time.Date(2027, 12, 31, 23, 0, 0, 0, time.UTC), Unit: time.Hour}
	for want, got := range map[string]Row{
		"0,-3,0.000001,,10000000000,0.30000000000000004,": Row{}.Number(math.Copysign(0, -1),
			-3, 1e-6, math.NaN(), 1e10, math.Nextafter(0.3, 1)),
		"2,-0.25,": Row{}.times(2*hour, -hour/4),
		"2027-12-31 23:00,,2028-01-01 00:00,2028-01-01 00:00,": Row{}.Dates(calendar, 0, models.NoDue, hour, hour),
		"": Row{}.Dates(nil, hour),
	} {
		if string(got) != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// scanTexts returns the column "text" of a table with some lines.
func scanTexts(t *testing.T, lines string) (texts []string, err error) {
	t.Helper()
	dir, m := t.TempDir(), &Manifest{Policies: []Policy{{Label: "a"}}, Points: []Point{{}}}
	if err := os.WriteFile(filepath.Join(dir, JobsFile), []byte("instance,policy,text\n"+lines), 0o666); err != nil {
		t.Fatal(err)
	}
	err = m.Scan(dir, JobsFile, func(r *Record) error {
		texts = append(texts, r.Text("text"))
		return nil
	})
	return texts, err
}

func TestTextIsReadAsItWasWritten(t *testing.T) {
	want := []string{"plain", "", "a,b;c", `"quoted"`, "two\nlines", " padded ", "=1+1", "'-1", "'tis"}
	var lines strings.Builder
	for _, text := range want {
		_ = Row{}.Text("shop", "a", text).WriteLine(&lines) // a builder does not fail
	}
	if got, err := scanTexts(t, lines.String()); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q and %v", got, err)
	}
}

func TestADamagedLineIsNamedOnce(t *testing.T) {
	for line, want := range map[string]error{"shop,a\n": csv.ErrFieldCount, "shop,a,b\"c\n": csv.ErrBareQuote} {
		_, err := scanTexts(t, "shop,a,valid\r\n"+line)
		if !errors.Is(err, ErrBadFolder) || !strings.HasSuffix(err.Error(), "jobs.csv, line 3: "+want.Error()) {
			t.Errorf("got %v", err)
		}
	}
}
