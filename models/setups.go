package models

import "fmt"

// Family is what a unit can be set up for. It counts from 1 through [Shop.Families].
type Family uint16

// NoFamily is that of an operation that needs no setup, and of a unit that is set up for nothing.
// In a [Setup] it stands for any.
const NoFamily Family = 0

// Setup is the time that it takes to change from one family to another.
type Setup struct {
	Machine  int // or AllMachines
	From, To Family
	Time     Time
}

// Setups finds the setup that applies: the one that gives most of machine, from and to, and among
// equals the last. The nil value has none.
type Setups struct {
	rows     []Setup
	families int
	// shared has the rows for all machines, and own those of each machine that has any.
	shared setupIndex
	own    []setupIndex
	// tables has, by machine, every answer, where that is small. Machines without rows share one.
	tables [][]Time
}

// setupIndex has, by from and to, the position of the last such row.
type setupIndex map[[2]Family]int32

// mostTabled bounds the entries of all tables together.
const mostTabled = 4 << 20

// NewSetups indexes the rows of a shop's setups. It returns nil if there are none.
func NewSetups(shop *Shop, rows []Setup) *Setups {
	if len(rows) == 0 {
		return nil
	}
	s := &Setups{rows: rows, families: len(shop.Families) + 1, shared: setupIndex{}, own: make([]setupIndex, len(shop.Machines))}
	tables := 1
	for i, row := range rows {
		index := s.shared
		if row.Machine != AllMachines {
			if s.own[row.Machine] == nil {
				s.own[row.Machine], tables = setupIndex{}, tables+1
			}
			index = s.own[row.Machine]
		}
		index[[2]Family{row.From, row.To}] = int32(i)
	}
	if tables*s.families*s.families <= mostTabled {
		s.tabulate()
	}
	return s
}

func (s *Setups) tabulate() {
	var shared []Time
	tables := make([][]Time, len(s.own))
	for m := range tables {
		if tables[m] = shared; shared != nil && s.own[m] == nil {
			continue
		}
		tables[m] = make([]Time, s.families*s.families)
		for i := range tables[m] {
			tables[m][i] = s.find(m, Family(i/s.families), Family(i%s.families))
		}
		if s.own[m] == nil {
			shared = tables[m]
		}
	}
	s.tables = tables
}

// Time returns how long it takes to set a unit of a machine up for an operation's family.
func (s *Setups) Time(machine int, from, to Family) Time {
	switch {
	case s == nil:
		return 0
	case s.tables != nil:
		return s.tables[machine][int(from)*s.families+int(to)]
	}
	return s.find(machine, from, to)
}

func (s *Setups) find(machine int, from, to Family) Time {
	if to == NoFamily || to == from {
		return 0
	}
	best, most := int32(-1), -1
	for named, index := range [2]setupIndex{s.shared, s.own[machine]} {
		for _, key := range [4][2]Family{{from, to}, {from, NoFamily}, {NoFamily, to}, {}} {
			given := named + int(min(1, key[0])+min(1, key[1]))
			if row, listed := index[key]; listed && (given > most || given == most && row > best) {
				best, most = row, given
			}
		}
	}
	if best < 0 {
		return 0
	}
	return s.rows[best].Time
}

// Rows returns the rows, which must not be changed.
func (s *Setups) Rows() []Setup {
	if s == nil {
		return nil
	}
	return s.rows
}

// NumberedFamilies returns the names that generators give families: F1, F2, ...
func NumberedFamilies(count int) (names []string) {
	for family := range count {
		names = append(names, fmt.Sprint("F", family+1))
	}
	return names
}
