package results

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
)

// These tests hold the quick ways of writing and reading equal to the standard library's.

func TestNumbersAndDatesAreWrittenAsTheLibraryDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		ticks := models.Time(math.Pow(10, 18*random.Float64())) * models.Time(1-2*random.IntN(2))
		ticks -= ticks % models.Time(math.Pow10(random.IntN(8)))
		for _, x := range []float64{ticks.Float(), math.Nextafter(ticks.Float(), 1)} {
			if got, want := string(Row{}.Number(x)), strconv.FormatFloat(x, 'f', -1, 64)+","; got != want {
				t.Fatalf("got %s for %s", got, want)
			}
		}
		if got := string(Row{}.times(ticks)); got != ticks.String()+"," {
			t.Fatalf("got %s for %v", got, ticks)
		}
		calendar := &models.Calendar{Start: time.Date(2027, 12, 31, 23, 59, 0, 0, time.UTC), Unit: []time.Duration{time.Second, time.Minute, time.Hour}[random.IntN(3)]}
		if got, want := (Row{}).Dates(calendar, ticks), (Row{}).Text(calendar.Format(ticks)); !bytes.Equal(got, want) {
			t.Fatalf("got %s for %s", got, want)
		}
	}
}

func TestLinesAreReadAsPackageCSVDoes(t *testing.T) {
	random, pieces := rand.New(rand.NewPCG(1, 2)), []string{"a", "1.5", ",", ",", "\n", "\r\n", ",\"b,\n\"\"\","}
	for round := range 300 {
		var text strings.Builder
		for range []int{40, 60_000}[round/299] {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		if round%3 == 0 {
			text.WriteString("\na\"b\n")
		}
		ours, theirs := newLineReader(strings.NewReader(text.String())), csv.NewReader(strings.NewReader(text.String()))
		for theirs.FieldsPerRecord = -1; ; {
			got, err := ours.read()
			want, wantErr := theirs.Read()
			if !errors.Is(wantErr, err) || err == nil && !slices.Equal(got, want) {
				t.Fatalf("got %q and %v, want %q and %v", got, err, want, wantErr)
			} else if errors.Is(err, io.EOF) {
				break
			}
		}
	}
}

func TestAManifestIsWrittenAndHandedOnAsStored(t *testing.T) {
	m := &Manifest{
		Format: Format, Title: `"scenario":null, <\`, Source: strings.Repeat("a = \"{[,:\\\"\n", 999), Notes: []string{"not Unicode: \xff"},
		Scenario: json.RawMessage(`{"a": [], "b":{}, "c":[{"d":"\\"},[[1,2]],"\"]"]}`),
		Policies: []Policy{{Label: "a"}}, Points: []Point{{Policies: []int{0}, Instances: 1, Replications: 1}},
	}
	var got, want bytes.Buffer
	if err := errors.Join(m.encode(&got), writeJSON(&want, m)); err != nil || got.String() != want.String() {
		t.Fatalf("%v: got\n%.900s\nwant\n%.900s", err, &got, &want)
	}
	dir, session := t.TempDir(), &Session{}
	defer session.Close()
	if err := session.Write(t.Context(), dir, RunPart, nil, func(b *Batch) error { return b.AddManifest(m, nil) }); err != nil {
		t.Fatal(err)
	}
	handed, handErr := session.ReadRun(t.Context(), dir)
	stored, err := ReadManifest(dir)
	if err = errors.Join(err, handErr); err != nil {
		t.Fatal(err)
	}
	if stored.Scenario = m.Scenario; !reflect.DeepEqual(handed, stored) {
		t.Errorf("the session has %+v, and the folder %+v", handed.Notes, stored.Notes)
	}
}
