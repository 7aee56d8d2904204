package input_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/input"
	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/role"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/pkg/lr"
)

type (
	options      = input.Options
	gridOptions  = grid.Options
	tableOptions = table.Options
	columns      = role.Options
)

// example is a file and what it must give.
type example struct {
	name, file string
	grid       gridOptions
	table      tableOptions
	columns    columns
	want       string // the units and the skipped rows, as summary writes them
	says       string // part of a note; or of the error, if nothing is wanted
}

// ab is the table that most examples spell.
const ab = "a 1.5 0.25; b 12.5 0.5"

func summary(table job.Table) string {
	var parts []string
	for k, name := range table.Names {
		parts = append(parts, fmt.Sprintf("%s %.8g %.4g", name, table.Estimates[k], table.SEs[k]))
	}
	for _, s := range table.Skipped {
		parts = append(parts, fmt.Sprintf("skip %d %s", s.Row, s.Name))
	}
	return strings.Join(parts, "; ")
}

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			table, notes, err := input.Read(strings.NewReader(e.file), options{Options: e.grid, Table: e.table, Columns: e.columns})
			said := strings.Join(notes, "\n")
			switch {
			case e.want == "" && (!fault.IsInvalid(err) || !strings.Contains(err.Error(), e.says)):
				t.Errorf("got %q and error %v, want a refusal with %q", summary(table), err, e.says)
			case e.want == "":
			case err != nil || summary(table) != e.want:
				t.Errorf("got %q and error %v, want %q\n%s", summary(table), err, e.want, said)
			case !strings.Contains(said, e.says):
				t.Errorf("the notes lack %q:\n%s", e.says, said)
			}
		})
	}
}

func TestPlainTableNeedsNoNotes(t *testing.T) {
	table, notes, err := input.Read(strings.NewReader("name,estimate,se\na,1.5,0.25\nb,12.5,0.5\n"), options{})
	if summary(table) != ab || len(notes) > 0 || err != nil {
		t.Errorf("got %q, notes %q and error %v", summary(table), notes, err)
	}
}

