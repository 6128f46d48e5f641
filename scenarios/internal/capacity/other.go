//go:build !linux && !darwin && !windows

package capacity

func memory() float64 { return unknown }

func disk(string) float64 { return unknown }
