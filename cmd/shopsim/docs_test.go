package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

var (
	codeBlock = regexp.MustCompile("(?ms)^```(\\w+) ?(\\S*)\n(.*?)^```")
	link      = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	heading   = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInSlug = regexp.MustCompile(`[^\pL\pN _-]`)
)

// pages are the README, CONTRIBUTING.md and every page under docs.
func pages(t *testing.T) []string {
	t.Helper()
	found := []string{"../../README.md", "../../CONTRIBUTING.md"}
	err := filepath.WalkDir("../../docs", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".md" {
			found = append(found, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// anchors are the names by which a link can point at a page's headings.
func anchors(text string) []string {
	var names []string
	for _, match := range heading.FindAllStringSubmatch(codeBlock.ReplaceAllString(text, ""), -1) {
		names = append(names, strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return names
}

func TestLinksLeadSomewhereAndEveryPageAndPictureHasOne(t *testing.T) {
	linked := map[string]bool{filepath.Clean("../../README.md"): true}
	for _, page := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(read(t, page), -1) {
			target, anchor := page, match[2]
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
				linked[target] = true
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchors(read(t, target)), anchor) {
				t.Errorf("%s: %s has no heading %q", page, target, anchor)
			}
		}
	}
	pictures, _ := filepath.Glob("../../docs/pictures/*")
	for _, path := range slices.Concat(pages(t), pictures) {
		if !linked[filepath.Clean(path)] {
			t.Error("nothing links to", path)
		}
	}
}

// TestDocs follows each page in an empty folder. A block with a file name is saved, a toml block
// without one is run as a scenario, and an sh block is run by a shell.
func TestDocs(t *testing.T) {
	for _, page := range pages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir, text := t.TempDir(), read(t, page)
			for _, block := range codeBlock.FindAllStringSubmatch(text, -1) {
				switch language, name, code := block[1], block[2], block[3]; {
				case name != "":
					write(t, filepath.Join(dir, name), code)
				case language == "toml":
					write(t, filepath.Join(dir, "example.toml"), completed(code))
					shopsim(t, dir, "run", "example.toml", "--replications", "2")
				case language == "sh":
					runShell(t, dir, code)
				}
			}
		})
	}
}

func runShell(t *testing.T, dir, code string) {
	t.Helper()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no shell:", err)
	}
	command := exec.CommandContext(t.Context(), "sh", "-ec", code)
	command.Dir = dir
	if output, err := command.CombinedOutput(); err != nil {
		t.Errorf("%s%v\n%s", code, err, output)
	}
}

// completed adds to a fragment what it lacks to be a scenario.
func completed(code string) string {
	if !regexp.MustCompile(`shop\.jobs|(?m)^jobs = \[|shop\.generator|files =`).MatchString(code) {
		code += "\n[[shop.jobs]]\ndue = 5\noperations = [{ machine = \"lathe\", time = 2 }, { machine = \"mill\", time = 4 }]\n"
	} else if !strings.Contains(code, "due") {
		code += "\n[shop.due_dates]\nrule = \"work_content\"\nfactor = 1.5\n"
	}
	if !strings.Contains(code, "[[policies]]") {
		code += "\n[[policies]]\ntype = \"fifo\"\n"
	}
	return code
}
