package input_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/rankspan/rankspan/internal/input"
)

func where(conditions ...string) tableOptions { return tableOptions{Where: conditions} }

func TestBlockLabels(t *testing.T) {
	const regions = "Region,School,Mean,SE\nNorth,a,1.5,0.25\n,b,12.5,0.5\n,c,1,1\nSouth,d,2,1\n,e,3,1\n"
	const nested = "Year,Sex,Area,Rate,SE\n2030,F,a,9,9\n,,b,9,9\n,M,a,9,9\n,,b,9,9\n2031,F,a,8,8\n,,b,8,8\n,M,a,1.5,0.25\n,,b,12.5,0.5\n"
	const sparse = "Region,School,Mean,SE\nNorth,a,1.5,0.25\n,b,12.5,0.5\nSouth,c,1,1\nEast,d,2,1\nWest,e,3,1\n"
	check(t, []example{
		{name: "other units in each block", file: regions, table: where("Region=South"), want: "d 2 1; e 3 1", says: "takes the label above"},
		{name: "dropping a block", file: regions, table: where("Region!=North"), want: "d 2 1; e 3 1"},
		{name: "nested", file: nested, table: where("Year=2031", "Sex=M"), want: ab},
		{name: "a label on a row of its own", file: "Year,Area,Rate,SE\n2030,,,\n,a,9,9\n,b,9,9\n2031,,,\n,a,1.5,0.25\n,b,12.5,0.5\n", table: where("Year=2031"), want: ab + "; skip 5 "},
		{name: "names over years", file: "Country,Year,Mean,SE\na,2030,9,9\n,2031,1.5,0.25\nb,2030,9,9\n,2031,12.5,0.5\n", table: where("Year=2031"), want: ab},
		{name: "on the right", file: "Area,Mean,SE,Year\na,9,9,2030\nb,9,9,\na,1.5,0.25,2031\nb,12.5,0.5,\n", table: where("Year=2031"), want: ab},
		{name: "above a total", file: regions + "Total,,20,2\n", table: where("Region=South"), want: "d 2 1; e 3 1"},
		{name: "no count is carried down", file: "Area,Sex,Tally,SE\na,All,7,1\na,M,,1\nb,All,9,1\nb,M,,1\n", want: "a All 7 1; b All 9 1; skip 3 a M; skip 5 b M"},
		{name: "blocks that start alike", file: "Task,Version,Metric,Value,SE\nx,1,acc,1,1\ny,1,acc,2,1\n,,norm,3,1\nz,1,acc,4,1\n", want: "x acc 1 1; y acc 2 1; y norm 3 1; z acc 4 1"},
		{name: "bold", file: "|Method|N|Mean|SE|\n|a|**8**|1.5|0.25|\n|b|8|12.5|0.5|\n|a|**9**|1|1|\n", table: where("N=8"), want: ab},
		{name: "too little evidence", file: sparse, table: where("Region=North"), want: "a 1.5 0.25", says: `give --fill-down "Region"`},
		{name: "by flag", file: sparse, table: tableOptions{Where: []string{"Region=North"}, FillDown: []string{"Region"}}, want: ab},
		{name: "turned off", file: regions, table: tableOptions{Where: []string{"Region=South"}, FillDown: []string{"none"}}, want: "d 2 1"},
		{name: "a mark on some rows", file: "Status,name,estimate,se\nnew,a,1.5,0.25\n,c,1,1\n,d,1,1\nnew,b,12.5,0.5\n,e,1,1\n", table: where("Status=new"), want: ab},
		{name: "a mark on the first row", file: "Tag,name,estimate,se\nbest,a,1.5,0.25\n,c,1,1\n,d,1,1\n", table: where("Tag=best"), want: "a 1.5 0.25"},
		{name: "a name that is missing", file: "name,city,estimate,se\na,X,1,1\n,Y,2,1\nb,Z,3,1\n", want: "a 1 1; row 3 2 1; b 3 1"},
		{name: "a level in the footer", file: "Year,Area,Rate,lower,upper\n2030,a,9,8,10\n2031,a,10,8,12\n\nLimits are 90% confidence intervals.\n", table: where("Year=2031"), want: "a 10 1.216"},
		{name: "values for a condition that fails", file: regions, table: where("Region=Nord"), says: `has values such as "North", "South"`},
	})
}

