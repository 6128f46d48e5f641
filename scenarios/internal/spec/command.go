package spec

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Command is what the policy "external" runs.
type Command struct {
	Words  []string
	Folder string
	// Files are those whose contents are in the keys of its results.
	Files []string
	// Fault says why they could not all be read. That stops a run, but not the training that may write them.
	Fault error

	listed []string
	// contents has the hash of each file, and the paths of the user's own.
	contents []string
}

// commander is the policy "external".
type commander interface{ RunIn(folder string) }

// readCommand returns nil for any other policy. It sets what cannot change a result to one value.
func readCommand(r *tree.Reader, p *Policy, settings policies.Settings) *Command {
	if _, runs := p.Policy.(commander); !runs {
		return nil
	}
	if p.TimeLimit > 0 {
		r.Errorf("time_limit", "a program has no best plan so far to hand in; give it a limit of its own, and set timeout")
	}
	c := &Command{Words: settings.Texts("command"), listed: settings.Texts("files")}
	if len(c.Words) == 1 && strings.Contains(c.Words[0], " ") && !strings.ContainsAny(strings.Fields(c.Words[0] + " .")[0], `/\`) {
		r.Errorf("command", `no shell splits it, so give each word by itself, as in ["python3", "rule.py"]`)
	}
	_ = settings.SetNumber("timeout", 1) // it is in range
	return c
}

// pythonFile is imported by most programs, and named by few.
const pythonFile = "shopsim.py"

// FindCommandFiles gives a command its folder, and hashes its files.
func (p *Policy) FindCommandFiles(files *Files) {
	c := p.Command
	if c == nil || len(c.Words) == 0 {
		return
	}
	c.Folder = files.Home
	p.Policy.(commander).RunIn(c.Folder)
	for _, word := range slices.Concat(c.Words, scriptsIn(c.Words), []string{pythonFile}) {
		_, value, _ := strings.Cut(word, "=") // as in --weights=best.json
		for _, path := range []string{word, value} {
			if !filepath.IsAbs(path) {
				path = filepath.Join(c.Folder, path)
			}
			if isRegular(path) {
				c.add(files, path, true)
			}
		}
	}
	if path, err := exec.LookPath(c.Words[0]); err == nil && filepath.Base(c.Words[0]) == c.Words[0] {
		c.add(files, path, false)
	}
	for _, pattern := range c.listed {
		if err := c.addListed(files, pattern); err != nil && c.Fault == nil {
			c.Fault = fmt.Errorf("%s.files: %w", p.Key, err)
		}
	}
}

// scriptsIn returns the scripts that a command may run though no word is their path: a module of
// Python's, or one in a line for a shell. Other files in such a line may be logs, which each run changes.
func scriptsIn(words []string) (paths []string) {
	parts := strings.FieldsFunc(strings.Join(words, " "), func(c rune) bool { return strings.ContainsRune(" \t\n;&|()'\"", c) })
	for i, part := range parts {
		if i > 0 && parts[i-1] == "-m" {
			module := strings.ReplaceAll(part, ".", "/")
			paths = append(paths, module+".py", module+"/__main__.py")
		} else if slices.Contains([]string{".py", ".sh", ".js", ".jl", ".R"}, filepath.Ext(part)) && !slices.Contains(words, part) {
			paths = append(paths, part)
		}
	}
	return paths
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

const mostListedFiles = 10_000

// addListed adds the files that a pattern matches, or all in a folder.
func (c *Command) addListed(files *Files, pattern string) error {
	matches, err := (&Files{Folder: c.Folder}).glob(pattern)
	visited := 0
	for _, match := range matches {
		if isRegular(match) {
			c.add(files, match, true)
			continue
		}
		// The separator makes the walk follow a link to a folder.
		err = filepath.WalkDir(match+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
			switch visited++; {
			case err != nil:
				return err
			case visited > mostListedFiles:
				return fmt.Errorf("%s holds more than %d files; list only those that change", match, mostListedFiles)
			case entry.Name() == "__pycache__": // running the program changes it
				return fs.SkipDir
			case isRegular(path):
				c.add(files, path, true)
			}
			return nil
		})
		if err != nil {
			break
		}
	}
	return err
}

// add puts a file in the keys. Its path within the folder counts too, and the folder's own does not.
// One that is not the user's own is not listed among the inputs.
func (c *Command) add(files *Files, path string, own bool) {
	sum, err := files.hash(path, own)
	if err != nil && own && c.Fault == nil {
		c.Fault = err
	}
	c.contents = append(c.contents, sum)
	if own && !slices.Contains(c.Files, path) {
		within, _ := filepath.Rel(c.Folder, path)
		c.contents = append(c.contents, filepath.ToSlash(within))
		c.Files = append(c.Files, path)
	}
}

// hash reads a regular file of any size once.
func (f *Files) hash(path string, isInput bool) (string, error) {
	if sum, known := f.hashes[path]; known {
		return sum, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	info, err := file.Stat()
	hash := sha256.New()
	if err == nil {
		// Some of the system's files say that they are empty, and never end.
		_, err = io.Copy(hash, io.LimitReader(file, info.Size()))
	}
	if err != nil {
		return "", err
	}
	if f.hashes == nil {
		f.hashes = map[string]string{}
	}
	input := results.Input{Path: filepath.ToSlash(path), SHA256: hex.EncodeToString(hash.Sum(nil))}
	if f.hashes[path] = input.SHA256; isInput && !slices.Contains(f.Inputs, input) {
		f.Inputs = append(f.Inputs, input)
	}
	return input.SHA256, nil
}
