package input_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/input"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// dataCase is a file of some kind of data, and what it must give.
type dataCase struct {
	name, file string
	data       input.Data
	columns    columns
	table      tableOptions
	want       string // as summary writes it
	says       string // part of a note; or of the error, if nothing is wanted
}

func checkKind(t *testing.T, kind string, cases []dataCase) {
	t.Helper()
	for _, c := range cases {
		c.data.Kind = kind
		table, notes, err := input.Read(strings.NewReader(c.file), options{Data: c.data, Columns: c.columns, Table: c.table})
		got := summary(table)
		for _, g := range table.Groups {
			got += fmt.Sprintf("[%s: %s]", g.Name, summary(g.Table))
		}
		switch said := strings.Join(notes, "\n"); {
		case c.want == "" && (!fault.IsInvalid(err) || !strings.Contains(err.Error(), c.says)):
			t.Errorf("%s: got %q and error %v, want a refusal with %q", c.name, got, err, c.says)
		case c.want != "" && (err != nil || got != c.want || !strings.Contains(said, c.says)):
			t.Errorf("%s: got %q and error %v, want %q and a note with %q\n%s", c.name, got, err, c.want, c.says, said)
		}
	}
}

// Unit a scores 1, 2, 6 and unit b scores 2, 4, 6: the se are sqrt(7/3) and sqrt(4/3).
const meansAB = "a 3 1.528; b 4 1.155"

func TestLongScores(t *testing.T) {
	const rows = "a,x,1\na,y,2\na,z,6\nb,z,6\nb,x,2\nb,y,4\n"
	const plain = "model,item,score\n" + rows
	const halves = "a 0.5 0.5; b 1 0"
	checkKind(t, input.Scores, []dataCase{
		{name: "usual labels", file: plain, want: meansAB, says: `item from column "item"`},
		{name: "a field trial", file: "gen,env,yield\n" + rows, want: meansAB, says: `item from column "env"`},
		{name: "flags", file: "p,q,r\n" + rows, columns: columns{Names: []string{"p"}}, data: input.Data{Items: []string{"q"}, Score: "r"}, want: meansAB},
		{name: "unknown labels", file: "p,q,r\n" + rows, says: "--name"},
		{name: "accents in two encodings", file: "name,score\n\u00e9,1\ne\u0301,3\n", want: "é 2 1"},
		{name: "twins", file: "name,score\na,1\na,3\nA,1\n", want: "a 2 1; skip 4 A", says: `"a" and "A" are spelled almost alike`},
		{name: "no item", file: "site,value\na,1\na,2\na,6\nb,2\nb,4\nb,6\nb,NA\nc,NA\n", want: meansAB + "; skip 9 c", says: "unpaired"},
		{name: "two numbers", file: "species,mass,length\na,1,2\na,2,3\n", says: "--score"},
		{name: "repeats", file: "model,seed,task_id,acc\na,1,1,0\na,2,1,2\na,1,2,2\na,1,3,6\nb,1,1,2\nb,1,2,4\nb,1,3,6\n", want: meansAB, says: "averaged 1 repeated"},
		{name: "true and false", file: "model,question,correct\na,x,TRUE\na,y,F\nb,x,true\nb,y,pass\n", want: halves},
		{name: "JSON lines", file: `{"model":"a","id":0,"doc_id":1,"passed":true}` + "\n" + `{"model":"a","doc_id":2,"passed":false}` + "\n" +
			`{"model":"b","doc_id":1,"passed":true}` + "\n" + `{"model":"b","doc_id":2,"passed":true}`, want: halves},
		{name: "a letter among numbers", file: plain + "b,w,F\n", says: `"F" is not a number`},
		{name: "text", file: plain + "b,w,oops\nb,v,1\n", says: `row 8, column "score": "oops"`},
		{name: "a lacking item", file: plain + "a,w,9\nb,w,NA\n", want: meansAB, says: `left out 1 item that some unit lacks: "w"`},
		{name: "most items lacking", file: plain + "c,x,1\n", says: `--drop-incomplete leaves out instead the 1 unit with items missing ("c")`},
		{name: "drop incomplete", file: plain + "c,x,1\n", data: input.Data{DropIncomplete: true}, want: meansAB + "; skip 8 c"},
		{name: "an item of means", file: plain + "a,Average,3\nb,Average,4\n", want: meansAB, says: "summary"},
		{name: "title, header again and footer", file: "Results\n\n" + strings.Replace(plain, "b,z", "model,item,score\nb,z", 1) + "\nSource: x\n", want: meansAB},
		{name: "decimal commas", file: "model;item;score\n" + strings.NewReplacer(",", ";", "\n", ",0\n").Replace(rows), want: meansAB},
		{name: "some percent signs", file: plain + "a,w,5%\n", says: "--percent"},
		{name: "two metrics", file: "model,item,metric,score\na,x,acc,1\na,x,loss,2\n", says: "--where"},
		{name: "where", file: plain + "c,x,1\n", table: tableOptions{Where: []string{"model!=c"}}, want: meansAB},
		{name: "by", file: "model,item,score,set\n" + strings.ReplaceAll(rows, "\n", ",dev\n"), table: tableOptions{By: "set"}, want: "[dev: " + meansAB + "]"},
		{name: "clusters", file: "model,item,cluster,score\na,w,p,0\na,x,p,2\na,y,q,4\na,z,q,6\n", want: "a 3 2"},
		{name: "no clusters", file: "model,item,cluster,score\na,w,p,0\na,x,p,2\na,y,q,4\na,z,q,6\n", data: input.Data{Cluster: "none"}, want: "a 3 1.291"},
		{name: "an se", file: plain, columns: columns{SE: "score"}, says: "takes no flag"},
		{name: "a flag of matches", file: plain, data: input.Data{Elo: true}, says: "--elo goes with --data matches"},
		{name: "header only", file: "model,item,score\n", says: "no rows"},
	})
}