func TestMergedCells(t *testing.T) {
	book, err := excelize.OpenReader(strings.NewReader(workbook(t, sheet{"Data", [][]any{
		{"Group", "name", "estimate", "se", "remark"},
		{"x", "c", 9, 9}, {"y", "a", 1.5, 0.25, "one"}, {nil, nil, nil, nil, "two"}, {nil, "b", 12.5, 0.5}, {"z", "d", 9, 9}, {"w", "e", 9, 9}, {"v", "f", 9, 9},
	}})))
	must(t, err)
	for _, block := range [][2]string{{"A3", "A5"}, {"B3", "B4"}, {"C3", "C4"}, {"D3", "D4"}} {
		must(t, book.MergeCell("Data", block[0], block[1]))
	}
	var file strings.Builder
	must(t, book.Write(&file))
	check(t, []example{{name: "a block with a unit of two rows", file: file.String(), table: where("Group=y"), want: ab}})
}

func TestAQuestionKeepsToItsSheet(t *testing.T) {
	file := workbook(t,
		sheet{"First", [][]any{{"name", "mean", "se", "se"}, {"a", 1, 2, 3}}},
		sheet{"Second", [][]any{{"name", "mean", "se", "score", "se"}, {"a", 1, 2, 3, 4}, {"b", 1, 2, 3, 4}}})
	check(t, []example{
		{name: "no flags", file: file, says: `sheet "First"`},
		{name: "some flags", file: file, columns: columns{Estimate: "mean"}, says: `sheet "First"`},
		{name: "a label of the second", file: file, columns: columns{Estimate: "score"}, want: "a 3 4; b 3 4"},
	})
}

func TestSampleSizes(t *testing.T) {
	hundred := columns{N: new(100)}
	check(t, []example{
		{name: "sd", file: "name,mean,sd\na,1.5,2.5\nb,12.5,5\n", columns: hundred, want: ab},
		{name: "over a column", file: "name,mean,sd,n\na,1.5,2.5,4\n", columns: hundred, want: "a 1.5 0.25"},
		{name: "variance", file: "name,mean,variance\na,1.5,6.25\n", columns: hundred, want: "a 1.5 0.25"},
		{name: "plus-minus", file: "name,time [ms]\na,1.5 ± 2.5\n", columns: hundred, want: "a 1.5 0.25"},
		{name: "events", file: "name,solved\nb,50\n", columns: hundred, want: "b 0.5 0.05"},
		{name: "proportions", file: "name,accuracy\nb,0.5\n", columns: hundred, want: "b 0.5 0.05"},
		{name: "no header", file: "b,0.5\nc,0.5\n", columns: hundred, want: "b 0.5 0.05; c 0.5 0.05"},
		{name: "a percentage called solved", file: "name,Solved (%)\nb,50\n", columns: hundred, want: "b 50 5"},
		{name: "counts or percentages", file: "name,resolved\nb,50\n", columns: hundred, says: `--percent points, and for counts --events "resolved"`},
		{name: "beside an se", columns: columns{N: new(5), SE: "se"}, says: "--n goes with"},
		{name: "twice", columns: columns{N: new(5), Trials: "n"}, says: "leave out"},
		{name: "zero", columns: columns{N: new(0)}, says: "at least 1"},
		{name: "not whole", file: "name,mean,sd,n\na,1,1,4.5\n", says: "4.5 is not a whole number"},
		{name: "effective", file: "name,mean,sd,effective n\na,1,1,6.25\n", want: "a 1 0.4"},
		{name: "a whole column by its number", file: "name,mean,sd,year\na,1,45,2025\n", columns: columns{SampleSize: "4"}, want: "a 1 1", says: "give --n 4"},
		{name: "fractions", file: "model,passed\nb,50 / 100\nc,NA\nd,0 of 100\n", want: "b 0.5 0.05; d 0 0.01373; skip 3 c"},
		{name: "fractions with shares", file: "model,passed\nb,50% (50/100)\nc,50/100 (50%)\n", want: "b 0.5 0.05; c 0.5 0.05"},
		{name: "a fraction beside its share", file: "model,accuracy,right\nb,50.0,50/100\n", want: "b 0.5 0.05"},
		{name: "a fraction beside another measure", file: "model,score,right\nb,7.5,50/100\n", says: `has its own: 3 "right"`},
		{name: "two fractions", file: "model,easy,hard\nb,9/10,50/100\n", says: `2 "easy", 3 "hard"`},
		{name: "a chosen fraction", file: "model,easy,hard\nb,9/10,50/100\n", columns: columns{Estimate: "hard"}, want: "b 0.5 0.05"},
		{name: "a bare number among fractions", file: "model,right\na,1/2\nb,3/4\nc,1\n", says: `"1" is not a number`},
		{name: "fractions first", file: "passed,model\n50/100,b\n", want: "b 0.5 0.05"},
		{name: "a percentage beside a mean", file: "Model,% Resolved,Avg cost\nb,50,1.2\n", columns: hundred, want: "b 50 5"},
		{name: "a benchmark's n", file: `[{"name":"a","params":{"n":16},"mean":1,"stddev":1}]`, says: "needs a sample size"},
		{name: "fractions as names", file: "id,class,mean,se\n7,1/2,1.5,0.25\n9,2/3,12.5,0.5\n", want: "1/2 1.5 0.25; 2/3 12.5 0.5"},
	})
}

