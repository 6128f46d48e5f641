package scenarios

import (
	"embed"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

//go:embed bundled/*.toml
var bundle embed.FS

// Listing names a bundled scenario.
type Listing struct {
	Name, Title string
}

// Bundled lists the scenarios that come with the program.
func Bundled() []Listing {
	var listings []Listing
	entries, _ := bundle.ReadDir("bundled") // embedded, so it is there
	for _, entry := range entries {
		listing := Listing{Name: nameOf(entry.Name())}
		text, _ := BundledText(listing.Name)
		if document, err := tree.Parse(text); err == nil {
			listing.Title, _ = document.Root["title"].(string)
		}
		listings = append(listings, listing)
	}
	slices.SortFunc(listings, func(a, b Listing) int { return strings.Compare(a.Name, b.Name) })
	return listings
}

// BundledText returns the file of a bundled scenario.
func BundledText(name string) (string, error) {
	data, err := bundle.ReadFile("bundled/" + name + ".toml")
	if err != nil {
		return "", inputErrorf(name, "no bundled scenario has that name%s", suggestBundled(name))
	}
	return string(data), nil
}

func suggestBundled(name string) string {
	var names []string
	for _, listing := range Bundled() {
		names = append(names, listing.Name)
	}
	return tree.Suggest(name, names)
}
