package matches

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/observed"
	"github.com/rankspan/rankspan/internal/input/table"
)

// sideWords are the words for the first and the second side.
var sideWords = [...][2]string{
	{"first", "second"}, {"left", "right"}, {"home", "away"}, {"home", "visitor"}, {"home", "road"}, {"white", "black"}, {"red", "blue"},
	{"a", "b"}, {"1", "2"}, {"0", "1"}, {"x", "y"}, {"h", "a"}, {"fthg", "ftag"}, {"winner", "loser"}, {"winning", "losing"}, {"w", "l"},
}

// The usual labels and stems.
var (
	unitStems    = append(observed.NewVocabulary("teamname playername modelname side item option fighter"), observed.Units...)
	scoreStems   = observed.NewVocabulary("score scores goal goals points pts runs teamscore teamgoals winnermodel winner")
	winnerLabels = observed.NewVocabulary("winner winningteam winnermodel result outcome ft ftr preference preferred choice chosen vote verdict won win")
	weightLabels = observed.NewVocabulary("count n weight freq frequency games matches")
)

// pair is two columns for the two sides.
type pair struct {
	columns [2]*table.Column
	words   [2]string
	stem    string
}

// isDecided reports whether the sides are the winner and the loser.
func (p pair) isDecided() bool { return strings.HasPrefix(p.words[0], "w") && p.words[0] != "white" }

// stemOf is a label without one word.
func stemOf(label, word string) (string, bool) {
	words := observed.Words(label)
	at := slices.Index(words, word)
	if at < 0 {
		return "", false
	}
	return strings.Join(slices.Delete(words, at, at+1), ""), true
}

// pairsOf lists the pairs among some columns, each with its first side first.
func pairsOf(columns []*table.Column) (pairs []pair) {
	for _, words := range sideWords {
		seconds := map[string]*table.Column{}
		for _, c := range columns {
			if stem, ok := stemOf(c.Label, words[1]); ok {
				seconds[stem] = c
			}
		}
		for _, c := range columns {
			if stem, ok := stemOf(c.Label, words[0]); ok && seconds[stem] != nil && seconds[stem] != c {
				pairs = append(pairs, pair{[2]*table.Column{c, seconds[stem]}, words, stem})
			}
		}
	}
	return pairs
}

// isReversed reports whether the labels of two columns say that the first is the second side.
func isReversed(sides [2]*table.Column) bool {
	pairs := pairsOf(sides[:])
	return len(pairs) > 0 && pairs[0].columns[0] == sides[1]
}

// Clues gives the columns that the flags name, and the usual labels.
func (k Kind) Clues() table.Clues {
	flagged := slices.DeleteFunc([]string{k.First, k.Second, k.Winner, k.FirstScore, k.SecondScore, k.Cluster}, func(label string) bool { return label == "" })
	return table.Clues{Flagged: flagged, Textual: true, Usual: func(label string) bool {
		return winnerLabels.Has(label) || len(label) > 1 && slices.ContainsFunc(sideWords[:], func(words [2]string) bool {
			return slices.ContainsFunc(words[:], func(word string) bool {
				stem, ok := stemOf(label, word)
				return ok && (stem == "" || slices.Contains(unitStems, stem) || slices.Contains(scoreStems, stem))
			})
		})
	}}
}

// Choose gives the columns their roles.
func (k Kind) Choose(t *table.Table) (table.Reading, error) {
	r := &observed.Roles{Table: t}
	r.Flag("first", k.First)
	r.Flag("second", k.Second)
	if k.Winner != k.First {
		r.Flag("winner", k.Winner)
	}
	r.Flag("first-score", k.FirstScore)
	r.Flag("second-score", k.SecondScore)
	r.Flag("cluster", k.Cluster)
	r.GuessCluster(k.Cluster)
	if r.Err == nil && k.First == "" {
		r.Err = chooseSides(r)
	}
	if r.Err == nil && r.One("winner") == nil && r.One("first-score") == nil {
		chooseOutcome(r, k.Winner != "")
	}
	if r.Err != nil {
		return nil, r.Err
	}
	return reading{r, k.Elo}, nil
}