func TestWhoseUncertainty(t *testing.T) {
	at95 := columns{Level: new(95.0)}
	const counts = "State,Number,Percent,SE\na,120000,12.1,0.3\nb,450000,15.2,0.2\nc,80000,9.9,0.5\n"
	const odds = "term,estimate,std.error,conf.low,conf.high\na,2,0.2,1.351,2.96\nb,4,0.3,2.222,7.202\nc,0.5,0.1,0.411,0.608\n"
	check(t, []example{
		{name: "by size", file: counts, columns: columns{Estimate: "Number"}, says: `has its own: 3 "Percent"`},
		{name: "by place under one label", file: "name,2031 mean,2031 SE,2031 median\na,1,2,3\n", columns: columns{Estimate: "2031 median"}, says: "another estimate"},
		{name: "no se for a rank", file: "name,Estimate,Rank,SE\na,1.5,1,0.25\n", columns: columns{Estimate: "Rank"}, says: "another estimate"},
		{name: "an se after a second estimate", file: "name,mean,median,se\na,1.5,1.4,0.25\n", columns: columns{Estimate: "mean"}, want: "a 1.5 0.25", says: `though it follows "median"`},
		{name: "limits around another", file: "name,rate,number,lower,upper\na,10,500,450,550\n", columns: at95, says: `has its own: 3 "number"`},
		{name: "limits pick the estimate", file: "name,crude,adjusted,lower,upper\na,20,10,8,12\n", columns: at95, want: "a 10 1.02"},
		{name: "flagged limits pick the estimate", file: "name,rate,x,from,to\na,20,10,8,12\n", columns: columns{Lower: "from", Upper: "to", Level: new(95.0)}, want: "a 10 1.02"},
		{name: "limits after all the estimates", file: "name,math,read,lower,upper,lower.1,upper.1\na,50,10,45,55,8,12\n", columns: columns{Estimate: "read", Level: new(95.0)}, want: "a 10 1.02"},
		{name: "a flagged se between measures", file: "name,latency,u,ratio\na,1.5,0.25,9\n", columns: columns{SE: "u"}, says: `2 "latency", 4 "ratio"`},
		{name: "the se of a logarithm", file: odds, says: "give --log-scale and --level"},
		{name: "the logarithms", file: odds, columns: columns{LogScale: true, Level: new(95.0)}, want: "a 0.69314718 0.2001; b 1.3862944 0.3; c -0.69314718 0.0999"},
		{name: "an se at odds with its limits", file: "name,rate,se,lower,upper\na,10,0.01,8,12\n", want: "a 10 0.01", says: "does not fit the limits"},
		{name: "lower and upper that are measures", file: "name,Lower income rate,Upper income rate\na,1,2\n", columns: columns{Sigma: new(1.0)}, says: "several columns"},
		{name: "other measures are named", file: "name,Score,SE,Cost,SE\na,1.5,0.25,9,1\n", want: "a 1.5 0.25", says: `could also be column 4 "Cost"`},
		{name: "estimates after the only se", file: "name,win_rate,se,avg_length\na,1.5,0.25,900\n", want: "a 1.5 0.25", says: "could also be"},
		{name: "an se that fits the limits", file: "name,CPI score,Sources,SE,lower,upper,Least score\na,90,7,2,87,93,83\nb,70,5,4,63,77,61\nc,50,3,3,45,55,40\n", want: "a 90 2; b 70 4; c 50 3"},
		{name: "limits with a level beside a margin with none", file: "name,score,q025,q975,CI\na,10,8,12,+2/-2\n", want: "a 10 1.02"},
		{name: "plus-minus beside extremes", file: "name,Mean,Min,Max\na,10 ± 2,7,13\n", says: "--n or --sample-size"},
		{name: "a parameter called N", file: "Method,N,Mean,Error,StdDev\na,1000,12.5,0.5,0.6\n", says: `--margin "Error"`},
		{name: "an error that follows from the sd", file: "name,mean,error,sd,n\na,1.5,0.49,1,16\n", want: "a 1.5 0.25"},
		{name: "an error that is the measure", file: "model,error,se\na,1.5,0.25\n", want: "a 1.5 0.25"},
		{name: "one column for both limits", file: "name,rate,lower,upper\na,10,8,12\n", columns: columns{Lower: "4", Upper: "4"}, says: "chosen twice"},
		{name: "advice by number", file: "name,mean,sd ($)\na,1,1\n", says: "--se 3 "},
	})
}