func TestWideScores(t *testing.T) {
	rows, cols := input.Data{Wide: "units-in-rows"}, input.Data{Wide: "units-in-columns"}
	const three = meansAB + "; c 5 2.082"
	checkKind(t, input.Scores, []dataCase{
		{name: "rows", file: "model,x,y,z\na,1,2,6\nb,2,4,6\n", data: rows, want: meansAB},
		{name: "numbered items", file: "who,1,2,3\na,1,2,6\nb,2,4,6\n", data: rows, want: meansAB},
		{name: "no corner", file: ",101,205,300\na,1,2,6\nb,2,4,6\n", data: rows, want: meansAB},
		{name: "no header", file: "a,1,2,6\nb,2,4,6\n", data: rows, want: meansAB},
		{name: "labelled means", file: "Rank,Model,Maker,Mean (Task),x,y,z\n1,a,p,3,1,2,6\n2,b,q,4,2,4,6\n3,Average,,3.5,1.5,3,6\n", data: rows, want: meansAB, says: `"Mean (Task)"`},
		{name: "unlabelled means", file: "model,x,y,z,MTEB\na,1,2,6,3.0\nb,2,4,6,4.0\nc,1,6,8,5.0\n", data: rows, want: three, says: `summary of the other items: "MTEB"`},
		{name: "sums", file: "model,points,x,y,z\na,9,1,2,6\nb,12,2,4,6\nc,15,1,6,8\n", data: rows, want: three},
		{name: "a doubtful label", file: "model,x,mean_reversion,z\na,1,2,6\nb,2,4,6\n", data: rows, want: meansAB, says: "perhaps made of the others"},
		{name: "ignore", file: "model,x,y,z,age\na,1,2,6,9\nb,2,4,6,9\n", data: input.Data{Wide: rows.Wide, Ignore: []string{"age"}}, want: meansAB},
		{name: "a hole", file: "model,x,y,z,w\na,1,2,6,\nb,2,4,6,9\nc,,,,\n", data: rows, want: meansAB + "; skip 4 c", says: `"w"`},
		{name: "text", file: "model,x,y,z\na,1,oops,6\nb,2,4,6\n", data: rows, says: `row 2, column "y": "oops"`},
		{name: "true and false", file: "model,x,y\na,True,False\nb,True,True\n", data: rows, want: "a 0.5 0.5; b 1 0"},
		{name: "columns", file: "task,a,b,mean\nx,1,2,1.5\ny,2,4,3\nz,6,6,6\nMean,3,4,3.5\n", data: cols, want: meansAB},
		{name: "columns alone", file: "a,b\n1,2\n2,4\n6,6\n", data: cols, want: meansAB},
		{name: "columns with ids", file: ",question_id,a,b\n0,81,1,2\n1,95,2,4\n2,99,6,6\n", data: cols, want: meansAB},
		{name: "columns in clusters", file: "item,page,a\nw,1,0\nx,1,2\ny,2,4\nz,2,6\n", data: input.Data{Wide: cols.Wide, Cluster: "page"}, want: "a 3 2"},
		{name: "unpaired columns", file: "a,b\n1,2\n2,\n6,4\n,6\n", data: input.Data{Wide: cols.Wide, Items: []string{"none"}}, want: meansAB},
		{name: "no layout", file: "model,x,w,z\na,1,2,6\nb,2,4,6\n", says: "--wide"},
		{name: "a bad layout", data: input.Data{Wide: "rows"}, says: "--wide must be"},
	})
}

