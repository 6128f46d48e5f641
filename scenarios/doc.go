// Package scenarios loads a scenario file, runs it and stores the results, which package reports
// then draws. docs/reference/scenarios.md is the reference for the file format.
package scenarios