func TestLevelsAndQuantiles(t *testing.T) {
	limits := func(lower, upper string) string { return "name,rating," + lower + "," + upper + "\na,10,8,12\n" }
	check(t, []example{
		{name: "q025", file: limits("rating_q025", "rating_q975"), want: "a 10 1.02"},
		{name: "upper first", file: "name,rating,rating_q975,rating_q025\na,10,12,8\n", want: "a 10 1.02"},
		{name: "underscores", file: limits("p2_5", "p97_5"), want: "a 10 1.02"},
		{name: "shares", file: limits("0.025quant", "0.975quant"), want: "a 10 1.02"},
		{name: "percentiles", file: limits("2.5th percentile", "97.5th percentile"), want: "a 10 1.02"},
		{name: "tails beside CI", file: limits("CI 2.5%", "CI 97.5%"), want: "a 10 1.02"},
		{name: "tails beside sides", file: limits("lower 2.5%", "upper 97.5%"), want: "a 10 1.02"},
		{name: "99", file: limits("p0.5", "p99.5"), want: "a 10 0.7764"},
		{name: "94", file: "name,mean,sd,hdi_3%,hdi_97%\na,10,1,8,12\n", want: "a 10 1.063"},
		{name: "90", file: limits("q05", "q95"), want: "a 10 1.216", says: "percentiles of the observations"},
		{name: "the median between", file: "name,p2.5,p50,p97.5\na,8,10.5,12\n", want: "a 10.5 1.02"},
		{name: "level as a share", file: limits("lower_0.9", "upper_0.9"), want: "a 10 1.216"},
		{name: "level with a comma", file: "name;rate;CI 99,9%\na;10;2\n", want: "a 10 0.6078"},
		{name: "level after an underscore", file: limits("lower_ci_99_8", "upper_ci_99_8"), want: "a 10 0.6472"},
		{name: "any level", file: limits("ci89_low", "ci89_high"), want: "a 10 1.251"},
		{name: "an sd and n come first", file: "name,mean,sd,count,5%,95%\na,1.5,1,16,0,3\n", want: "a 1.5 0.25"},
		{name: "percentiles of a latency", file: "name,mean,min,p5,p95,max\na,10,7,8,12,14\n", says: `give --lower "p5" --upper "p95"`},
		{name: "quarters", file: "name,Q1,se\na,1.5,0.25\n", want: "a 1.5 0.25"},
		// R: qt(0.975, 18) = 2.100922
		{name: "Student", file: limits("lower95", "upper95"), columns: columns{DF: new(18.0)}, want: "a 10 0.952"},
		{name: "no freedom", columns: columns{DF: new(0.0)}, says: "--df must be"},
	})
}

