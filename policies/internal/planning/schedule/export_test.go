package schedule

// Detail makes a graph take the general passes.
func (g *Graph) Detail() { g.detailed, g.addsPlainly = true, false }
