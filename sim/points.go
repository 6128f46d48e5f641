package sim

import "github.com/shopsim/shopsim/models"

// feature is something that a shop or a run may have. It owns its state. What a controller may know of that
// lies in the [State], so that a copy has it too.
type feature interface {
	// begin prepares it for a run whose state is loaded. If it has a part in that run, it adds itself to some points.
	begin(p *points)
}

// features are those of a floor. They may call each other.
type features struct {
	arrivals     *arrivals
	releases     *releases
	alternatives *alternatives
	waits        *waits
	assemblies   *assemblies
	times        *actualTimes
	downtime     *downtime
	recorder     *recorder
	events       *events
	indexes      *queueIndexes
	// all has them in the order in which they are asked at each point.
	all []feature
}

func newFeatures(f *Floor) features {
	own := features{
		arrivals: &arrivals{floor: f}, releases: &releases{floor: f}, alternatives: &alternatives{floor: f}, waits: &waits{floor: f},
		assemblies: newAssemblies(f), times: &actualTimes{floor: f}, downtime: newDowntime(f),
		recorder: &recorder{floor: f}, events: &events{floor: f}, indexes: &queueIndexes{floor: f},
	}
	own.all = []feature{
		own.arrivals, own.releases, own.alternatives, own.waits, own.assemblies, newHolding(f), own.times,
		&setups{&f.state}, newHours(f), own.downtime, own.recorder, own.events, own.indexes,
	}
	return own
}

// points lists the features that are asked at each point of a run. The first six lie on an operation's path.
type points struct {
	// A job's step has become ready. A feature that diverts the job calls [Floor.ready] again when it sees fit.
	ready point[interface{ diverts(job int32) bool }]
	// The operation has joined a queue, and is yet to get its key.
	queued point[interface{ queued(m *machine, w *Waiting) }]
	// A unit takes it. It is about to leave that queue.
	taken point[interface{ taken(c *clock, w *Waiting) }]
	// The unit prepares for it, and begins. A feature may add to the actual time.
	setUp point[interface{ setUp(c *clock) }]
	// It is done, and still on the unit.
	worked point[interface{ worked(c *clock) }]
	// Its job has left the shop.
	delivered point[interface{ delivered(job int32) }]

	// A free unit is about to choose.
	gates point[gate]
	// All events of an instant are in, and no unit has chosen yet.
	settled point[interface{ settled() }]
	// The run begins with steps under way, as from a copied state.
	rejoined point[interface{ rejoined() }]
	timers   point[timer]
}

func (p *points) clear() {
	*p = points{
		p.ready.empty(), p.queued.empty(), p.taken.empty(), p.setUp.empty(), p.worked.empty(), p.delivered.empty(),
		p.gates.empty(), p.settled.empty(), p.rejoined.empty(), p.timers.empty(),
	}
}

// point has some features in a linked list, since passing an empty one costs less than with a slice.
type point[F any] struct {
	first *link[F]
	links []link[F]
}

type link[F any] struct {
	feature F
	next    *link[F]
}

func (p *point[F]) add(feature F) {
	p.links = append(p.links, link[F]{feature: feature})
	p.first = &p.links[0]
	for i := range len(p.links) - 1 {
		p.links[i].next = &p.links[i+1]
	}
}

func (p *point[F]) empty() point[F] { return point[F]{links: p.links[:0]} }

// gate is a feature that may keep operations from a free unit.
type gate interface {
	// access says how much of its machine's queue the unit may start now.
	access(c *clock) access
	// admits is asked about operations, after an access to some.
	admits(c *clock, task models.Task) bool
	// keptIdle says that the unit stays idle while it may not start some. asked says that it has passed others over.
	// It chooses again after any event, and the gate may have it woken.
	keptIdle(c *clock, asked bool)
}

type access uint8

const (
	toNone access = iota
	toSome
	toAll
)

// timer is a feature with events that belong to no unit. When its next one moves, it calls [Floor.rescheduleTimers].
type timer interface {
	next() models.Time
	// fire applies those that are due, if any.
	fire()
}
