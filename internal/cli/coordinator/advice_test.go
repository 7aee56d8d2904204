package coordinator

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
)

// readWith reads a file of testdata/inputs as a command would.
func readWith(t *testing.T, file string, args []string) (job.Table, string, error) {
	t.Helper()
	var (
		in    inputFlags
		notes strings.Builder
	)
	cmd := &cobra.Command{}
	in.register(cmd)
	cmd.SetContext(t.Context())
	cmd.SetErr(&notes)
	if err := cmd.ParseFlags(args); err != nil {
		t.Fatal(err)
	}
	table, err := in.read(cmd, filepath.Join("testdata", "inputs", file))
	return table, notes.String(), err
}

// follow gives the flags that an error advises. A step is a flag, whose value is then taken
// from the error, or flag=value where only the user knows the value or the error lists it.
func follow(t *testing.T, message, step string) (args []string) {
	t.Helper()
	for advised := range strings.FieldsSeq(step) {
		flag, value, chosen := strings.Cut(advised, "=")
		spelled := regexp.MustCompile(flag + ` (?:"([^"]+)"|(\d+))`).FindStringSubmatch(message)
		switch {
		case !strings.Contains(message, flag), !chosen && spelled == nil:
			t.Fatalf("the error does not advise %s: %s", flag, message)
		case flag == "--estimate" && !strings.Contains(message, " "+value+` "`):
			t.Fatalf("the error does not offer column %s: %s", value, message)
		case !chosen:
			value = spelled[1] + spelled[2]
		}
		args = append(args, flag, value)
	}
	return args
}