func TestMatches(t *testing.T) {
	// A wins twice, loses once and ties once, so its strength is log(2.5/1.5)/2.
	const want = "A 0.25541281 0.5164; B -0.25541281 0.5164"
	file := func(header string, outcomes ...string) string {
		for k, sides := range []string{"A,B,", "B,A,", "A,B,", "B,A,"} {
			header += "\n" + sides + outcomes[k]
		}
		return header + "\n"
	}
	checkKind(t, input.Matches, []dataCase{
		{name: "names", file: file("player1,player2,winner", "A", "A", "B", "draw"), want: want},
		{name: "labels", file: file("model_a,model_b,winner", "model_a", "model_b", "model_b", "tie (bothbad)"), want: want},
		{name: "sides", file: file("left,right,winner", "left", "right", "Right", "tie"), want: want},
		{name: "home and away", file: file("HomeTeam,AwayTeam,FTR", "H", "A", "A", "D"), want: want},
		{name: "pools", file: file("home,away,result", "1", "2", "2", "X"), want: want},
		{name: "points", file: file("first,second,result", "1", "0", "0", "0.5"), want: want, says: `result for the unit in column "first"`},
		{name: "points of the second side", file: file("home,away,away_win", "0", "1", "1", "0.5"), want: want},
		{name: "chess", file: file("White,Black,Result", "1-0", "0-1", "0-1", "1/2-1/2"), want: want},
		{name: "scores", file: file("home_team,away_team,home_score,away_score", "2,0", "9,10", "0,1", "1,1"), want: want},
		{name: "indicators", file: file("model_a,model_b,winner_model_a,winner_model_b,winner_tie", "1,0,0", "0,1,0", "0,1,0", "0,0,1"), want: want},
		{name: "flags", file: file("p,q,r,s", "2,0", "0,1", "0,1", "1,1"), data: input.Data{First: "p", Second: "q", FirstScore: "r", SecondScore: "s"}, want: want},
		{name: "flags the other way round", file: file("away,home,winner", "away", "home", "home", "tie"), data: input.Data{First: "away", Second: "home"}, want: want},
		{name: "their scores too", file: file("away,home,home_goals,away_goals", "0,2", "1,0", "1,0", "1,1"), data: input.Data{First: "away", Second: "home"}, want: want},
		{name: "winner and loser", file: "winner,loser,tie\nA,B,0\nA,B,0\nB,A,0\nB,A,1\n", want: want},
		{name: "names that could be sides", file: file("model_a,model_b,winner", "A", "A", "B", "tie"), want: want, says: "could also name their sides"},
		{name: "no header", file: file("B,A,B", "A", "A", "B", "tie"), data: input.Data{First: "1", Second: "2", Winner: "3"}, want: want, says: "--no-header"},
		{name: "unplayed", file: file("home,away,winner", "home", "away", "away", "tie") + "A,B,\n", want: want, says: "not played"},
		{name: "never beaten", file: file("home,away,winner", "home", "away", "away", "tie") + "C,B,home\n", want: want + "; skip 6 C", says: "1 of the 5 matches"},
		{name: "Elo", file: file("left,right,winner", "left", "right", "right", "tie"), data: input.Data{Elo: true}, want: "A 1044.3697 89.71; B 955.63025 89.71"},
		{name: "a stranger wins", file: file("left,right,winner", "A", "C", "B", "tie"), says: `row 3, column "winner": "C" does not say who won`},
		{name: "a winner of 0 or 1", file: file("left,right,winner", "0", "1", "1", "0"), says: "does not say who won"},
		{name: "no outcome", file: file("home,away,date", "x", "x", "x", "x"), says: "--winner"},
		{name: "a league table", file: "team,W,L\nA,3,1\nB,1,3\n", says: "--first and --second"},
		{name: "half the flags", data: input.Data{First: "p"}, says: "both --first and --second"},
	})
}