func TestNames(t *testing.T) {
	check(t, []example{
		{name: "joined by flag", file: "x,y,mean,se\n1,a,1,1\n2,,2,1\n", columns: columns{Names: []string{"y", "x"}}, want: "a 1 1 1; 2 2 1"},
		{name: "a factorial", file: "wool,tension,n,mean,se\nA,L,9,1,1\nA,H,8,2,1\nB,L,7,3,1\nB,H,6,4,1\n", want: "A L 1 1; A H 2 1; B L 3 1; B H 4 1"},
		{name: "one benchmark", file: ",bench,size,mean,se\n0,copy,16,1,1\n1,copy,64,2,1\n", want: "copy 16 1 1; copy 64 2 1"},
		{name: "a factor of numbers", file: ",dose,emmean,SE\n1,0.5,1,1\n2,2,2,1\n", want: "0.5 1 1; 2 2 1"},
		{name: "a code", file: "state,school id,mean,se\nOH,17,1,1\nOH,23,2,1\nTX,31,3,1\nTX,47,4,1\n", want: "17 1 1; 23 2 1; 31 3 1; 47 4 1"},
		{name: "a few duplicates", file: "hospital,owner,mean,se\na,X,1,1\nb,Y,2,1\na,Z,3,1\n", want: "a 1 1; b 2 1; a 3 1", says: "duplicate names"},
		{name: "letters", file: ",yield,se,groups\n7,1.5,0.25,a\n9,12.5,0.5,b\n", want: "7 1.5 0.25; 9 12.5 0.5"},
		{name: "digits for letters", file: "dose,emmean,SE,.group\n10,1,1,1\n20,2,1,12\n30,3,1,2\n", want: "10 1 1; 20 2 1; 30 3 1"},
		{name: "letters that all differ", file: "trt,lsmean,SE,group\nT1,1,1,a\nT2,9,1,b\n", want: "T1 1 1; T2 9 1"},
		{name: "groups as names", file: "mean,se,group\n1.5,0.25,a\n12.5,0.5,b\n", want: ab},
		{name: "arrays", file: `[{"runs":[1,2,3],"tool":"a","mean":1.5,"se":0.25},{"runs":[4,5,6],"tool":"b","mean":12.5,"se":0.5}]`, want: ab},
		{name: "addresses", file: "model url,entry,mean,se\nhttps://example.org/1,a,1.5,0.25\nhttps://example.org/2,b,12.5,0.5\n", want: ab},
		{name: "numbered parameters", file: ",mean,se\ntheta.1,1,1\ntheta.2,2,1\n", want: "theta.1 1 1; theta.2 2 1"},
		{name: "doses", file: "dose,response,se\n5 mg,1,1\n10 mg,2,1\n", want: "5 mg 1 1; 10 mg 2 1"},
		{name: "doses beside drugs", file: "drug,dose,response,se\na,5 mg,1.5,0.25\nb,10 mg,12.5,0.5\n", want: ab},
	})
}

