// Package models says what a shop is: jobs, machines, time, disturbances, schedules and the
// measures that judge them. It holds data and arithmetic only; package sim makes time pass.
//
// Jobs, machines, units and operations are referred to by index, counted from zero.
package models