func TestCounts(t *testing.T) {
	const want = "a 0.75 0.04841; b 0.25 0.04841"
	checkKind(t, input.Counts, []dataCase{
		{name: "plain", file: "name,count\na,60\nb,20\n", want: want},
		{name: "a poll", file: "Answer,Percent,Votes\na,75,60\nb,25,20\nTotal,100,80\n", want: want + "; skip 4 Total"},
		{name: "no header", file: "a,60\nb,20\nc,NA\n", want: want + "; skip 3 c"},
		{name: "thousands", file: "party;n\na;3.000\nb;1.000\n", want: "a 0.75 0.006847; b 0.25 0.006847"},
		{name: "an answer called All", file: "name,count\nAll,2\nSome,1\nNone,2\n", want: "All 0.4 0.2191; Some 0.2 0.1789; None 0.4 0.2191"},
		{name: "two counts", file: "name,men,women\na,1,2\nb,2,1\n", says: "--count"},
		{name: "a fraction", file: "name,count\na,60\nb,2.5\n", says: `row 3, column "count": "2.5" is not a count`},
		{name: "negative", file: "name,count\na,-1\nb,2\n", says: `row 2, column "count": "-1" is not a count`},
		{name: "percentages", file: "name,count\na,75%\nb,25%\n", says: "is not a count"},
	})
}

func TestCovariance(t *testing.T) {
	const table, want = "name,estimate\na,1\nb c,2\n", "a 1 2; b c 2 3"
	const plain = "name,a,b c\na,4,1\nb c,1,9\n"
	with := func(matrix string) input.Data {
		path := filepath.Join(t.TempDir(), "v")
		must(t, os.WriteFile(path, []byte(matrix), 0o600))
		return input.Data{Covariance: path}
	}
	checkKind(t, "", []dataCase{
		{name: "named", file: table, data: with(plain), want: want, says: "se from the covariance"},
		{name: "in another order", file: table, data: with(",a,b c\nb c,1,9\na,4,1\n"), want: want},
		{name: "names last, and remarks", file: table, data: with("A,B C,name,remark\n4,1,a,x\n1,9,b c,\n"), want: want},
		{name: "only a header", file: table, data: with("b c,a\n9,1\n1,4\n"), want: want},
		{name: "only row names", file: table, data: with("b c,9,1\na,1,4\n"), want: want},
		{name: "write.table", file: table, data: with("\"b.c\" \"a\"\n\"b c\" 9 1\n\"a\" 1 4\n"), want: want},
		{name: "no names", file: table, data: with("4 1\n1 9\n"), want: want, says: "no names"},
		{name: "write.csv with no names", file: table, data: with("\"\",\"V1\",\"V2\"\n\"1\",4,1\n\"2\",1,9\n"), want: want},
		{name: "pandas with no names", file: table, data: with(",0,1\n0,4,1\n1,1,9\n"), want: want},
		{name: "JSON", file: table, data: with(`{"b c":{"b c":9,"a":1},"a":{"b c":1,"a":4}}`), want: want},
		{name: "JSON arrays", file: table, data: with(`[[4,1],[1,9]]`), want: want},
		{name: "codes", file: "id,estimate\n2,1\n1,2\n", data: with("id,1,2\n1,9,1\n2,1,4\n"), want: "2 1 2; 1 2 3"},
		{name: "codes in a header", file: "id,estimate\n20,1\n10,2\n", data: with("10,20\n9,1\n1,4\n"), want: "20 1 2; 10 2 3"},
		{name: "more units", file: table, data: with("name,z,a,b c\nz,1,0,0\na,0,4,1\nb c,0,1,9\n"), want: want, says: `"z"`},
		{name: "singular", file: table, data: with("4,6\n6,9\n"), want: want},
		{name: "with se", file: "name,estimate,se\na,1,2\nb c,2,3\n", data: with(plain), want: want},
		{name: "at odds", file: "name,estimate,se\na,1,2\nb c,2,4\n", data: with(plain), says: "at odds"},
		{name: "not square", file: table, data: with("name,a,b c\na,4,1\n"), says: "not square"},
		{name: "a triangle", file: table, data: with("name,a,b c\na,4\nb c,1,9\n"), says: "not square"},
		{name: "not symmetric", file: table, data: with("4,1\n2,9\n"), says: "not symmetric"},
		{name: "indefinite", file: table, data: with("4,7\n7,9\n"), says: "indefinite"},
		{name: "a missing unit", file: table, data: with("name,a,z\na,4,1\nz,1,9\n"), says: `the unit "b c" is missing`},
		{name: "other columns", file: table, data: with("name,a,z\na,4,1\nb c,1,9\n"), says: "different units"},
		{name: "another size", file: table, data: with("1,0,0\n0,1,0\n0,0,1\n"), says: "it has 3 rows, but the table has 2 units"},
		{name: "a name twice", file: table + "a,3\n", data: with(plain), says: `"a" twice`},
		{name: "no file", file: table, data: input.Data{Covariance: filepath.Join(t.TempDir(), "none")}, says: "--covariance: open"},
	})
}

