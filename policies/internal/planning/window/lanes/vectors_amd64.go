package lanes

import "golang.org/x/sys/cpu"

// GODEBUG=cpu.avx2=off makes this false.
var vectors = cpu.X86.HasAVX2

//go:noescape
func timePlainly(s *Shop, f *Futures, steps []Step, from int)

//go:noescape
func timeWithSetups(s *Shop, f *Futures, steps []Step, from int)

//go:noescape
func timeWithStops(s *Shop, f *Futures, steps []Step, from int)

//go:noescape
func delay(s *Shop, f *Futures, steps []Step, costs *Costs)

//go:noescape
func charge(s *Shop, f *Futures, costs *Costs) float32
