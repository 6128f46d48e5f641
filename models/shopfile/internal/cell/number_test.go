package cell

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestShortcutsReadNumbersAsThePatternsDo(t *testing.T) {
	const signs = "0000123456789..,"
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		letters := make([]byte, random.IntN(1+random.IntN(22)))
		for i := range letters {
			letters[i] = signs[random.IntN(len(signs))]
		}
		text := string(letters)
		asPoint, point := pointSpelling.parse(text)
		asComma, comma := commaSpelling.parse(text)
		if got, err := parseNumber(text, ".", true); (err == nil) != point || got != asPoint {
			t.Fatalf("with a point, %q gives %v, %v", text, got, err)
		}
		if got, err := parseNumber(text, ",", true); (err == nil) != comma || got != asComma {
			t.Fatalf("with a comma, %q gives %v, %v", text, got, err)
		}
		if got, want := decimalMark(text), map[[2]bool]string{{true, false}: ".", {false, true}: ","}[[2]bool{point, comma}]; got != want {
			t.Fatalf("%q proves the mark %q, want %q", text, got, want)
		}
	}
}

func TestTheShortcutReadsHoursAndMinutesAsThePatternDoes(t *testing.T) {
	for _, hours := range []string{"", "0", "7", "007", "123456789", "1234567890", "1.5"} {
		for minutes := range 100 {
			// With seconds, it is left to the pattern.
			text := fmt.Sprintf("%s:%02d", hours, minutes)
			got, ok := ParseDuration(text)
			if want, wantOK := ParseDuration(text + ":00"); got != want || ok != wantOK {
				t.Fatalf("%s gives %v, want %v", text, got, want)
			}
		}
	}
}

func TestTheShortcutReadsDatesAsThePatternsDo(t *testing.T) {
	random, taken := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		text := []byte([]string{"2027-03-01", "01.03.2027", "01/13/1999"}[random.IntN(3)] + []string{"", " 06:30", "T23:59:58"}[random.IntN(3)])
		for range random.IntN(3) {
			text[random.IntN(len(text))] = "0123456789-./: T"[random.IntN(16)]
		}
		if got, ok := scanPaddedDate(string(text)); ok {
			taken++
			if want, ok := scanAnyDate(string(text)); !ok || got != want {
				t.Fatalf("%s gives %+v, want %+v", text, got, want)
			}
		}
	}
	if taken < 1000 {
		t.Errorf("it took only %d", taken)
	}
}