func TestOtherKindsNameTheirFlag(t *testing.T) {
	checkKind(t, "", []dataCase{
		{name: "scores", file: "model,item,score\na,x,1\na,y,2\nb,x,2\nb,y,4\n", says: "--data scores"},
		{name: "true and false", file: "model,item,correct\na,x,true\na,y,false\nb,x,true\nb,y,true\n", says: "--data scores"},
		{name: "wide", file: "model,x,w,z\na,1,2,6\nb,2,4,6\n", says: "--wide units-in-rows"},
		{name: "matches", file: "left,right,winner\na,b,left\nb,a,tie\n", says: "--data matches"},
		{name: "counts", file: "name,count\na,1\nb,2\n", says: "--data counts"},
		{name: "a flag alone", data: input.Data{Score: "x"}, says: "--score goes with --data scores"},
	})
}

func TestLimitsOfKinds(t *testing.T) {
	many := func(header, row string, count int) string {
		file := []byte(header)
		for k := range count {
			file = fmt.Appendf(file, row, k)
		}
		return string(file)
	}
	checkKind(t, input.Scores, []dataCase{{name: "units", file: many("model,item,score\n", "m%d,x,1\n", 4000), says: "by row 3002: too many units"}})
	checkKind(t, input.Matches, []dataCase{{name: "units", file: many("left,right,winner\n", "m%d,x,tie\n", 4000), says: "by row 3001: too many units"}})
}

func TestPublicFilesOfEachKind(t *testing.T) {
	dir := testkit.DataDir(t)
	for _, c := range []struct {
		path         string
		data         input.Data
		kind         data.Kind
		units        int
		observations int64
	}{
		{"scores/classifiers.csv", input.Data{Kind: input.Scores}, data.Paired, 40, 112},
		{"scores/code-models.csv", input.Data{Kind: input.Scores}, data.Paired, 34, 118},
		{"scores/wheat-sites.csv", input.Data{Kind: input.Scores}, data.Paired, 18, 9},
		{"scores/penguins.csv", input.Data{Kind: input.Scores, Score: "body_mass_g"}, data.Unpaired, 3, 342},
		{"scores/wide.csv", input.Data{Kind: input.Scores, Wide: "units-in-rows"}, data.Paired, 5, 4},
		{"matches/model-votes.csv", input.Data{Kind: input.Matches, Cluster: "worker"}, data.Matches, 59, 8931},
		{"matches/league.csv", input.Data{Kind: input.Matches}, data.Matches, 20, 380},
		{"covariance/oats.csv", input.Data{Covariance: filepath.Join(dir, "covariance/oats-covariance.csv")}, data.Covariance, 24, 0},
	} {
		file, err := os.ReadFile(filepath.Join(dir, c.path))
		must(t, err)
		table, _, err := input.Read(strings.NewReader(string(file)), options{Data: c.data})
		if e := table.Evidence; err != nil || e.Kind != c.kind || table.Len() != c.units || e.Observations != c.observations {
			t.Errorf("%s: got %d units of %v with %d observations, and error %v", c.path, table.Len(), e.Kind, e.Observations, err)
		}
	}
}

