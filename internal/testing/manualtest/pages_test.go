package manualtest

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// page is a file of the manual.
type page struct{ name, path, text string }

func pages(t *testing.T) (all []page) {
	t.Helper()
	root := testkit.Root(t)
	paths, err := filepath.Glob(filepath.Join(root, "docs", "*", "*.md"))
	must(t, err)
	for _, path := range append(paths, filepath.Join(root, "README.md"), filepath.Join(root, "examples", "README.md")) {
		content, err := os.ReadFile(path)
		must(t, err)
		name, err := filepath.Rel(root, path)
		must(t, err)
		all = append(all, page{filepath.ToSlash(name), path, string(content)})
	}
	return all
}

var (
	fenced      = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```$")
	link        = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\p{L}\p{N} _-]`)
	example     = regexp.MustCompile(`\bexamples/[\w-]+\.\w+`)
)

func (p page) prose() string { return fenced.ReplaceAllString(p.text, "") }

func (p page) anchors() (all []string) {
	for _, found := range heading.FindAllStringSubmatch(p.prose(), -1) {
		all = append(all, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-"))
	}
	return all
}

func TestLinksAndExamplesExist(t *testing.T) {
	all := pages(t)
	for _, p := range all {
		for _, found := range link.FindAllStringSubmatch(p.prose(), -1) {
			path, anchor := p.path, found[2]
			if found[1] != "" {
				path = filepath.Join(filepath.Dir(p.path), found[1])
			}
			_, err := os.Stat(path)
			if err != nil || anchor != "" && !slices.ContainsFunc(all, func(to page) bool { return to.path == path && slices.Contains(to.anchors(), anchor) }) {
				t.Errorf("%s: the link %s is dead", p.name, found[0][1:])
			}
		}
		for _, file := range example.FindAllString(p.text, -1) {
			if _, err := os.Stat(filepath.Join(testkit.Root(t), file)); err != nil {
				t.Errorf("%s: %v", p.name, err)
			}
		}
	}
}

func TestTheManualIsShort(t *testing.T) {
	const mostForFirstUse, mostInAll = 5000, 22_000
	firstUse := []string{"README.md", "docs/using/choosing.md", "docs/using/input.md", "docs/using/output.md"}
	var first, total int
	for _, p := range pages(t) {
		words := len(strings.Fields(p.text))
		if total += words; slices.Contains(firstUse, p.name) {
			first += words
		}
	}
	if first > mostForFirstUse || total > mostInAll {
		t.Errorf("%v have %d words, and the manual %d; the limits are %d and %d", firstUse, first, total, mostForFirstUse, mostInAll)
	}
}
