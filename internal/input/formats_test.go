package input_test

import (
	"archive/zip"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/rankspan/rankspan/internal/input"
	"github.com/rankspan/rankspan/internal/input/grid"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestText(t *testing.T) {
	const plain, western = "name,estimate,se\na,1.5,0.25\nb,12.5,0.5\n", "name,estimate,se\nZürich,1,±2\n"
	encode := func(e encoding.Encoding, text string) string {
		encoded, err := e.NewEncoder().String(text)
		must(t, err)
		return encoded
	}
	var zipped strings.Builder
	w := gzip.NewWriter(&zipped)
	_, err := io.WriteString(w, plain)
	must(t, err)
	must(t, w.Close())
	cyrillic := encode(charmap.Windows1251, "name,estimate,se\nМосква,1,2\n")
	check(t, []example{
		{name: "byte-order mark", file: "\ufeff" + plain, want: ab},
		{name: "UTF-16", file: encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), western), want: "Zürich 1 2"},
		{name: "UTF-16 with no mark", file: encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), western), want: "Zürich 1 2"},
		{name: "Windows-1252", file: encode(charmap.Windows1252, western), want: "Zürich 1 2", says: "Windows-1252"},
		{name: "two encodings", file: western + "Gen\xe8ve,3,4\n", want: "Zürich 1 2; Genève 3 4", says: "row 3"},
		{name: "another code page", file: cyrillic, says: "--encoding"},
		{name: "Shift JIS", file: "name,estimate,se\n\x83Z\x83X,1,2\n", says: "--encoding"},
		{name: "a named code page", file: cyrillic, grid: gridOptions{Encoding: "cp1251"}, want: "Москва 1 2"},
		{name: "gzip", file: zipped.String(), want: ab},
		{name: "cut gzip", file: zipped.String()[:zipped.Len()-6], says: "cannot read"},
		{name: "line ends", file: "name,estimate,se\ra,1.5,0.25\r\nc,,\rb,12.5,0.5", want: ab + "; skip 3 c"},
		{name: "sep line", file: "sep=;\nname;estimate;se\na;1,5;0,25\nc;;\nb;12,5;0,5\n", want: ab + "; skip 4 c"},
		{name: "another delimiter", file: strings.ReplaceAll(plain, ",", ":"), grid: gridOptions{Delimiter: ":"}, want: ab},
		{name: "semicolons and no header", file: "a;1,5;0,25\nb;12,5;0,5\n", want: ab},
		{name: "quotes", file: "name, estimate, se\n\"x, \"\"y\"\"\", \"1\" , 2\n\"Big\" one,3,4\n5\" disk,5,6\n", want: `x, "y" 1 2; "Big" one 3 4; 5" disk 5 6`},
		{name: "Markdown", file: "| Model | Score | SE |\n|:--|--:|--:|\n| a | **1.5** | 0.25 |\n| b | 12.5 | 0.5 |\n", want: ab},
		{name: "words", file: "name estimate se\na 1.5 0.25\nb   12.5\t0.5\n", want: ab},
		{name: "words with decimal commas", file: "a 1,5 0,25\nb 12,5 0,5\n", want: ab},
		{name: "names of several words", file: "name mean Std. Error\nNew York 1 2\nOhio 3 4\nDistrict 9 5 6\n", want: "New York 1 2; Ohio 3 4; District 9 5 6"},
		{name: "names all of two words", file: "name mean se\nNew York 1 2\nNew Mexico 3 4\n", want: "New York 1 2; New Mexico 3 4"},
		{name: "words with no header", file: "New York 1 2\nOhio 3 4\n", want: "New York 1 2; Ohio 3 4"},
		{name: "words with plus-minus", file: "model elo\nBig One 1125 ± 10\nb 1100 ± 8\n", want: "Big One 1125 10; b 1100 8"},
		{name: "a spare number", file: "name mean se\na 1.5 0.25\nb 12.5 0.5 7\n", says: "row 3 has 4 cells"},
		{name: "a lost number", file: "name mean se n\na 1.5 0.25 9\nb 0.5 7\n", says: "write NA"},
		{name: "aligned", file: "School name   Mean score   Standard error\nSt Mary 2     1.5          0.25\n", want: "St Mary 2 1.5 0.25"},
		{name: "xls", file: "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", says: "Save As"},
		{name: "web page", file: "<!DOCTYPE html><p>Not found", says: "web page"},
		{name: "binary", file: strings.Repeat("\x01\x02\x80", 50), says: "not text"},
		{name: "wide", file: strings.Repeat("1,", grid.MaxColumns+1), grid: gridOptions{Delimiter: ","}, says: "limit of 16384 columns"},
	})
}

