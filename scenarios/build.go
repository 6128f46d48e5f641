package scenarios

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"sync"

	"golang.org/x/sys/cpu"

	"github.com/shopsim/shopsim/scenarios/results"
)

// version is set by the release script.
var version string

// Version returns the release's version or, for other builds, what Go recorded of the source.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// thisBuild hashes the program itself, which covers local changes and users' own policies where
// a version number would not.
var thisBuild = sync.OnceValues(func() (results.Build, error) {
	// On Linux this is the running program even after its file has been replaced.
	file, err := os.Open("/proc/self/exe")
	if path, pathErr := os.Executable(); err != nil && pathErr == nil {
		file, err = os.Open(path)
	}
	hash := sha256.New()
	if err == nil {
		defer file.Close()
		_, err = io.Copy(hash, file)
	}
	if err != nil {
		return results.Build{}, fmt.Errorf("identifying this build: %w", err)
	}
	return results.Build{Version: Version(), Go: runtime.Version(), SHA256: hex.EncodeToString(hash.Sum(nil))}, nil
})

// processor names what can change floating-point results: the architecture and, on x86, whether
// math.Exp may use fused multiply-add.
func processor() string {
	if cpu.X86.HasFMA {
		return runtime.GOARCH + "+fma"
	}
	return runtime.GOARCH
}
