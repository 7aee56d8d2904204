package input_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/input"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func readBy(file, column string) (job.Table, []string, error) {
	return input.Read(strings.NewReader(file), options{File: "t.csv", Table: tableOptions{By: column}})
}

func TestEachGroupIsWhatWhereReads(t *testing.T) {
	testkit.Check(t, 150, func(t *rapid.T) {
		pick := func(label string, from ...string) string { return rapid.SampledFrom(from).Draw(t, label) }
		file := "Title\nmeasure,area,sex,rate,se\n"
		var order []string
		for range rapid.IntRange(1, 14).Draw(t, "rows") {
			measure := pick("measure", "x", "X", `" x "`, "y", "z")
			if key := strings.ToLower(strings.Trim(measure, `" `)); !slices.Contains(order, key) {
				order = append(order, key)
			}
			file += fmt.Sprintf("%s,%s,%s,%s,%s\n", measure, pick("area", "a", "b", "c", "Total", "Mean", ""), pick("sex", "F", "M"),
				pick("rate", "1.5", "2.25", "7", "1.250", "NA"), pick("se", "0.5", "1", "0"))
		}
		file += pick("footer", "", "\nSource: a survey, 2031\n", "\nRates are adjusted for age, where known\n")

		var want []job.Table
		for _, value := range order {
			alone, _, err := input.Read(strings.NewReader(file), options{Table: where("measure=" + value)})
			if alone.Source = nil; err == nil {
				want = append(want, alone)
			} else if !strings.Contains(err.Error(), "no rows") {
				t.Skip("a group is refused")
			}
		}
		all, _, err := readBy(file, "measure")
		var got []job.Table
		for _, g := range all.Groups {
			got = append(got, g.Table)
		}
		if !reflect.DeepEqual(got, want) || (err != nil) != (want == nil) {
			t.Fatalf("%s\ngot %+v and error %v\nwant %+v", file, got, err, want)
		}
	})
}

func TestGroups(t *testing.T) {
	const head = "Year,Area,Rate,lower,upper\n"
	all, notes, err := readBy(head+"2031,a,10,8,12\n,b,11,9,13\n2029,a,NA,,\n,b,NA,,\n"+head+"2030,a,12,10,14\n,b,NA,,\n\nLimits are 90% confidence intervals.\n", "Year")
	must(t, err)
	var got []string
	for _, g := range all.Groups {
		got = append(got, g.Name+": "+summary(g.Table))
	}
	if want := []string{"2031: a 10 1.216; b 11 1.216", "2030: a 12 1.216; skip 8 b"}; !slices.Equal(got, want) || summary(all) != "skip 4 a; skip 5 b" {
		t.Errorf("got %q, and outside them %q", got, summary(all))
	}
	columns := []job.SourceColumn{{Role: "name", Label: "Area"}, {Role: "estimate", Label: "Rate"}, {Role: "lower", Label: "lower"}, {Role: "upper", Label: "upper"}}
	if want := (&job.Source{File: "t.csv", By: "Year", Columns: columns}); !reflect.DeepEqual(all.Source, want) {
		t.Errorf("got source %+v", all.Source)
	}
	said := strings.Join(notes, "\n")
	if strings.Count(said, "name from") != 1 || !strings.Contains(said, `group "2030": left out 1 row`) || !strings.Contains(said, `1 group with no numbers: "2029"`) {
		t.Errorf("got notes\n%s", said)
	}
	check(t, []example{
		{name: "no such column", file: "name,estimate,se\na,1,1\n", table: tableOptions{By: "year"}, says: `--by: there is no column "year"`},
		{name: "a fault", file: "g,name,estimate,se\nx,a,1,1\ny,a,1,-1\n", table: tableOptions{By: "g"}, says: `group "y": row 3, column "se"`},
	})
}

func manyGroups(groups, units int) string {
	file := []byte("year,area,rate,se\n")
	for k := range groups * units {
		rate := fmt.Sprint(float64(k%997) / 8)
		if k < groups {
			rate = "NA"
		}
		file = fmt.Appendf(file, "%d,unit%d,%s,1.%d\n", k%groups, k/groups, rate, k%7)
	}
	return string(file)
}

func TestManyGroupsGiveFewNotes(t *testing.T) {
	if all, notes, err := readBy(manyGroups(50, 3), "year"); err != nil || len(all.Groups) != 50 || len(notes) != 4 || !strings.HasSuffix(notes[3], "47 more groups)") {
		t.Errorf("got %d groups, error %v and notes %q", len(all.Groups), err, notes)
	}
}

func BenchmarkThousandGroups(b *testing.B) {
	file := manyGroups(1000, 50)
	for b.Loop() {
		if all, _, err := readBy(file, "year"); err != nil || all.Units() != 49_000 {
			b.Fatalf("got %d units and error %v", all.Units(), err)
		}
	}
}
