package input_test

import (
	"math"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/input"
	"github.com/rankspan/rankspan/internal/job"
)

// FuzzRead demands a sound table or a refusal, and messages that are safe on a terminal.
func FuzzRead(f *testing.F) {
	const plain = 5 // the choice with no flags
	for k, seed := range []string{
		"name,estimate,se\na,1.5,0.25\n\"b\",NA,1\nTotal,2,1\n",
		"Title\n\n;Maths;\nid;mean;95% CI\n1;1,5%;+5/-4\n\nSource: x\n",
		"name Std. Error y\n1 New York 1 2\n",
		"a\t1125 ± 10\nb\t1 (2)\n",
		"name,rate,lower,upper,events,n,sd\na,2,1,4,1,9,1\n",
		`[{"name":"a","y":1,"x":{"se":NaN}},{"y":2,"x":{"se":1}}]`,
		`{"mean":{"a":1},"se":{"a":2}}`,
		`{"columns":["y","se"],"index":[1],"data":[[1,2]]}`,
		"Year,Area,Mean,Error,Unit\n2031,a,1.5 ms ± 2 us,1,ms\n,b,2 s,1,ns/op\n2030,a,**3 ms**,NA,s\n",
		"name,right,observed,expected,LCL,UCL\na,1/2 (50%),9,8,0.5,1.5\nb,3 of 4,20,25,0.7,1.3\nc,0/1,99,90,0.9,1.1\n",
		",p2_5,median,q975,Lower x rate,Upper x rate,.group\ncond.1,1,2,3,0,4,ab\ncond.2,2,3,4,1,5,[1]\n",
		"\xff\xfe1\x00,\x002\x00",
	} {
		f.Add(seed, uint8(k))
		f.Add(seed, uint8(plain))
	}
	choices := []options{
		{Table: tableOptions{By: "1"}}, {Table: tableOptions{By: "2", FillDown: []string{"2"}}, Columns: columns{Level: new(95.0), DF: new(1.0)}},
		{Columns: columns{N: new(3), Names: []string{"1", "2"}}}, {Columns: columns{Observed: "2", LogScale: true}}, {Columns: columns{Covariance: true}},
		{}, {Columns: columns{Level: new(95.0)}},
		{Columns: columns{Sigma: new(1.0)}},
		{Columns: columns{Estimate: "2", SE: "1"}},
		{Columns: columns{Level: new(90.0), LogScale: true}},
		{Columns: columns{Trials: "3"}},
		{Columns: columns{SD: "2", SampleSize: "3"}},
		{Table: tableOptions{HeaderRow: 2, Where: []string{"1!=a"}}},
		{Table: tableOptions{NoHeader: true, Decimal: "comma"}, Columns: columns{Margin: "2", Level: new(95.0)}},
		{Columns: columns{Events: "2"}},
		{Columns: columns{Lower: "2", Percent: "fraction"}},
	}
	f.Fuzz(func(t *testing.T, file string, choice uint8) {
		table, notes, err := input.Read(strings.NewReader(file), choices[int(choice)%len(choices)])
		if err != nil {
			notes = append(notes, err.Error())
		}
		for _, note := range notes {
			if !utf8.ValidString(note) || strings.ContainsFunc(note, unicode.IsControl) || strings.Contains(note, "(PANIC=") {
				t.Fatalf("unsafe message %q", note)
			}
		}
		if err != nil {
			if !fault.IsInvalid(err) {
				t.Fatalf("%v is not about the input", err)
			}
			return
		}
		if len(table.Groups) == 0 {
			checkSound(t, table)
		}
		for _, g := range table.Groups {
			checkSound(t, g.Table)
		}
	})
}

func checkSound(t *testing.T, table job.Table) {
	t.Helper()
	if table.Len() == 0 || len(table.Names) != table.Len() || len(table.SEs) != table.Len() {
		t.Fatalf("got %+v", table)
	}
	for k, name := range table.Names {
		if y, se := table.Estimates[k], table.SEs[k]; !utf8.ValidString(name) || !(math.Abs(y) <= math.MaxFloat64) || !(0 <= se && se <= math.MaxFloat64) {
			t.Fatalf("got unit %q %v %v", name, y, se)
		}
	}
}
