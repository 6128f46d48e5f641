// Package policies is the registry of the ways of scheduling that a scenario can name.
//
// A [Definition] holds a policy's name and parameters; validation, `shopsim list policies` and
// the reference page all come from it. A program adds its own with [Register]. The methods
// themselves live in the packages under internal, which docs/background/architecture.md lists.
package policies
