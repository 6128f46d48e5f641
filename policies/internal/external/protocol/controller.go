package protocol

import (
	"encoding/json"
	"math/rand/v2"
	"strconv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/external/reward"
	"github.com/shopsim/shopsim/sim"
)

// Controller lets a program decide during one run from time zero.
type Controller struct {
	Options
	// Open returns the conversation for the run. Close, if set, hears that the run has ended well.
	Open  func(s *sim.State) (*Conversation, error)
	Close func()
	// Ledger, if set, adds a reward to each question and to the end.
	Ledger *reward.Ledger

	conversation *Conversation
	jobs         roster
	history      history
	firstUnits   []int // by machine, and then the number of units
	working      int   // units that hold an operation
	// waits counts the answers to wait since an operation last started or ended.
	waits int
	// order has the positions in the floor's queue of the operations in a question.
	order []int
}

// routingController is a type of its own, since the floor leaves all routing to a [sim.Router].
type routingController struct{ *Controller }

// ForFloor returns the controller with the methods that its options call for.
func (c *Controller) ForFloor() sim.Controller {
	if c.Has(Route) {
		return routingController{c}
	}
	return c
}

// Routing implements [sim.Routed].
func (c *Controller) Routing() sim.Routing { return c.Options.Routing }

type seedMessage struct {
	Type string `json:"type"`
	Seed int32  `json:"seed"`
}

// seedFrom draws one that fits the generators of any language.
func seedFrom(random *rand.Rand) int32 { return random.Int32() }

// Begin implements [sim.Lifecycle].
func (c *Controller) Begin(s *sim.State) {
	var err error
	c.conversation, err = c.Open(s)
	giveUpOn(err)
	shop := s.Problem().Shop
	c.jobs, c.firstUnits, c.history, c.working, c.waits = newRoster(shop), firstUnitsOf(shop), history{}, 0, 0
	for unit := range s.Units() {
		if s.Unit(unit).Job >= 0 {
			c.working++
		}
	}
	c.Ledger.Begin(s)
	c.conversation.introduce(s.Problem(), c.Options)
	say(c.conversation, seedMessage{"start", seedFrom(s.Rand())})
}

func firstUnitsOf(shop *models.Shop) []int {
	first := make([]int, len(shop.Machines)+1)
	for number, m := range shop.Machines {
		first[number+1] = first[number] + m.Units
	}
	return first
}

// End implements [sim.Lifecycle].
func (c *Controller) End(s *sim.State) {
	c.history.addRouted(models.Never)
	w, measures := c.begin(s, "end"), map[string]optional{}
	if c.Ledger != nil {
		w.number("reward", c.Ledger.Settle(s))
	}
	for _, measure := range models.Measures() {
		measures[measure.String()] = optional(s.Value(measure))
	}
	put(w, "measures", measures)
	w.close(endOfMessage)
	giveUpOn(c.conversation.peer.Tell(c.conversation.take()))
	if c.Close != nil {
		c.Close()
	}
}

// giveUpOn ends the run, in the way that [sim.Controller] has for it.
func giveUpOn(err error) {
	if err != nil {
		panic(err)
	}
}

// begin writes what each message during a run starts with.
func (c *Controller) begin(s *sim.State, kind string) *writer {
	w := &c.conversation.unsent
	w.open("", '{')
	w.word("type", kind)
	w.time("now", s.Now())
	c.history.addRouted(s.Now())
	c.history.write(w)
	return w
}

// await ends the question that is being written, and returns its answer after any number of looks.
func (c *Controller) await(s *sim.State) answer {
	if c.Ledger != nil {
		c.conversation.unsent.number("reward", c.Ledger.Collect(s))
	}
	c.conversation.unsent.close(endOfMessage)
	for again := false; ; again = true {
		a, err := c.conversation.ask(longestAnswer, again)
		giveUpOn(err)
		if a.fields["look"] == nil {
			return a
		}
		say(c.conversation, c.look(s, a))
	}
}

// readPosition returns a key's value, which must be a position in a list.
func (c *Controller) readPosition(a answer, key, list string, length int) int {
	value, err := strconv.ParseFloat(string(a.fields[key]), 64)
	if err != nil || value < 0 || value >= float64(length) || value != float64(int(value)) {
		giveUpOn(c.conversation.refuse(a, "%q must be a position in the %s, from 0 to %d", key, list, length-1))
	}
	return int(value)
}

// readTime returns a key's value, which must be a time or null.
func (c *Controller) readTime(s *sim.State, a answer, key string, ifNull models.Time) models.Time {
	var value *float64
	if json.Unmarshal(a.fields[key], &value) != nil {
		giveUpOn(c.conversation.refuse(a, "%q must be a time, or null", key))
	}
	if value == nil {
		return ifNull
	}
	if *value > s.Now().Float() {
		// A program that waits until 1/3 would otherwise be asked at 0.333333 for ever.
		return max(models.TimeOf(*value), s.Now()+1)
	}
	return models.TimeOf(*value)
}