func TestBadInput(t *testing.T) {
	const head = "name,estimate,se\n"
	check(t, []example{
		{name: "empty", says: "no rows"},
		{name: "blank", file: "\n \n", says: "no rows"},
		{name: "header only", file: head, says: "no rows"},
		{name: "all missing", file: head + "a,NA,1\n", says: "all 1 are left out"},
		{name: "text", file: head + "a,1,1\n\nb,abc,1\nc,1,1\n", says: `row 4, column "estimate": "abc" is not a number`},
		{name: "text in the only row", file: head + "a,abc,1\n", says: `row 2, column "estimate": "abc" is not`},
		{name: "only text", file: head + "a,abc,def\n", says: `row 2, column "estimate": "abc" is not`},
		{name: "text in the first row", file: head + "a,abc,def\nb,1,1\n", says: `row 2, column "estimate"`},
		{name: "text in the last row", file: head + "a,1,1\nb,abc,def\n", says: `row 3, column "estimate"`},
		{name: "text after a gap", file: head + "a,1,1\n\nb,abc,1\n", says: `row 4, column "estimate"`},
		{name: "text beside a missing value", file: head + "a,1,1\nb,abc,\n", says: `row 3, column "estimate"`},
		{name: "text with no header", file: "a,abc,1\nb,1,1\nc,2,1\n", says: `row 1, column 2: "abc"`},
		{name: "one letter", file: head + "a,1,1\nb,x,1\n", says: `row 3, column "estimate": "x" is not`},
		{name: "text for se", file: head + "a,1,0.5x\n", says: `row 2, column "se": "0.5x" is not`},
		{name: "Inf", file: head + "a,1,1\nb,-Inf,1\n", says: `row 3, column "estimate": "-Inf" is not a finite number`},
		{name: "Inf alone", file: head + "a,Inf,1\n", says: `row 2, column "estimate": "Inf" is not a finite number`},
		{name: "overflow", file: head + "a,1,1e999\n", says: `row 2, column "se": "1e999" is not a finite`},
		{name: "negative se", file: head + "a,1,1\nb,2,-0.5\n", says: `row 3, column "se": "-0.5" is negative`},
		{name: "ratio of se", file: "Title\n" + head + "z,NA,1\na,1,1e-101\nb,1,0\nc,2,1\n", says: `row 4, column "se": the se 1e-101 is over 1e+100 times smaller than row 6's 1`},
		{name: "row after a long cell", file: head + "\"a\nb\",1,1\nc,x1,1\n", says: "row 4,"},
		{name: "bare thousands", file: head + "a,1,1\nb,1,234,5\n", says: "row 3 has 4 cells"},
		{name: "bare thousands throughout", file: head + "a,1,234,5\nb,2,345,6\n", says: "row 2 has 4 cells"},
		{name: "bare decimal commas", file: head + "a,1,5,0,25\n", says: "row 2 has 5 cells"},
		{name: "bare comma in a name", file: head + "a,1,1\nKorea, Rep.,2,1\n", says: "row 3 has 4 cells"},
		{name: "open quote", file: head + "\"a,1,1\n\"b\",2,1\n", says: "row 2: a quotation mark is never closed"},
		{name: "long name", file: head + strings.Repeat("a", job.MaxNameBytes+1) + ",1,1\n", says: `row 2, column "name": the name is 65537 bytes`},
		{name: "escape codes", file: head + "a,\x1b[2J,1\n", says: `"\x1b[2J" is not`},
		{name: "two forms", columns: columns{SE: "a", SD: "b"}, says: "--se and --sd both"},
		{name: "alpha for a level", columns: columns{Level: new(0.05)}, says: "--level must be"},
		{name: "negative sigma", columns: columns{Sigma: new(-1.0)}, says: "--sigma must be"},
		{name: "no such column", file: head + "a,1,1\n", columns: columns{SE: "err"}, says: `--se: there is no column "err"; the columns are 1 "name"`},
		{name: "one column twice", file: head + "a,1,1\n", columns: columns{Estimate: "se", SE: "se"}, says: "chosen twice"},
	})
}

// The reader refuses a ratio of se just where the solvers would.
func TestRatioOfSE(t *testing.T) {
	for _, se := range []float64{1e100, 1.001e100} {
		_, _, err := input.Read(strings.NewReader(fmt.Sprintf("name,estimate,se\na,0,1\nb,0,%v\n", se)), options{})
		if _, want := lr.NewSample([]float64{0, 0}, []float64{1, se}); (err == nil) != (want == nil) {
			t.Errorf("se %v: got error %v, but the solvers give %v", se, err, want)
		}
	}
}

func TestTooManyUnits(t *testing.T) {
	if testing.Short() {
		t.Skip("reads two million rows, twice")
	}
	full := "estimate,se\n" + strings.Repeat("1,1\n", job.MaxUnits)
	if table, _, err := input.Read(strings.NewReader(full), options{}); err != nil || table.Len() != job.MaxUnits {
		t.Errorf("got %d units and error %v", table.Len(), err)
	}
	check(t, []example{{name: "one more", file: full + "1,1\n", says: "row 2000002: too many units"}})
}

