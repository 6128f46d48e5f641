// Package cputime gives benchmarks the processor time used. Under testdata, the tests of any folder
// can import it, and it is no part of the API.
package cputime