func TestParents(t *testing.T) {
	const counties, five = "OH,a,61,3.6\nOH,b,55,2.6\nOH,c,52,2\nOH,d,48,1.5\nOH,e,43,3\n", "a 61 3.6; b 55 2.6; c 52 2; d 48 1.5; e 43 3"
	const head = "State,County,Rate,SE\n"
	check(t, []example{
		{name: "no name", file: head + "OH,,50,2\n" + counties, want: "row 2 50 2; " + five, says: `as it has no name: row 2; --where 'County!='`},
		{name: "left out as advised", file: head + "OH,,50,2\n" + counties, table: where("County!="), want: five},
		{name: "named as its state", file: head + "OH,OH,50,2\n" + counties, want: "OH 50 2; " + five, says: `its name is that in column "State": row 2 "OH"`},
		{name: "the pool of the others", file: head + counties + "OH,Ohio,50.4,1\n", want: five + "; Ohio 50.4 1", says: `near their mean: row 7 "Ohio"`},
	})
	// A nation, then regions that each pool some districts.
	nested := func(regions, districts int) string {
		file := head + fmt.Sprintf("x,Nation,50,%v\n", 3/math.Sqrt(float64(regions*districts)))
		for r := range regions {
			centre := 50 + float64(r) - float64(regions-1)/2
			file += fmt.Sprintf("x,Region %d,%v,%v\n", r, centre, 3/math.Sqrt(float64(districts)))
			for d := range districts {
				file += fmt.Sprintf("x,District %d.%d,%v,3\n", r, d, centre+2*(float64(d)-float64(districts-1)/2))
			}
		}
		return file
	}
	if notes := notesOn(t, nested(6, 12)); !strings.Contains(notes, `row 2 "Nation", row 3 "Region 0", row 16 "Region 1"`) {
		t.Errorf("large regions: %s", notes)
	}
	if notes := notesOn(t, nested(6, 4)); !strings.Contains(notes, `row 2 "Nation"`) {
		t.Errorf("small regions: %s", notes)
	}
	for name, file := range map[string]string{
		"children alone":                  head + counties,
		"se that grow with the estimates": head + "OH,a,3.5,0.01\nOH,b,9,0.09\nOH,c,500,2\nOH,d,3000,9\nOH,e,9000,40\n",
		"precise but far":                 head + counties + "OH,f,90,0.1\n",
		"one of several precise":          head + counties + "OH,f,50,0.1\nOH,g,51,0.1\nOH,h,52,0.1\nOH,i,53,0.1\n",
	} {
		if notes := notesOn(t, file); strings.Contains(notes, "warning") {
			t.Errorf("%s: %s", name, notes)
		}
	}
}

func notesOn(t *testing.T, file string) string {
	t.Helper()
	_, notes, err := input.Read(strings.NewReader(file), options{})
	must(t, err)
	return strings.Join(notes, "\n")
}

func TestUnitsOfMeasure(t *testing.T) {
	const head = "name,mean,se\n"
	check(t, []example{
		{name: "one unit", file: head + "a,1.5 ms,0.25 ms\nb,12.5ms,0.5ms\n", want: ab, says: `are in "ms"`},
		{name: "any one unit", file: head + "a,1.5 t/ha,0.25\nb,12.5 t/ha,0.5\n", want: ab},
		{name: "converted", file: head + "a,1.5 μs,250 ns\nb,0.0125 ms,0.5 us\n", want: ab, says: "converted"},
		{name: "thousands", file: "name\tmean\tse\na\t1.5 ms\t0.25 ms\nb\t12,500.0 us\t500.0 us\n", want: ab},
		{name: "rates", file: head + "a,1.5 ops/ms,0.25 ops/ms\nb,12500 ops/s,500 ops/s\n", want: ab},
		{name: "in one cell", file: "name,Time ± SE\na,1.5 ms ± 250 us\nb,12.5 ± 0.5 ms\n", want: ab},
		{name: "limits", file: "name,mean,lower95,upper95\na,10 s,8000 ms,12 s\n", want: "a 10 1.02"},
		{name: "two dimensions", file: head + "a,1.5 ms,1 ms\nb,2 kg,1 kg\n", says: `row 3, column "mean": the unit "kg" cannot be converted`},
		{name: "kilobytes", file: head + "a,1.5 KB,1 KB\nb,2 MB,1 MB\n", says: "cannot be converted"},
		{name: "a bare number", file: head + "a,1.5 ms,1 ms\nb,2,1 ms\nc,3 ms,1 ms\n", says: `"2" has no unit`},
		{name: "a bare se beside two units", file: head + "a,1.5 ms,1\nb,2 s,1\n", says: "has no unit"},
		{name: "one unit among bare numbers", file: head + "a,950,1\nb,990,1\nc,1.2k,1\n", says: "write a unit in every cell"},
		{name: "a column of units", file: "Benchmark,Score,SE,Unit\na,1.5,0.25,us/op\nb,12500,500,ns/op\n", want: ab},
		{name: "a column of other units", file: "Benchmark,Score,SE,Unit\na,1.5,0.25,us/op\nb,12,5,ops/s\n", says: "--where 4=VALUE"},
		{name: "currencies", file: head + "a,$1.5,1\nb,€2,1\n", says: "another currency"},
	})
}