func TestLayouts(t *testing.T) {
	const head, body = "name,estimate,se\n", "a,1.5,0.25\nb,12.5,0.5\n"
	const unnamed = "row 2 1.5 0.25; row 3 12.5 0.5"
	check(t, []example{
		{name: "title and notes", file: "Mean score, by hospital\n\n" + head + body + "\nSource: survey, 2020, 14\nRates are adjusted, where known, for age\n", want: ab, says: "row 1 \"Mean score by hospital\" and 2 more"},
		{name: "padded title and note", file: "Table 1,,\n" + head + body + "* provisional,,\n", want: ab},
		{name: "note with no gap", file: head + body + "Rates are per 1,000 patients\n", want: ab, says: "not part of the table"},
		{name: "export details", file: "Year,2023\nRows,24\n" + head + body, want: ab},
		{name: "details like data", file: "Year,2023,24\n" + head + body, want: ab},
		{name: "comments", file: "# made by a script, v2\n" + head + "a,1.5,0.25\n# late, and revised\nb,12.5,0.5\n", want: ab},
		{name: "name with a hash", file: head + "#1,1.5,0.25\n", want: "#1 1.5 0.25"},
		{name: "empty rows", file: head + "\na,1.5,0.25\n,,\n \nb,12.5,0.5\n,,\n", want: ab},
		{name: "appended files", file: head + "a,1.5,0.25\n\ufeff" + head + "b,12.5,0.5\n", want: ab},
		{name: "missing first row, name last", file: "estimate,se,name\n,,z\n1,1,a\n", want: "a 1 1; skip 2 z"},
		{name: "dashes in the first row", file: head + "z,-,-\n" + body, want: ab + "; skip 2 z"},
		{name: "indented table", file: ",Means and standard deviations,,\n,name,mean,se\n,z,NA,\n,a,1,1\n,Source: survey,,\n", want: "a 1 1; skip 3 z"},
		{name: "row of units", file: head + ",years,years\n" + body, want: ab},
		{name: "row of bracketed units", file: head + "(text),(%),(%)\n" + body, want: ab},
		{name: "trailing delimiters", file: head + "a,1.5,0.25,\nb,12.5,0.5,\n", want: ab},
		{name: "a spare comma", file: "name,estimate,se,n\na,1,234,5,\nb,2,1,\n", want: "a 1 234; b 2 1", says: `more cells than the other rows have in row 2`},
		{name: "long name with no numbers", file: head + body + "St Mary and All the Angels Primary School,,\n", want: ab + "; skip 4 St Mary and All the Angels Primary School"},
		{name: "all schools", file: head + "All Saints,1,1\nAll schools,2,1\n", want: "All Saints 1 1; All schools 2 1", says: `like the others: row 3 "All schools";`},
		{name: "extra columns", file: "SE,n,Mean,remark,School\n0.25,9,1.5,x y,a\n0.5,8,12.5,,b\n", want: ab, says: `name from column "School", estimate from column "Mean", se from column "SE"`},
		{name: "copied column", file: "name,estimate,se,se\na,1.5,0.25,0.25\nb,12.5,0.5,0.5\n", want: ab},
		{name: "repeated label", file: "name,estimate,se,se\na,1.5,0.25,0.25\nb,12.5,0.5,0.6\n", says: `3 "se", 4 "se"; choose one with --se`},
		{name: "repeated label by number", file: "name,estimate,se,se\na,1.5,1,0.25\nb,12.5,1,0.5\n", columns: columns{SE: "4"}, want: ab},
		{name: "several estimates", file: "name,mean,score,se\na,1,2,3\n", says: `2 "mean", 3 "score"; choose one with --estimate`},
		{name: "estimate beside a score", file: "name,score,estimate,se\na,7,1.5,0.25\n", want: "a 1.5 0.25", says: `could also be column 2 "score"`},
		{name: "only one number left", file: "name,year,commute,se\na,2020,1.5,0.25\nb,2020,12.5,0.5\n", want: ab},
		{name: "paired labels", file: "country,read_se,math,read,math_se\na,9,1.5,9,0.25\nb,9,12.5,8,0.5\n", columns: columns{Estimate: "MATH"}, want: ab},
		{name: "paired from the se", file: "country,read_se,math,read,math_se\na,9,1.5,9,0.25\nb,9,12.5,8,0.5\n", columns: columns{SE: "math_se"}, want: ab},
		{name: "another estimate's se", file: "country,math,math_se,read\na,1,2,3\n", columns: columns{Estimate: "read"}, says: "another estimate"},
		{name: "paired by place", file: "country,math,SE,read,SE.1\na,9,9,1.5,0.25\nb,8,8,12.5,0.5\n", columns: columns{Estimate: "read"}, want: ab},
		{name: "grouped header", file: "Table I.B1\n,Maths,,Reading,\n,Mean,S.E.,Mean,S.E.\na,9,(9.0),1.5,(0.25)\nb,8,(8.0),12.5,(0.5)\n", columns: columns{Estimate: "Reading"}, want: ab},
		{name: "years below the labels", file: "Country,Mean,,SE,\n,2018,2022,2018,2022\na,9,1.5,9,0.25\nb,8,12.5,8,0.5\n", columns: columns{Estimate: "Mean 2022"}, want: ab},
		{name: "no name column", file: "y,sigma\n1.5,0.25\n12.5,0.5\n", want: unnamed},
		{name: "no header", file: body, want: ab, says: "found no header"},
		{name: "no header under a title", file: "Results\n\n" + body, want: ab},
		{name: "no header or names", file: "\n1.5,0.25\n12.5,0.5\n", want: unnamed},
		{name: "no header and codes", file: "007,1.5,0.25\n008,12.5,0.5\n", want: "007 1.5 0.25; 008 12.5 0.5"},
		{name: "no header and a missing first row", file: "z,NA,NA\n" + body, want: ab + "; skip 1 z"},
		{name: "no header and numbers like years", file: "Model A,2000,10\nModel B,1800,12\n", want: "Model A 2000 10; Model B 1800 12"},
		{name: "no header and three numbers", file: "a,1,2,3\nb,4,5,6\n", says: "found no header, and 3 columns"},
		{name: "no header by number", file: "a,9,0.25,1.5\nb,9,0.5,12.5\n", columns: columns{Estimate: "4", SE: "3"}, want: ab},
		{name: "unknown labels", file: "wer,wieviel,streuung\n" + body, says: "--estimate"},
		{name: "unknown labels by flag", file: "wer,wieviel,streuung\n" + body, columns: columns{Estimate: "wieviel", SE: "streuung"}, want: ab},
		{name: "header row by flag", file: head + "x,p,q\n" + body, table: tableOptions{HeaderRow: 2}, columns: columns{Estimate: "p", SE: "q"}, want: ab},
		{name: "one column", file: "score\n1,5\n2,5\n", columns: columns{Sigma: new(2.0)}, want: "row 2 1.5 2; row 3 2.5 2"},
		{name: "names as typed", file: "id,estimate,se\n007,1,1\nNA,2,1\n東京,3,1\n1e3,4,1\n=\"01\",5,1\n", want: "007 1 1; NA 2 1; 東京 3 1; 1e3 4 1; 01 5 1"},
		{name: "duplicates", file: head + body + "a,3,1\n", want: ab + "; a 3 1", says: `duplicate names are kept as separate units: row 4 "a"`},
		{name: "empty name", file: head + ",1,1\nb,2,1\n", want: "row 2 1 1; b 2 1"},
		{name: "total", file: head + body + "Total,14,0.75\n", want: ab + "; skip 4 Total", says: "--keep-totals"},
		{name: "total kept", file: head + body + "Total,14,1\n", columns: columns{KeepTotals: true}, want: ab + "; Total 14 1"},
		{name: "Total the company", file: head + "Shell,1,1\nTotal,2,1\nBP,3,1\n", want: "Shell 1 1; Total 2 1; BP 3 1", says: "perhaps not a unit"},
		{name: "Total the first company", file: head + "Total,2,0.3\n" + body, want: "Total 2 0.3; " + ab, says: "perhaps not a unit"},
		{name: "Total the last company", file: head + body + "Total,2,0.3\n", want: ab + "; Total 2 0.3", says: "perhaps not a unit"},
		{name: "Total that is a sum by chance", file: head + "a,1,1\nb,2,1\nTotal,3,1\n", want: "a 1 1; b 2 1; Total 3 1", says: "perhaps not a unit"},
		{name: "pooled estimate", file: head + body + "Overall,3.7,0.22\n", want: ab + "; skip 4 Overall"},
		{name: "average of the columns", file: "name;estimate;se\na;1,500;0,25\nb;12,5;0,5\nAverage;7,000;0,375\n", want: ab + "; skip 4 Average"},
		{name: "All the best model", file: "model,score,se\n" + body + "All,20,0.1\n", want: ab + "; All 20 0.1", says: "perhaps not a unit"},
		{name: "names like missing values", file: head + "NA,1,1\nNone,2,1\nnull,3,1\n", want: "NA 1 1; None 2 1; null 3 1"},
		{name: "a label like a missing value", file: "wool,missing,n,breaks,sd,se\na,0,9,1.5,1,0.25\nb,0,9,12.5,1,0.5\n", columns: columns{Estimate: "4"}, want: ab},
		{name: "se that shares words with another estimate", file: "name,crude death rate,death SE,birth rate\na,1,2,3\n", columns: columns{Estimate: "birth rate"}, says: "another estimate"},
		{name: "se of a count beside a rate", file: "name,deaths,deaths_se,rate\na,1,2,3\n", says: "another estimate"},
		{name: "se of the mean beside a median", file: "name,mean,se_mean,median\na,1,2,3\n", columns: columns{Estimate: "median"}, says: "another estimate"},
		{name: "the se that is left over", file: "name,math,math_se,read,science,sci_se\na,1,2,3,4,5\n", columns: columns{Estimate: "read"}, says: "another estimate"},
		{name: "se of an earlier estimate", file: "name,math,se,read\na,1,2,3\n", columns: columns{Estimate: "read"}, says: "another estimate"},
		{name: "an se for one and an interval for another", file: "State,Number,SE,Percent,95% CI\na,1000,200,10,8-12\n", columns: columns{Estimate: "Percent"}, want: "a 10 1.02"},
		{name: "an interval for one and an se for another", file: "State,Percent,95% CI,Number,SE\na,10,8-12,1000,200\n", columns: columns{Estimate: "Percent"}, want: "a 10 1.02"},
		{name: "se after other statistics", file: ",n,mean,sd,skew,se\na,9,1.5,9,0.1,0.25\n", want: "a 1.5 0.25"},
		{name: "each se before its estimate", file: "name,se,math,se,read\na,1,2,3,4\n", columns: columns{Estimate: "read"}, says: "choose one with --se"},
		{name: "se before the estimate", file: "id,se,mean\n7,0.25,1.5\n", want: "7 1.5 0.25"},
		{name: "by place beside a total", file: "Country,Total,SE,Male,SE\na,9,9,1.5,0.25\n", columns: columns{Estimate: "Male"}, want: "a 1.5 0.25"},
		{name: "the total by place", file: "Country,Total,SE,Male,SE\na,1.5,0.25,9,9\n", columns: columns{Estimate: "Total"}, want: "a 1.5 0.25"},
		{name: "se of the sd", file: "name,mean,sd,se_sd,n\na,1.5,1,9,16\n", want: "a 1.5 0.25"},
		{name: "an se each for mean and sd", file: "name,Mean,S.E.,S.D.,S.E.\na,1.5,0.25,9,8\n", want: "a 1.5 0.25"},
		{name: "where beyond the first rows", file: "Area Name,Category,Kind,Value,SE\n" + strings.Repeat("England,rich,nation,1,\nEngland,poor,nation,2,\n", 150) + "a,,town,1.5,0.25\nb,,town,12.5,0.5\n",
			table: tableOptions{Where: []string{"Kind=town"}}, want: ab},
		{name: "where", file: "geo,year,value,se\na,2020,9,9\na,2021,1.5,0.25\nb,2021,12.5,0.5\nEU,2021,5,1\n", table: tableOptions{Where: []string{"year=2021", "geo!=EU"}}, want: ab},
		{name: "where matches nothing", file: head + body, table: tableOptions{Where: []string{"name=c"}}, says: "no rows that meet --where"},
	})
}

