//go:build !amd64

package lanes

// There is no assembly for this kind of processor, so the functions below are never called.
var vectors = false

func timePlainly(s *Shop, f *Futures, steps []Step, from int)    { s.timePortably(f, steps, from) }
func timeWithSetups(s *Shop, f *Futures, steps []Step, from int) { s.timePortably(f, steps, from) }
func timeWithStops(s *Shop, f *Futures, steps []Step, from int)  { s.timePortably(f, steps, from) }
func delay(s *Shop, f *Futures, steps []Step, costs *Costs)      { s.delayPortably(f, steps, costs, false) }
func charge(s *Shop, f *Futures, costs *Costs) float32           { return s.chargePortably(f, costs) }
