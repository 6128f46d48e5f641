package shoptest

import (
	"fmt"

	"github.com/shopsim/shopsim/models"
)

// Bookings returns a run of a static shop as a schedule to hand in.
func Bookings(shop *models.Shop, schedule *models.Schedule) (bookings []models.Booking) {
	places := placesOf(shop)
	for i, e := range Steps(schedule) {
		b := models.Booking{Job: e.Job, Step: e.Step, Machine: e.Machine, Start: e.Start, Origin: fmt.Sprint("row ", i+2)}
		if e.Unit >= 0 {
			b.Unit = places[e.Unit].number + 1
		}
		bookings = append(bookings, b)
	}
	return bookings
}