func TestNumbers(t *testing.T) {
	const head = "name\testimate\tse\n"
	check(t, []example{
		{name: "decimal commas", file: "name;estimate;se\na;1,5;0,25\nb;1.012,5;0,5\nc;1.234;1,000\n", want: "a 1.5 0.25; b 1012.5 0.5; c 1234 1"},
		{name: "thousands shown by a point", file: head + "a\t1,234\t0.5\n", want: "a 1234 0.5"},
		{name: "decimals shown by a zero", file: head + "a\t1,234\t0,123\n", want: "a 1.234 0.123"},
		{name: "either", file: head + "a\t1,234\t56\n", says: `row 2, column "estimate": the mark in "1,234" may group thousands or mark decimals; give --decimal`},
		{name: "either, with semicolons", file: "name;estimate;se\na;1.234;56\n", says: "--decimal"},
		{name: "either, as thousands", file: head + "a\t1,234\t56\n", table: tableOptions{Decimal: "point"}, want: "a 1234 56"},
		{name: "either, as decimals", file: head + "a\t1,234\t56\n", table: tableOptions{Decimal: "comma"}, want: "a 1.234 56"},
		{name: "points beside hundreds", file: head + "a\t1.250\t1\nb\t987\t1\n", says: "--decimal"},
		{name: "points below their se", file: head + "a\t1.250\t12\n", says: "--decimal"},
		{name: "three decimals beside a whole number", file: head + "a\t499.125\t3\nb\t500\t2\n", want: "a 499.125 3; b 500 2"},
		{name: "three decimals", file: head + "a\t1.234\t1.001\n", want: "a 1.234 1.001"},
		{name: "against the flag", file: head + "a\t1.5\t1\n", table: tableOptions{Decimal: "comma"}, says: "under --decimal comma"},
		{name: "both marks", file: head + "a\t1.5\t1\nb\t2,5\t1\n", says: `row 3, column "estimate": "2,5" has a decimal comma`},
		{name: "signs and marks", file: head + "a\t−1.5*\t±0.25\nb\t$1 012.5†\t0.5\n", want: "a -1.5 0.25; b 1012.5 0.5", says: "footnote"},
		{name: "bracketed estimate", file: head + "a\t(1.5)\t1\n", says: "may be negative"},
		{name: "percent", file: head + "a\t1.5%\t0.25%\nb\t12.5 %\t0.5%\n", want: ab},
		{name: "percent and points", file: head + "a\t1.5%\t0.25\nb\t12.5%\t0.5\n", want: ab, says: "percentage points"},
		{name: "percent and perhaps fractions", file: head + "a\t12.5%\t0.005\n", says: "--percent"},
		{name: "percent and fractions", file: head + "a\t12.5%\t0.005\n", columns: columns{Percent: "fraction"}, want: "a 0.125 0.005"},
		{name: "percent in some rows", file: head + "a\t12.5%\t1%\nb\t0.13\t1%\n", says: "row 3"},
		{name: "percent in the se alone", file: head + "a\t5400\t3%\n", says: `--rse "se"`},
		{name: "percent in a label", file: "name,rate (%),se\na,1.5,0.25%\n", want: "a 1.5 0.25"},
		{name: "missing", file: head + "c\t\t1\na\t1.5\t0.25\nd\tNA\t1\ne\t1\tNot Available\nf\t–\t-\ng\t-666666666\t1\nh\t<5\t1\nb\t12.5\t0.5\ni\t\t\n",
			want: ab + "; skip 2 c; skip 4 d; skip 5 e; skip 6 f; skip 7 g; skip 8 h; skip 10 i", says: `left out 7 rows: row 2 "c" (column "estimate" is empty)`},
		{name: "agency letters", file: head + "a\t1\t1\nb\tm\tm\nc\t2\t(X)\n", want: "a 1 1; skip 3 b; skip 4 c"},
		{name: "known value", file: head + "a\t1000\t0\n", want: "a 1000 0"},
		{name: "private code", file: head + "a\t1\t1\nb\t-999\t1\n", want: "a 1 1; b -999 1", says: "looks like a code"},
	})
}