// The files follow the layouts of these programs and agencies; the numbers are made up.
func TestExports(t *testing.T) {
	const cms = "Facility ID,Facility Name,State,ZIP Code,Measure ID,Measure Name,Compared to National,Denominator,Score,Lower Estimate,Higher Estimate,Footnote,Start Date\n" +
		"010001,a,AL,36301,MORT,Death rate,No Different Than the National Rate,300,10,8,12,,07/01/2020\n" +
		"010001,a,AL,36301,COMP,Rate of complications,No Different Than the National Rate,30,3,2,4,,07/01/2020\n" +
		"010005,c,AL,35957,MORT,Death rate,Number of Cases Too Small,Not Available,Not Available,Not Available,Not Available,1,07/01/2020\n"
	const census = `"GEO_ID","NAME","B19013_001E","B19013_001M","B19013_001EA",` + "\n" +
		`"Geography","Geographic Area Name","Estimate!!Median income","Margin of Error!!Median income","Annotation of Estimate!!Median income",` + "\n" +
		`"0400000US01","a","59609","2","null",` + "\n" + `"0400000US02","b","86370","*****","null",` + "\n" + `"0400000US03","c","250,000+","***","null",` + "\n"
	const pisa = "Table 1\n\n,Mean score,,Standard deviation,,Percentiles,\n,,,,,10th,\n,Mean,S.E.,S.D.,S.E.,Score,S.E.\n" +
		"a,1.5,(0.25),99,(1.0),358,(2.0)\nb,12.5,(0.5),94,(1.2),362,(3.7)\n"
	const counties = "FIPS Code,Name,Early death raw value,Early death numerator,Early death CI low,Early death CI high," +
		"Early death (Black),Early death CI low (Black),Early death CI high (Black),Obesity raw value,Obesity numerator,Obesity CI low,Obesity CI high\n" +
		"fipscode,county,v001_rawvalue,v001_numerator,v001_cilow,v001_cihigh,v001_race_black,v001_race_black_cilow,v001_race_black_cihigh,v011_rawvalue,v011_numerator,v011_cilow,v011_cihigh\n" +
		"00000,United States,10,900,8,12,11,5,17,10,,9,11\n01001,a,11,90,9,13,12,6,18,11,,10,12\n"
	const countySheet = ",,Early death,,,,Obesity,,\nFIPS,County,Deaths,Rate,95% CI - Low,95% CI - High,% Obese,95% CI - Low,95% CI - High\n01001,a,90,10,8,12,10,9,11\n"
	check(t, []example{
		{name: "PISA", file: pisa, columns: columns{Estimate: "Mean score"}, want: ab},
		{name: "county rankings", file: counties, columns: columns{Estimate: "Early death raw value", Level: new(95.0)}, want: "United States 10 1.02; a 11 1.02", says: `like the others: row 3 "United States"`},
		{name: "county rankings by code", file: counties, columns: columns{Estimate: "v011_rawvalue", Level: new(95.0)}, want: "United States 10 0.5102; a 11 0.5102"},
		{name: "county rankings in groups", file: countySheet, columns: columns{Estimate: "Rate"}, want: "a 10 1.02"},
		{name: "Fingertips", file: "Indicator Name,Parent Name,Area Code,Area Name,Value,Lower CI 95.0 limit,Upper CI 95.0 limit,Lower CI 99.8 limit,Upper CI 99.8 limit,Count\n" +
			"x,North,E1,a,10,8,12,7,13,5\nx,South,E2,b,11,9,13,8,14,6\n", want: "a 10 1.02; b 11 1.02"},
		{name: "CDC WONDER", file: "Notes\tState\tRate\tRate Standard Error\n\ta\t1.5\t0.25\n\tb\t12.5\t0.5\nTotal\t\t7\t0.2\n", want: ab + "; skip 4 Total"},
		{name: "Census with thousands", file: "Label (Grouping),Ohio!!Estimate,Ohio!!Margin of Error\na,\"59,609\",±2\n", want: "a 59609 1.216"},
		{name: "Census with areas in columns", file: "Label (Grouping),a!!Estimate,a!!Margin of Error,b!!Estimate,b!!Margin of Error\nIncome,9,±2,8,±1\n", says: "ZIP download"},
		{name: "Stan", file: ",mean,se_mean,sd,2.5%,97.5%,n_eff,Rhat\na,10,0.01,1,8,12,2700,1\nb,11,0.01,1,9,13,2700,1\n", want: "a 10 1.02; b 11 1.02"},
		{name: "brms", file: ",Estimate,Est.Error,Q2.5,Q97.5\na,1.5,0.25,0,3\nb,12.5,0.5,11,14\n", want: ab},
		{name: "lme4", file: "grpvar,term,grp,condval,condsd\nschool,(Intercept),308,1.5,0.25\nschool,(Intercept),309,2,1\n", columns: columns{SE: "condsd"}, want: "308 1.5 0.25; 309 2 1"},
		{name: "broom.mixed", file: "effect,group,level,term,estimate,std.error\nran_vals,school,308,x,1.5,0.25\nran_vals,school,309,x,2,1\n", want: "308 1.5 0.25; 309 2 1"},
		{name: "printed summary", file: "Coefficients:\n  Estimate Std. Error t value Pr(>|t|)    \na      1.5       0.25     6.0    0.061 .  \nb     12.5       0.50    25.0  < 2e-16 ***\n---\n" +
			"Signif. codes:  0 ‘***’ 0.001 ‘**’ 0.01 ‘*’ 0.05 ‘.’ 0.1 ‘ ’ 1\n", want: ab},
		{name: "CMS", file: cms, table: tableOptions{Where: []string{"Measure ID=MORT"}}, want: "a 10 1.02; skip 4 c", says: "as CMS publishes"},
		{name: "CMS with all measures", file: cms, want: "a 10 1.02; a 3 0.5102; skip 4 c", says: "--where"},
		{name: "Census", file: census, want: "a 59609 1.216; b 86370 0; skip 5 c", says: "90%, as the US Census"},
		{name: "Census by label", file: census, columns: columns{Estimate: "Estimate!!Median income"}, want: "a 59609 1.216; b 86370 0; skip 5 c"},
		{name: "Census with two variables", file: "NAME,DP03_0009E,DP03_0009M,DP03_0009PE,DP03_0009PM\na,9,9,10,2\n", columns: columns{Estimate: "DP03_0009PE"}, want: "a 10 1.216"},
		{name: "Census API", file: `[["NAME","B01003_001E","B01003_001M","state"],["a","10","2","01"],["b","11","-555555555","02"],["c","-666666666","-222222222","03"]]`, want: "a 10 1.216; b 11 0; skip 4 c"},
		{name: "Eurostat TSV", file: "freq,unit,geo\\TIME_PERIOD\t2021 \t2022 \nA,PC,AT\t1.0 \t1.5 p\nA,PC,BE\t2.0 \t: c\n", columns: columns{Estimate: "2022", Sigma: new(1.0)}, want: "A,PC,AT 1.5 1; skip 3 A,PC,BE"},
		{name: "Eurostat CSV", file: "DATAFLOW,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\nESTAT:X(1.0),A,PC,AT,2022,1.5,p\nESTAT:X(1.0),A,PC,BE,2022,2.5,\n", columns: columns{Sigma: new(1.0)}, want: "AT 1.5 1; BE 2.5 1"},
		{name: "OECD", file: "Year/Study,Jurisdiction,Average,Standard Error\n2022,OECD average,7,(0.1)\n,a,1.5,(0.25)\n,b,12.5,(0.5)\n,c,‡,†\n† Not applicable.,,,\n", want: ab + "; skip 2 OECD average; skip 5 c"},
		{name: "write.csv", file: `"","name","estimate","se"` + "\n" + `"1","a",1.5,0.25` + "\n" + `"2","b",12.5,0.5`, want: ab},
		{name: "write.csv of coefficients", file: `"","Estimate","Std. Error","t value","Pr(>|t|)"` + "\n" + `"a",1.5,0.25,6,1e-04` + "\n" + `"b",12.5,0.5,25,2e-16`, want: ab},
		{name: "write.table", file: `"name" "estimate" "se"` + "\n" + `"1" "a \"x\"" 1.5 0.25` + "\n" + `"2" "b" 12.5 0.5`, want: `a "x" 1.5 0.25; b 12.5 0.5`},
		{name: "write.table with tabs", file: "estimate\tse\na\t1.5\t0.25\nb\t12.5\t0.5\n", want: ab},
		{name: "write.table with codes", file: "\"id\",\"y\",\"se\"\n\"1\",7,1.5,0.25\n\"2\",9,12.5,0.5\n", want: "7 1.5 0.25; 9 12.5 0.5"},
		{name: "printed data frame", file: "      name estimate   se\n1 New York      1.5 0.25\n2        b     12.5 0.50\n", want: "New York 1.5 0.25; b 12.5 0.5"},
		{name: "printed matrix", file: "  Estimate Std. Error t value\na      1.5       0.25       6\nb     12.5       0.50      25\n", want: ab},
		{name: "write.table with no labels", file: `"1" "a" 1.5 0.25` + "\n" + `"2" "b" 12.5 0.5`, want: ab},
		{name: "printed confint", file: "  2.5 % 97.5 %\na 8.125 12.125\nb  10.0   14.0\n", want: "a 10.125 1.02; b 12 1.02"},
		{name: "broom", file: "term,estimate,std.error,statistic,p.value,conf.low,conf.high\na,1.5,0.25,6,0.01,1,2\nb,12.5,0.5,25,0.01,11,14\n", want: ab},
		{name: "pandas", file: ",name,mean,sem\n0,a,1.5,0.25\n1,b,12.5,0.5\n", want: ab},
		{name: "pandas groups", file: ",score,score,score\n,mean,std,count\nschool,,,\na,1.5,1,16\nb,12.5,1,4\n", want: ab},
		{name: "pandas with no labels", file: ",0,1,2\n0,a,1.5,0.25\n1,b,12.5,0.5\n", want: ab},
		{name: "NumPy", file: "# mean se\n1.5e+00 2.5e-01\n", want: "row 2 1.5 0.25"},
		{name: "Stata", file: "parm,b,stderr\na,1.5,.25\nb,12.5,.5\nc,.,.a\n", want: ab + "; skip 4 c"},
		{name: "Stata listing", file: "   +------------------+\n   | name   mean    se |\n   |------------------|\n1. |    a    1.5   .25 |\n2. |    b   12.5    .5 |\n   +------------------+\n", want: ab},
		{name: "SPSS", file: "Report\nscore\ngroup;Mean;N;Std. Deviation;Std. Error of Mean\na;1,5;16;1,000;,25\nb;12,5;4;1,000;,50\nTotal;3,7;20;4,600;1,03\n", want: ab + "; skip 6 Total"},
	})
}

