package lanes

import "slices"

// The conversions to float32 keep a compiler from fusing a product with a sum, which would round otherwise.

func (s *Shop) timePortably(f *Futures, steps []Step, from int) {
	for at := range steps {
		step := &steps[at]
		slot := &s.slots[step.Slot]
		previous := *slot
		if slot.End = step.End; step.Family != 0 {
			slot.Family = step.Family
		}
		if at < from {
			continue
		}
		var setup int32
		if len(s.Setups) > 0 {
			setup = s.Setups[step.Setups+uint32(previous.Family)]
			f.Setup[step.End] = setup
		}
		ready, free, time, end := &f.Rows[step.Before], &f.Rows[previous.End], &f.Rows[step.Time], &f.Rows[step.End]
		for lane := range end {
			end[lane] = max(ready[lane], free[lane]) + setup + time[lane]
		}
		if len(s.Stops) > 0 {
			s.crossStops(step, setup, time, end)
		}
	}
}

// crossStops delays the ends of a step by the stops that it meets.
func (s *Shop) crossStops(step *Step, setup int32, time, end *Row) {
	way, next := s.AtStop[step.Time], &s.nextStop[step.Slot]
	earliest := int32(Most)
	for lane := range end {
		earliest = min(earliest, end[lane]-setup-time[lane])
	}
	for s.Stops[*next].To <= earliest {
		*next++
	}
	for lane := range end {
		start, fit := end[lane]-setup-time[lane], way.fit+setup&way.setupMask+time[lane]&way.timeMask
		for _, stop := range s.Stops[*next:] {
			if start+fit <= stop.From {
				break
			}
			start += max(0, stop.To-max(stop.From&way.pauseMask, start))
		}
		end[lane] = start + setup + time[lane]
	}
}

func (s *Shop) delayPortably(f *Futures, steps []Step, costs *Costs, stops bool) {
	for _, step := range slices.Backward(steps) {
		hold := s.Holds[step.End]
		after, limit, end, time, late := &f.Rows[hold.After], &f.Rows[s.limits[step.Slot]], &f.Rows[step.End], &f.Rows[step.Time], &f.Rows[hold.Late]
		s.limits[step.Slot] = hold.Late
		for lane := range late {
			latestEnd, length := max(end[lane], min(after[lane], limit[lane])), time[lane]+f.Setup[step.End]
			if late[lane] = latestEnd - length; stops {
				late[lane] = s.latestStart(&step, latestEnd, length)
			}
			costs[lane] -= float32(hold.Rate * float32(late[lane]))
		}
	}
}

// latestStart goes back from a step's end, stop by stop, until there is room for it. A step that
// could run on through a stop is given room all the same.
func (s *Shop) latestStart(step *Step, end, length int32) int32 {
	stops := s.Stops[s.FirstStop[step.Slot]:]
	stops = stops[:slices.IndexFunc(stops, func(stop Stop) bool { return stop.From >= end })]
	for _, stop := range slices.Backward(stops) {
		if stop.To <= end-length {
			break
		}
		length -= max(0, end-stop.To) & s.AtStop[step.Time].pauseMask
		end = stop.From
	}
	return end - length
}

func (s *Shop) chargePortably(f *Futures, costs *Costs) float32 {
	var worst Costs
	for _, term := range s.Worst {
		for lane, end := range &f.Rows[s.slots[term.Slot].End] {
			worst[lane] = max(worst[lane], term.at(end))
		}
	}
	for lane := range costs {
		costs[lane] += worst[lane]
	}
	for _, term := range s.Summed {
		for lane, end := range &f.Rows[s.slots[term.Slot].End] {
			costs[lane] += term.at(end)
		}
	}
	for _, rate := range s.Rates {
		for lane, end := range &f.Rows[s.slots[rate.Slot].End] {
			costs[lane] += float32(rate.Cost * float32(end))
		}
	}
	// The lanes are summed in the order in which vectors are folded.
	for half := Width / 2; half > 0; half /= 2 {
		for lane := range half {
			costs[lane] += costs[lane+half]
		}
	}
	return costs[0]
}

func (t *Term) at(end int32) float32 {
	past := float32(max(0, end-t.Target))
	ramp := past
	if t.Ramp < past {
		ramp = t.Ramp
	}
	return float32(ramp * (t.Rise + float32(t.Slope*(past-float32(ramp*0.5)))))
}