// The normal quantiles are R's: qnorm(0.975) = 1.959964 and qnorm(0.95) = 1.644854.
func TestUncertainty(t *testing.T) {
	at95 := columns{Level: new(95.0)}
	// qnorm(0.999) = 3.090232
	const twoLevels = "name,value,Lower CI 99.8 limit,Upper CI 99.8 limit,Lower CI 95.0 limit,Upper CI 95.0 limit\na,10,7,13,8,12\n"
	check(t, []example{
		{name: "variance", file: "study,yi,vi,n\na,1.5,0.0625,9\nb,12.5,0.25,9\n", want: ab},
		{name: "variance of what", file: "group,mean,var,count\na,1.5,1,16\n", says: "--sample-size"},
		{name: "variance of observations", file: "group,mean,var,count\na,1.5,1,16\n", columns: columns{SampleSize: "count"}, want: "a 1.5 0.25"},
		{name: "sd alone", file: "name,mean,sd\na,1,1\n", says: "is a standard deviation"},
		{name: "sd when asked", file: "name,mean,sd\na,1,1\n", columns: columns{SE: "sd"}, want: "a 1 1"},
		{name: "sd and n", file: "name,mean,Std. Dev.,N\na,1.5,10,\"1,600\"\nb,12.5,1,4\nc,3,0,1\n", want: ab + "; skip 4 c"},
		{name: "se before sd", file: "name,mean,sd,n,sem\na,1.5,9,9,0.25\n", want: "a 1.5 0.25"},
		{name: "relative", file: "name,estimate,RSE (%)\na,-200,5\n", want: "a -200 10"},
		{name: "sigma", file: "name,score\na,1\nb,2\n", columns: columns{Sigma: new(0.5)}, want: "a 1 0.5; b 2 0.5"},
		{name: "sigma beside n", file: "name,mean,sigma,n\na,1,2,9\n", want: "a 1 2", says: `give --sd "sigma"`},
		{name: "brackets with no label", file: "Country,Average,\na,625,(3.9)\n", says: "give --se 3"},
		{name: "nothing", file: "name,score\na,1\n", says: "--sigma"},
		{name: "limits", file: "name,rate,Lower 95% CI,Upper 95% CI\na,10,8,12\n", want: "a 10 1.02", says: "95%, as the header says"},
		{name: "limits at 90", file: "name,rate,ci90_low,ci90_high\na,10,8,12\n", want: "a 10 1.216"},
		{name: "limits with no level", file: "name,rate,lower,upper\na,10,8,12\n", says: "give --level"},
		{name: "level by flag", file: "name,rate,lower,upper\na,10,8,12\n", columns: columns{Level: new(0.9)}, want: "a 10 1.216"},
		{name: "level in a note", file: "name,rate,lower,upper\na,10,8,12\n\nLimits are 90 percent confidence intervals.\n", want: "a 10 1.216", says: "row 4"},
		{name: "level over both limits", file: "name,rate,95% CI,\n,,Lower,Upper\na,10,8,12\n", want: "a 10 1.02"},
		{name: "one label over both limits", file: "name,rate,95% CI,\na,10,8,12\n", want: "a 10 1.02"},
		{name: "limits at two levels", file: twoLevels, want: "a 10 1.02"},
		{name: "limits chosen by level", file: twoLevels, columns: columns{Level: new(99.8)}, want: "a 10 0.9708"},
		{name: "limits chosen by one of them", file: twoLevels, columns: columns{Lower: "3"}, want: "a 10 0.9708"},
		{name: "two levels for each estimate", file: "name,math,95% CI,90% CI,read,95% CI,90% CI\na,9,5,4,10,2,1\n", columns: columns{Estimate: "read"}, want: "a 10 1.02"},
		{name: "two levels", file: "name,rate,lower90,upper95\na,10,8,12\n", says: "different confidence levels"},
		{name: "limits alone", file: "\"\",\"2.5 %\",\"97.5 %\"\n\"a\",8,12\n\"b\",9,13\n", want: "a 10 1.02; b 11 1.02", says: "midpoint"},
		{name: "swapped limits", file: "name,rate,lower,upper\na,10,12,8\n", columns: at95, says: "row 2, column \"lower\": the lower limit 12 is above"},
		{name: "outside the limits", file: "name,rate,lower,upper\na,20,8,12\n", columns: at95, says: "20 is outside its limits"},
		{name: "lopsided", file: "name,OR,lcl,ucl\na,2,1,4\n", columns: at95, want: "a 2 0.7653", says: "--log-scale"},
		{name: "log scale", file: "name,OR,lcl,ucl\na,2,1,4\n", columns: columns{Level: new(95.0), LogScale: true}, want: "a 0.69314718 0.3537"},
		{name: "log of zero", file: "name,OR,lcl,ucl\na,2,0,4\n", columns: columns{Level: new(95.0), LogScale: true}, says: "no logarithm"},
		{name: "margin", file: "name,estimate,MOE (90%)\na,10,±2\nb,11,*****\nc,12,-555555555\n", want: "a 10 1.216; b 11 0; c 12 0", says: "controlled"},
		{name: "margin with no level", file: "name,estimate,Margin of Error\na,10,2\n", says: "give --level"},
		{name: "an age is no level", file: "name,estimate,MOE 80 to 84 years\na,10,2\n", says: "give --level"},
		{name: "interval in a cell", file: "name,rate,95% CI\na,10,8–12\nb,-10,\"(-12, -8)\"\n", want: "a 10 1.02; b -10 1.02"},
		{name: "estimate and interval in a cell", file: "name,Rate (95% CI)\na,10 (8 to 12)\n", want: "a 10 1.02"},
		{name: "offsets", file: "Rank,Model,Arena Score,95% CI,Votes\n1,a,1287,+5/-3,\"12,345\"\n2,b,1000,+0/-0,900\n", want: "a 1287 2.041; b 1000 0"},
		{name: "offsets as a pair", file: "model,score,95% CI\na,82.6,\"(-1.9, 2.1)\"\n", want: "a 82.6 1.02", says: "offsets"},
		{name: "plus-minus", file: "model,elo\na,1125 ± 10\nb,1100 +/- 8\n", want: "a 1125 10; b 1100 8", says: "warning: the ±"},
		{name: "plus-minus at a level", file: "model,elo\na,1125 ± 2\n", columns: at95, want: "a 1125 1.02"},
		{name: "plus-minus sd", file: "group,Mean ± SD\na,1125 ± 10\n", says: "is a standard deviation"},
		{name: "plus-minus sd and n", file: "group,Mean ± SD,n\na,1125 ± 10,4\n", want: "a 1125 5"},
		{name: "plus-minus beside n", file: "group,mean,n\na,1125 ± 10,4\n", says: "does not say what"},
		{name: "plus-minus with no header", file: "a,1125 ± 10\nb,1100 ± 8\n", want: "a 1125 10; b 1100 8"},
		{name: "bracketed se", file: "name,Mean (SE)\na,1.5 (0.25)\nb,12.5 (0.5)\n", want: ab},
		{name: "bracketed what", file: "name,Mean\na,1.5 (0.25)\n", says: "does not say what"},
		// sqrt(p(1-p)/n) with p = 2/104, 52/104 and 102/104.
		{name: "counts", file: "name,events,trials\na,0,100\nb,50,100\nc,100,100\nd,0,0\n", want: "a 0 0.01373; b 0.5 0.05; c 1 0.01373; skip 5 d"},
		{name: "counts beside a rate", file: "name,deaths,n,rate\nb,50,100,500\n", want: "b 0.5 0.05"},
		{name: "too many events", file: "name,events,trials\na,5,4\n", says: "5 events are more than the 4 trials"},
		{name: "percentage of trials", file: "name,accuracy,n\nb,50%,100\n", columns: columns{Trials: "n"}, want: "b 50 5"},
		{name: "no proportion", file: "name,accuracy,n\nb,50,100\n", columns: columns{Trials: "n"}, says: "--percent points"},
	})
}