func TestJSON(t *testing.T) {
	const a, b = `{"name":"a","estimate":1.5,"se":0.25}`, `{"se":"0.5","name":"\u0062","estimate":1.25e1,"x":[{}]}`
	check(t, []example{
		{name: "records", file: "[" + a + ",\n" + b + "]", want: ab},
		{name: "lines", file: a + "\r\n\n" + `{"name":"c","estimate":NaN,"se":null}` + "\n" + b + "\n", want: ab + "; skip 3 c"},
		{name: "one line", file: a, want: "a 1.5 0.25"},
		{name: "wrapped", file: `{"n":2,"units":[` + a + "," + b + `],"skipped":[{"row":3}]}`, want: ab},
		{name: "wrapped twice", file: `{"response":{"schools":[` + a + "," + b + `]}}`, want: ab},
		{name: "two lists", file: `{"x":[` + a + `],"z":[` + b + `]}`, says: "several lists"},
		{name: "nested", file: `[{"model":"a","result":{"acc":1.5,"acc_stderr":0.25}}]`, want: "a 1.5 0.25"},
		{name: "pair of limits", file: `[{"name":"a","mean":10,"ci95":[8,12]}]`, want: "a 10 1.02"},
		{name: "arrays", file: `{"name":["a","b"],"estimate":[1.5,12.5],"se":[0.25,0.5]}`, want: ab},
		{name: "unequal arrays", file: `{"name":["a","b"],"estimate":[1.5],"se":[0.25,0.5]}`, says: `"estimate" is shorter`},
		{name: "columns", file: `{"name":{"0":"a","1":"b"},"estimate":{"1":12.5,"0":1.5},"se":{"0":0.25,"1":0.5}}`, want: ab},
		{name: "columns with a gap", file: `{"estimate":{"a":1.5,"b":12.5,"c":1},"se":{"a":0.25,"b":0.5}}`, want: ab + "; skip 3 c"},
		{name: "columns with a repeated label", file: `{"estimate":{"a":1,"a":2},"se":{"a":3,"a":4}}`, want: "a 1 3; a 2 4"},
		{name: "columns by name", file: `{"estimate":{"a":1.5,"b":12.5},"se":{"a":0.25,"b":0.5}}`, want: ab},
		{name: "index", file: `{"a":{"estimate":1.5,"se":0.25},"b":{"estimate":12.5,"se":0.5}}`, want: ab},
		{name: "a unit called data", file: `{"data":{"estimate":1,"se":2},"code":{"estimate":3,"se":4}}`, want: "data 1 2; code 3 4"},
		{name: "split", file: `{"columns":["estimate","se"],"index":["a","b"],"data":[[1.5,0.25],[12.5,0.5]]}`, want: ab},
		{name: "values", file: `[["a",1.5,0.25],["b",12.5,0.5]]`, want: ab},
		{name: "table", file: `{"schema":{"fields":[{"name":"index"}]},"data":[` + a + "," + b + `]}`, want: ab},
		{name: "series", file: `{"a":1.5,"b":12.5}`, columns: columns{Sigma: new(1.0)}, want: "a 1.5 1; b 12.5 1"},
		{name: "numbers are never in doubt", file: `[{"name":"a","estimate":1.234,"se":"0,5"}]`, want: "a 1.234 0.5"},
		{name: "empty", file: `[]`, says: "no rows"},
		{name: "cut", file: "[" + a + ",\n" + b, says: "line 2 is not valid JSON"},
		{name: "comment", file: "// scores\n[" + a + "]", says: "line 1 is not valid JSON"},
		{name: "bad line", file: a + "\n{oops}\n", says: "line 2 is not valid JSON"},
		{name: "key twice", file: `[{"name":"a","estimate":1,"estimate":2,"se":1}]`, says: `"estimate" twice`},
		{name: "infinity", file: `[{"name":"NaN","estimate":-Infinity,"se":1}]`, says: `row 1, column "estimate": "-Infinity" is not a finite`},
		{name: "title in brackets", file: "[Draft]\nname,estimate,se\na,1,1\n", want: "a 1 1"},
	})
}