// chooseSides takes the one pair of the best sort. Names are better than ids.
func chooseSides(r *observed.Roles) error {
	pairs := pairsOf(r.Filter(r.IsFree))
	isText := func(p pair) bool { return r.IsText(p.columns[0]) && r.IsText(p.columns[1]) }
	isUsual := func(p pair) bool {
		return p.stem == "" || slices.Contains(unitStems, strings.TrimSuffix(p.stem, "id")) || p.stem == "id"
	}
	for _, fits := range []func(pair) bool{
		func(p pair) bool { return isText(p) && isUsual(p) && !p.isDecided() },
		func(p pair) bool { return isText(p) && isUsual(p) },
		func(p pair) bool {
			// W and L, or x and y, are more often counts or coordinates than ids.
			return isUsual(p) && p.columns[0].Fractions == 0 && (p.stem != "" || len(p.words[0]) > 1 && p.words[0] != "fthg")
		},
		isText,
	} {
		fitting := slices.DeleteFunc(slices.Clone(pairs), func(p pair) bool { return !fits(p) })
		if len(fitting) > 1 {
			return fmt.Errorf("several pairs of columns fit the sides, such as %s and %s; choose one with --first and --second",
				table.Numbered(fitting[0].columns[:]), table.Numbered(fitting[1].columns[:]))
		}
		if len(fitting) == 1 {
			r.Give("first", fitting[0].columns[0])
			r.Give("second", fitting[0].columns[1])
			return nil
		}
	}
	return fmt.Errorf("found no columns for the two sides of a match; choose them with --first and --second; %s", r.Listing())
}

// chooseOutcome finds who won: from the labels of the sides, a column of winners, or a
// pair of scores. If firstWon is set, --winner named the first side.
func chooseOutcome(r *observed.Roles, firstWon bool) {
	sides := [2]*table.Column{r.One("first"), r.One("second")}
	var own pair
	if pairs := pairsOf(sides[:]); len(pairs) > 0 {
		own = pairs[0]
	}
	if !own.isDecided() && !firstWon {
		r.Guess("winner",
			func(c *table.Column) bool { return table.SameLabel(c.Label, "winner") },
			func(c *table.Column) bool { return winnerLabels.Has(c.Label) })
	}
	if r.Err != nil || r.One("winner") != nil {
		return
	}
	scores := slices.DeleteFunc(pairsOf(r.Filter(r.IsFree)), func(p pair) bool {
		return !slices.Contains(scoreStems, p.stem) && p.words[0] != "fthg" || r.IsText(p.columns[0]) || p.isDecided() != own.isDecided() || own.stem == "" && own.words[0] == ""
	})
	if len(scores) == 1 && !firstWon {
		if isReversed(sides) {
			slices.Reverse(scores[0].columns[:])
		}
		r.Give("first-score", scores[0].columns[0])
		r.Give("second-score", scores[0].columns[1])
		return
	}
	if firstWon || own.isDecided() {
		for k, u := range r.Chosen {
			if isReversed(sides) && !firstWon && slices.Contains(sides[:], u.Column) && u.Role != "cluster" {
				r.Chosen[k].Column = sides[1-slices.Index(sides[:], u.Column)]
			}
		}
		r.Guess("tie", func(c *table.Column) bool {
			return observed.Vocabulary{"tie", "tied", "draw", "istie", "isdraw"}.Has(c.Label)
		})
		return
	}
	r.Guess("winner", func(c *table.Column) bool { _, ok := sideThatWins(c.Label, sides); return ok })
	if r.Err == nil && r.One("winner") == nil {
		r.Err = fmt.Errorf("found no column that says who won; give --winner, or --first-score and --second-score; %s", r.Listing())
	}
}

// sideThatWins is the side that a label such as home_win speaks of.
func sideThatWins(label string, sides [2]*table.Column) (side int, ok bool) {
	pairs := pairsOf(sides[:])
	for _, p := range pairs[:min(len(pairs), 1)] {
		for k, word := range p.words {
			stem, found := stemOf(label, word)
			if stem = strings.Replace(stem, p.stem, "", 1); found && slices.Contains([]string{"win", "wins", "won", "winner"}, stem) {
				return slices.Index(sides[:], p.columns[k]), true
			}
		}
	}
	return 0, false
}
