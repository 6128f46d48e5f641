package shoptest

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// Context is the one in which this package runs policies. Tests of "external" put one here that allows commands.
var Context = context.Background()

// Python returns a command that runs Python code which can import shopsim, and nothing else beyond the
// standard library. Without Python the test is skipped, except in CI.
func Python(t Failer, code string) []string {
	t.Helper()
	path, err := exec.LookPath("/usr/bin/python3") // a version manager's wrapper takes longer to start than Python
	if err != nil {
		path, err = exec.LookPath("python3")
	}
	if skipper, skips := t.(interface{ Skip(args ...any) }); err != nil && skips && os.Getenv("CI") != "true" {
		skipper.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	_, here, _, _ := runtime.Caller(0)
	return []string{path, "-SBc", "import sys; sys.path.append(sys.argv.pop())\n" + code, filepath.Join(filepath.Dir(here), "../../../python")}
}