func TestAdviceLeadsToTheRightTable(t *testing.T) {
	const (
		jmh    = "Demo.copy 16, Demo.copy 64, Demo.copy 256, Demo.loop 16, Demo.loop 64, Demo.loop 256"
		agents = "alpha-agent, brook-agent, cedar-agent, dune-agent, elm-agent"
		five   = "Arden, Bexley Vale, Corvia, Dunmark, Elbia"
	)
	for _, c := range []struct {
		file        string
		flags       []string
		steps       []string // each answers the error that the flags so far give
		names, says string
		first, last string // the estimate and se of the first unit and the last
	}{
		{file: "merged-year.csv", flags: []string{"--where", "Year=2031"}, names: five, first: "481.2 1.8", last: "510.8 2.9"},
		{file: "runs-constant.json", flags: []string{"--estimate", "mean"}, steps: []string{"--n=5"}, names: "tool-a, tool-b, tool-c, tool-d, tool-e", first: "1.2 0.070711", last: "2.1 0.14142"},
		{file: "percentile-beside-se.xlsx", steps: []string{"--estimate=9", "--level=90"}, names: five, first: "12 4.8637", last: "57 4.8637"},
		{file: "percentile-beside-se.xlsx", steps: []string{"--estimate=7"}, names: five, first: "-1.2 0.14", last: "0.3 0.12"},
		{file: "sheet-switch.xlsx", steps: []string{"--estimate=7"}, names: five, first: "-1.2 0.14", last: "0.3 0.12", says: `sheet "Openness"`},
		{file: "sheet-switch.xlsx", steps: []string{"--estimate=7 --sheet"}, names: five, first: "-1.2 0.14", last: "0.3 0.12"},
		{file: "emmeans-letters.txt", names: "Early Gold, Marlow, Tall Pippin, Orwin, Late Ruby", first: "41.2 1.1", last: "50.3 1.1"},
		{file: "emmeans-by.txt", flags: []string{"--where", "Site=South"}, names: "V1, V2, V3", first: "38 1.1", last: "43 1.1"},
		{file: "jmh-params.json", flags: []string{"--estimate", "primaryMetric.score", "--margin", "primaryMetric.scoreError"}, steps: []string{"--level=99.9"}, names: jmh, first: "12 0.18508", last: "83 0.92508"},
		{file: "jmh-params.json", steps: []string{"--level=99.9"}, names: jmh, first: "12 0.18508", last: "83 0.92508"},
		{file: "jmh.csv", names: jmh, first: "12 0.18508", last: "83 0.92508", says: "give --df"},
		// R: qt(0.9995, 4) = 8.610302
		{file: "jmh.csv", flags: []string{"--df", "4"}, names: jmh, first: "12 0.070729", last: "83 0.35353"},
		{file: "jmh-console.txt", steps: []string{"--margin --level=99.9"}, names: "Demo.copy, Demo.loop, Demo.swap, Demo.scan, Demo.fill", first: "12 0.18508", last: "41.3 0.72937"},
		{file: "ranef.txt", steps: []string{"--se"}, names: "11, 24, 37, 52, 108", first: "-0.812 0.301", last: "0.701 0.333"},
		{file: "parent-row-named.csv", flags: []string{"--where", "County!=Norland(4)", "--where", "FIPS!=00000"},
			names: "Ash County(4), Cedar County(4), Elm County(4), Birch County(4), Dune County(4)", first: "61 3.5715", last: "43 3.0613"},
		{file: "parent-row-named.csv", names: "Norland(4), US (A+B)(1), Ash County(4), Cedar County(4), Elm County(4), Birch County(4), Dune County(4)",
			first: "52 0.30613", last: "43 3.0613", says: `row 2 "Norland(4)", row 3 "US (A+B)(1)"; --where 'County!=Norland(4)'`},
		{file: "units-in-cells.md", steps: []string{"--estimate=3", "--margin", "--level=99.9"}, names: "Apple, Banana, Cherry, Damson, Elder", first: "11.2 0.066859", last: "30.1 0.1246"},
		{file: "ratings.txt", steps: []string{"--margin --level=95"}, names: "Kestrel 3.1, Marten 12, Plover 2, Quoll 1.4", first: "2710.4 10.714", last: "2470.9 11.429"},
		{file: "trials-constant.csv", steps: []string{"--n=500"}, names: agents, first: "71.4 2.0245", last: "61 2.1822"},
		{file: "fraction-cells.csv", names: agents, first: "0.714 0.020245", last: "0.61 0.021822"},
		{file: "observed-expected.csv", names: "Arden Trust, Bexley Trust, Corvia Trust, Dunmark Trust, Elbia Trust", first: "1.0976 0.036585", last: "1.02 0.026077", says: "funnel"},
		{file: "quantile-limits.json", names: "m-a, m-b, m-c, m-d, m-e", first: "1110.5 10.204", last: "1020.9 7.6532"},
		{file: "limits-called-estimate.csv", steps: []string{"--estimate=3", "--level=95"},
			names: "Arden General, Bexley Vale General, Corvia General, Dunmark General, Elbia General", first: "13.1 1.2755", last: "15 1.1225"},
		{file: "limits-called-estimate.csv", steps: []string{"--estimate=8", "--level=95"},
			names: "Arden General, Bexley Vale General, Corvia General, Dunmark General, Elbia General", first: "10.1 1.2755", last: "12 1.1225"},
		{file: "main-measure-not-offered.xlsx", steps: []string{"--estimate=2"}, names: five, first: "610 20.409", last: "525 20.409"},
		{file: "main-measure-not-offered.xlsx", steps: []string{"--estimate=11"}, names: five, first: "15.25 0.51021", last: "13.125 0.51021"},
		{file: "where-trailing-newline.csv", flags: []string{"--where", "Indicator=Rate A"}, names: "Arden, Bexley Vale, Corvia", first: "10 1", last: "19 1"},
		{file: "tibble.txt", steps: []string{"--level=90"}, names: "North Alder, Birch, Cedar, Elm, Fir", first: "54602 140.44", last: "60110 246.22"},
		{file: "nested-boards.json", steps: []string{"--sheet=2"}, names: "a, b, c", first: "50 2", last: "38 2"},
		{file: "stata-mean.txt", names: "North, South, East, West, Centre", first: "21.4 0.41", last: "25.3 0.61"},
	} {
		t.Run(c.file, func(t *testing.T) {
			args := slices.Clone(c.flags)
			for _, step := range c.steps {
				_, _, err := readWith(t, c.file, args)
				if !fault.IsInvalid(err) {
					t.Fatalf("with %q: got error %v, want advice", args, err)
				}
				args = append(args, follow(t, err.Error(), step)...)
			}
			table, notes, err := readWith(t, c.file, args)
			if err != nil {
				t.Fatalf("with %q: %v", args, err)
			}
			unit := func(k int) string { return fmt.Sprintf("%.5g %.5g", table.Estimates[k], table.SEs[k]) }
			if names, first, last := strings.Join(table.Names, ", "), unit(0), unit(table.Len()-1); names != c.names || first != c.first || last != c.last {
				t.Errorf("with %q: got %s from %s to %s", args, names, first, last)
			}
			if !strings.Contains(notes, c.says) {
				t.Errorf("the notes lack %q:\n%s", c.says, notes)
			}
		})
	}
}

func TestASampleSizeIsNoColumnNumber(t *testing.T) {
	for _, size := range []string{"1", "2", "5", "50"} {
		if _, _, err := readWith(t, "runs-constant.json", []string{"--estimate", "mean", "--sample-size", size}); err == nil || !strings.Contains(err.Error(), "give --n "+size) {
			t.Errorf("--sample-size %s: got error %v", size, err)
		}
	}
}
