// Package adapt has what the papers' methods share in order to run on shops that their papers do
// not know: with working hours, alternatives, setups, waits, assemblies and work in progress.
package adapt
