package schedule

// Fork returns the same graph for another goroutine. Neither may be loaded or retimed while the other is in use.
func (g *Graph) Fork() *Graph {
	fork := *g
	fork.listed, fork.placed = nil, nil
	return &fork
}
