package words

import (
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
)

// Unit is a shop's unit of time, such as "hour". It is empty if times are plain numbers.
type Unit string

var units = map[time.Duration]Unit{
	time.Second: "second", time.Minute: "minute", time.Hour: "hour", 24 * time.Hour: "day", 7 * 24 * time.Hour: "week",
}

// UnitOf names a unit of time.
func UnitOf(length time.Duration) Unit { return units[length] }

// unitNamed reads a shop.time_unit that has been checked, whose first letter tells which it is.
func unitNamed(name string) Unit {
	for _, unit := range units {
		if strings.HasPrefix(strings.ToLower(name), string(unit[:1])) {
			return unit
		}
	}
	return ""
}

// Time adds the unit to a number: "3 hours".
func (u Unit) Time(number string) string {
	if u == "" {
		return number
	}
	return Counted(number, string(u))
}

// Times adds the unit to the heading of some times: "mean wait (hours)".
func (u Unit) Times(heading string) string {
	if u == "" {
		return heading
	}
	return heading + " (" + string(u) + "s)"
}

// timeMeasures has, for each measure that is a time, the words before and after its unit.
var timeMeasures = map[string][2]string{
	models.Makespan.String():              {"", " until all is done"},
	models.MeanFlowTime.String():          {"", " in the shop per order"},
	models.TotalTardiness.String():        {"", " late in all"},
	models.MeanTardiness.String():         {"", " late per order"},
	models.WeightedTardiness.String():     {"weighted ", " late"},
	models.MaxTardiness.String():          {"", " late at worst"},
	models.MeanWeightedTardiness.String(): {"", " late per unit of weight"},
	models.WeightedFlowTime.String():      {"", " of weighted flow time"},
	models.WeightedSystemTime.String():    {"", " of weighted system time"},
	models.SetupTime.String():             {"", " of setups"},
}

// Name spells a measure's name for prose.
func Name(measure string) string { return strings.ReplaceAll(measure, "_", " ") }

// Measure returns the heading of a measure's values: "weighted hours late". Without a unit it is the measure's name.
func (u Unit) Measure(measure string) string {
	if around, isTime := timeMeasures[measure]; isTime && u != "" {
		return around[0] + string(u) + "s" + around[1]
	}
	return Name(measure)
}

// Amount writes a value of a measure: "8.6 weighted hours late" or, without a unit, "weighted tardiness 8.6".
func (u Unit) Amount(measure, number string) string {
	if around, isTime := timeMeasures[measure]; isTime && u != "" {
		return u.Gap(measure, number) + around[1]
	}
	return Name(measure) + " " + number
}

// Gap writes a difference in a measure that has been named: "8.6 weighted hours", or only the number.
func (u Unit) Gap(measure, number string) string {
	if around, isTime := timeMeasures[measure]; isTime && u != "" {
		return Counted(number, around[0]+string(u))
	}
	return number
}
