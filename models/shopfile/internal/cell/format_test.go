package cell

import "testing"

var formats = map[string]Kind{
	"General": Number, "0.00": Number, "#,##0;[Red]-#,##0": Number, "[Magenta]0.0": Number, "[Yellow]0": Number, "[Color 12]0": Number,
	"0.0_h": Number, "0*d": Number, `0 "days left"`: Number, `0.0\ \x`: Number, "0.00E+00": Number, "[$-409]0": Number, "[$USD] 0.00": Number,
	"[>=100]0;0.0": Number, "# ?/?": Number, "0%": Number, "@": Number, `_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)`: Number,
	`0 "min"`: Minutes, `0.0\ \h`: Hours, `General" days"`: Days,
	"dd.mm.yyyy": Date, "m/d/yy;@": Date, "[$-F800]dddd, mmmm dd, yyyy": Date, "mmm": Date, `d "of" mmmm`: Date, "[Magenta]yyyy-mm-dd": Date, "yyyy-mm-dd_h": Date,
	"yyyy-mm-dd hh:mm": DateAndClock, "m/d/yy h AM/PM": DateAndClock,
	"h:mm": Clock, "mm:ss.0": Clock, "[$-409]h:mm:ss AM/PM;@": Clock, "[h]:mm": Elapsed, "[mm]:ss": Elapsed, "[s]": Elapsed, "[Red][HH]:MM": Elapsed,
}

func TestNumberFormats(t *testing.T) {
	for format, want := range formats {
		if got := KindOfFormat(format); got != want {
			t.Errorf("%s is of kind %d, want %d", format, got, want)
		}
	}
}

func FuzzKindOfFormat(f *testing.F) {
	for format := range formats {
		f.Add(format)
	}
	f.Fuzz(func(t *testing.T, format string) {
		if kind := KindOfFormat(format); kind == Text || kind >= Error {
			t.Errorf("a number is of kind %d", kind)
		}
	})
}