func TestRatios(t *testing.T) {
	const counts = "Trust,Observed deaths,Expected deaths,SMR\na,100,80,125\nb,0,4,0\nc,9,0,\n"
	// Each ratio lies within its funnel.
	const funnel = "Trust,O,E,ratio,lower95,upper95\na,105,100,1.05,0.81,1.22\nb,380,400,0.95,0.9,1.1\nc,900,900,1,0.94,1.07\n"
	const shares = "Ward,events,trials,LCL,UCL\na,55,100,0.4,0.6\nb,180,400,0.45,0.55\nc,1250,2500,0.48,0.52\n"
	check(t, []example{
		{name: "counts", file: counts, want: "a 1.25 0.125; b 0 0.25; skip 4 c"},
		{name: "on the table's scale", file: counts, columns: columns{Estimate: "SMR"}, want: "a 125 12.5; b 0 25; skip 4 c"},
		{name: "by flag", file: "name,x,y\na,100,80\n", columns: columns{Observed: "x", Expected: "y"}, want: "a 1.25 0.125"},
		{name: "logarithms", file: "name,observed,expected\na,100,50\n", columns: columns{LogScale: true}, want: "a 0.69314718 0.1"},
		{name: "no count", file: "name,x,y\na,1.5,2\n", columns: columns{Observed: "x", Expected: "y"}, says: "1.5 is not a count"},
		{name: "another estimate", file: "name,score,observed,expected\na,7,100,80\n", says: "--observed and --expected"},
		{name: "confidence limits come first", file: "name,observed,expected,SMR,lower95,upper95\na,100,10,10,8,12\n", want: "a 10 1.02"},
		{name: "a funnel", file: funnel, want: "a 1.05 0.1025; b 0.95 0.04873; c 1 0.03333", says: "funnel"},
		{name: "a funnel above a total", file: funnel + "d,96,100,0.96,0.81,1.22\ne,420,400,1.05,0.9,1.1\nGrand total,1901,1900,5,4.4,5.7\n",
			want: "a 1.05 0.1025; b 0.95 0.04873; c 1 0.03333; d 0.96 0.09798; e 1.05 0.05123; skip 7 Grand total"},
		{name: "points in the counts", file: "name\tobserved\texpected\tratio\na\t1.600\t800,0\t2,0\n", want: "a 2 0.05"},
		{name: "a funnel by flag", file: funnel, columns: columns{Lower: "5", Upper: "6"}, says: "no confidence interval"},
		{name: "a funnel alone", file: "Trust,ratio,lower95,upper95\na,1.05,0.81,1.22\nb,0.95,0.9,1.1\nc,1,0.94,1.07\n", says: "are a funnel plot's limits"},
		{name: "a funnel for shares", file: shares, want: "a 0.55 0.04977; b 0.45 0.02488; c 0.5 0.01"},
		{name: "a funnel for counts", file: "Trust,observed,expected,lower95,upper95\na,110,100,81,121\nb,370,400,361,441\n", want: "a 1.1 0.1049; b 0.925 0.04809"},
		{name: "close estimates", file: "name,crude,rate,lower95,upper95\na,8.5,10,8,12\nb,11.5,10.1,8.1,12.1\nc,9,10.2,8.2,12.2\n", want: "a 10 1.02; b 10.1 1.02; c 10.2 1.02"},
	})
}
