//go:build unix

package releasetest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// methods are the flags of each released method and algorithm.
var methods = []string{
	"--algorithm auto", "--algorithm binary", "--algorithm levels", "--algorithm blocks", "--method full",
	"--method bracket", "--method bracket --no-adjust", "--method tukey", "--method stepdown",
}

// table writes a seeded table whose se lie within a ratio. An awkward one has a tie, a known
// value and a missing one.
func table(t *testing.T, units int, ratio float64, awkward bool) string {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(units), 1))
	content := []byte("name,estimate,se\n")
	for k := range units {
		content = fmt.Appendf(content, "u%d,%.3f,%.3f\n", k, 20*random.Float64(), math.Pow(ratio, random.Float64())/2)
	}
	if awkward {
		content = append(content, "\"=tie, \"\"a\"\"\",7,1\nTië,7,1\nknown,9,0\nmissing,NA,1\n"...)
	}
	path := filepath.Join(t.TempDir(), "table.csv")
	must(t, os.WriteFile(path, content, 0o600))
	return path
}

func words(command string, more ...string) []string { return append(strings.Fields(command), more...) }

func same(t *testing.T, old, current string) {
	t.Helper()
	if old == "" || old != current {
		t.Fatalf("the release wrote\n%.2000s\nand the working tree\n%.2000s", old, current)
	}
}

func TestCommandsKeepTheirAnswers(t *testing.T) {
	eachRelease(t, func(t *testing.T, old, current version) {
		check := func(command, file string, more ...string) {
			t.Run(command, func(t *testing.T) {
				args := slices.Concat(words(command, file), more, []string{"--format"})
				keeps(t, old.coordinator(t, append(args, "json")...), current.coordinator(t, append(args, "json")...))
				if args[0] != "explain" {
					same(t, old.coordinator(t, append(args, "csv")...), current.coordinator(t, append(args, "csv")...))
				}
			})
		}
		awkward, equal, large := table(t, 17, 5, true), table(t, 20, 1, false), table(t, 300, 3, false)
		for _, method := range methods {
			check("submit "+method, awkward)
			check("submit --alpha 0.3 --descending --top 5 --seed 7 "+method, equal)
		}
		for _, method := range []string{"ordered", "full", "bracket", "tukey", "stepdown"} {
			check("submit --method "+method, large)
		}
		check("submit --algorithm binary", table(t, 42, 3, false))
		// So many units are past the release's coverage check, and have their draws sharded.
		many := table(t, 20_000, 3, false)
		check("submit", many)
		check("submit --method tukey --draws 600", many)
		check("submit --method stepdown --draws 600", many)
		check("explain --unit u3", awkward)
		check("explain --unit Tië --method full --descending", awkward)
		check("test", awkward, "u1<u2=u3<u4")
		check("test --seed 3", equal, "u1>u2>u3")
		check("simulate --method ordered,full,bracket,tukey,stepdown --draws 40", awkward)
		check("simulate --units 12 --draws 50 --design-se 0.5,2 --design", "two-groups")
	})
}