// FuzzKinds demands sound evidence or a refusal, and messages that are safe on a terminal.
func FuzzKinds(f *testing.F) {
	choices := []input.Data{
		{Kind: input.Scores}, {Kind: input.Scores, Wide: "units-in-rows"}, {Kind: input.Scores, Wide: "units-in-columns", DropIncomplete: true},
		{Kind: input.Matches}, {Kind: input.Matches, First: "1", Second: "2"}, {Kind: input.Counts}, {Covariance: filepath.Join(f.TempDir(), "v")},
	}
	for k, seed := range []string{
		"model,item,cluster,score\na,x,p,1\na,y,q,true\nb,x,p,0\nb,y,q,NA\n", "model,mean,x,y\na,1,1,1\nb,2,1,3\n", "task,a,b\nx,1,2\ny,2,\nz,1,1\n",
		"home,away,home_goals,away_goals\na,b,1,1\n", "winner,loser,tie\na,b,0\nb,a,1\n", "name,n\na,1\nb,2\nTotal,3\n", ",a,b\nb,1,9\na,4,1\n",
	} {
		f.Add(seed, uint8(k))
	}
	f.Fuzz(func(t *testing.T, file string, choice uint8) {
		d := choices[int(choice)%len(choices)]
		if d.Covariance != "" {
			must(t, os.WriteFile(d.Covariance, []byte(file), 0o600))
			file = "name,estimate\na,1\nb,2\n"
		}
		table, notes, err := input.Read(strings.NewReader(file), options{Data: d})
		if err != nil {
			notes = append(notes, err.Error())
		}
		for _, note := range notes {
			if !utf8.ValidString(note) || strings.ContainsFunc(note, unicode.IsControl) || strings.Contains(note, "(PANIC=") {
				t.Fatalf("unsafe message %q", note)
			}
		}
		if err == nil && !isSound(table) {
			t.Fatalf("got %+v", table)
		}
	})
}

func isSound(t job.Table) bool {
	return t.Len() > 0 && len(t.Names) == t.Len() && len(t.SEs) == t.Len() && t.Evidence.Check(t.Len()) == nil &&
		!slices.ContainsFunc(slices.Concat(t.Estimates, t.SEs), math.IsNaN)
}

// BenchmarkObservations has targets of 3 s for the scores, and 5 s for the matches, with their intervals.
func BenchmarkObservations(b *testing.B) {
	const rows = 2_000_000
	for _, c := range []struct {
		kind, header string
		row          func(file []byte, k int) []byte
	}{
		{input.Scores, "model,item,score\n", func(file []byte, k int) []byte {
			return fmt.Appendf(file, "model%d,item%d,%.4f\n", k/10_000, k%10_000, float64(k*7919%10007)/10007)
		}},
		{input.Matches, "left,right,winner\n", func(file []byte, k int) []byte {
			return fmt.Appendf(file, "model%d,model%d,%s\n", k%300, (k+1+k/300%299)%300, []string{"left", "right", "tie"}[k%7%3])
		}},
	} {
		b.Run(c.kind, func(b *testing.B) {
			file := []byte(c.header)
			for k := range rows {
				file = c.row(file, k)
			}
			text := string(file)
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := input.Read(strings.NewReader(text), options{Data: input.Data{Kind: c.kind}}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestDFOnlyLowersThatOfScores(t *testing.T) {
	const file = "model,item,score\na,w,1\na,x,2\na,y,4\na,z,8\n"
	for given, want := range map[float64]float64{2: 2, 30: 3} {
		table, notes, err := input.Read(strings.NewReader(file), options{Data: input.Data{Kind: input.Scores}, Columns: columns{DF: &given}})
		if says := strings.Contains(strings.Join(notes, "\n"), "--df changes nothing"); err != nil || table.Evidence.DF != want || says != (given > want) {
			t.Errorf("--df %v gave %v, notes %q and error %v", given, table.Evidence.DF, notes, err)
		}
	}
}