// styled is a number with a format.
type styled struct {
	value  float64
	format string
}

type sheet struct {
	name string
	rows [][]any
}

func workbook(t testing.TB, sheets ...sheet) string {
	t.Helper()
	book := excelize.NewFile()
	must(t, book.SetSheetName("Sheet1", sheets[0].name))
	for _, s := range sheets {
		_, err := book.NewSheet(s.name)
		must(t, err)
		for r, row := range s.rows {
			for c, value := range row {
				at, err := excelize.CoordinatesToCellName(c+1, r+1)
				must(t, err)
				if number, ok := value.(styled); ok {
					style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &number.format})
					must(t, err)
					must(t, book.SetCellStyle(s.name, at, at, style))
					value = number.value
				}
				must(t, book.SetCellValue(s.name, at, value))
			}
		}
	}
	var file strings.Builder
	must(t, book.Write(&file))
	return file.String()
}

func TestWorkbooks(t *testing.T) {
	head := []any{"name", "estimate", "se"}
	one := func(rows ...[]any) string { return workbook(t, sheet{"Data", append([][]any{head}, rows...)}) }
	percent := func(x float64) styled { return styled{x, "0%"} }
	several := workbook(t,
		sheet{"About", [][]any{{"Scores by school"}, {"Year", 2024}}},
		sheet{"Maths", [][]any{{"Table 1"}, {}, {nil, "School", "Mean", "SE"}, {nil, "a", 1.5, 0.25}, {nil, "c", "n/a"}, {nil, "b", "12.5", 0.5}, {}, {nil, "Provisional"}}},
		sheet{"Reading", [][]any{head, {"z", 1.234, 2}}})
	check(t, []example{
		{name: "first table", file: several, want: ab + "; skip 5 c", says: `read sheet "Maths"`},
		{name: "by name", file: several, grid: gridOptions{Sheet: "reading"}, want: "z 1.234 2"},
		{name: "by number", file: several, grid: gridOptions{Sheet: "3"}, want: "z 1.234 2"},
		{name: "no such sheet", file: several, grid: gridOptions{Sheet: "Art"}, says: `"About" "Maths" "Reading"`},
		{name: "stored digits and shown zeros", file: one([]any{styled{7, "000"}, styled{1234.5678, "#,##0"}, styled{0.04, "0.0"}}), want: "007 1234.5678 0.04"},
		{name: "percent", file: one([]any{"a", percent(0.015), percent(0.0025)}, []any{"b", percent(0.125), percent(0.005)}), want: ab},
		{name: "percent and fractions", file: one([]any{"a", percent(0.125), 0.005}), want: "a 0.125 0.005", says: "the sheet stores"},
		{name: "percent and points", file: one([]any{"a", percent(0.125), 1.5}), want: "a 12.5 1.5"},
		{name: "percent and either", file: one([]any{"a", percent(0.125), 0.3}), says: "--percent"},
		{name: "a sign that does not scale", file: one([]any{"a", styled{12.5, `0.0"%"`}, 1.5}), want: "a 12.5 1.5"},
		{name: "number turned date", file: one([]any{"a", 1, 1}, []any{"b", styled{45413, "d-mmm"}, 1}), says: `row 3, column "estimate": "1-May" is not a number`},
		{name: "cut", file: several[:len(several)/2], says: "damaged"},
	})
}

func TestSizeLimits(t *testing.T) {
	archive := func(name string, size uint64) string {
		var file strings.Builder
		w := zip.NewWriter(&file)
		_, err := w.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: size})
		must(t, err)
		must(t, w.Close())
		return file.String()
	}
	check(t, []example{
		{name: "unzipped", file: archive("xl/workbook.xml", grid.MaxBytes+1), says: "unzipped workbook is larger than the limit of 512 MiB"},
		{name: "no workbook", file: archive("data.csv", 0), says: "unzip"},
	})

	file, err := os.Create(filepath.Join(t.TempDir(), "sparse.csv"))
	must(t, err)
	defer func() { must(t, file.Close()) }()
	must(t, file.Truncate(grid.MaxBytes+1))
	if _, _, err := input.Read(file, options{}); err == nil || !strings.Contains(err.Error(), "limit of 512 MiB") {
		t.Errorf("got error %v", err)
	}
	if at, err := file.Seek(0, io.SeekCurrent); at != 0 || err != nil {
		t.Errorf("read %d bytes of a file that is too large: %v", at, err)
	}
}
