package observed

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/table"
)

// Words cuts a label into lower-case words and numbers: HomeTeam, home_team and
// "Home team" give the same.
func Words(label string) (words []string) {
	var word []rune
	for _, r := range label + " " {
		if len(word) > 0 {
			last := word[len(word)-1]
			if !unicode.IsLetter(r) && !unicode.IsDigit(r) || unicode.IsDigit(r) != unicode.IsDigit(last) || unicode.IsUpper(r) && unicode.IsLower(last) {
				words, word = append(words, strings.ToLower(string(word))), word[:0]
			}
		}
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			word = append(word, r)
		}
	}
	return words
}

// Vocabulary is the usual labels of a role, each as its words with nothing between them.
type Vocabulary []string

// NewVocabulary takes the labels with spaces between them.
func NewVocabulary(labels string) Vocabulary { return strings.Fields(labels) }

// Has reports whether a label is a usual one, alone or before "name" or "id".
func (v Vocabulary) Has(label string) bool {
	const longest = 60
	if len(label) > longest {
		return false
	}
	words := Words(label)
	if last := len(words) - 1; last > 0 && slices.Contains([]string{"name", "id", "idx", "index", "no", "number"}, words[last]) {
		words = words[:last]
	}
	return slices.Contains(v, strings.Join(words, ""))
}

// Units is the usual labels of a column of units, beside those of package heading.
var Units = NewVocabulary("name unit model system method algorithm classifier estimator solver agent llm submission " +
	"variety cultivar genotype gen entry hybrid species treatment team player product brand candidate")

// Roles gives the columns of a table their roles, one after another. After an error it does nothing.
type Roles struct {
	*table.Table
	Chosen []table.Use
	Err    error
}

// Uses lists the chosen columns.
func (r *Roles) Uses() []table.Use { return r.Chosen }

// Of lists the columns of a role.
func (r *Roles) Of(role string) (columns []*table.Column) {
	for _, u := range r.Chosen {
		if u.Role == role {
			columns = append(columns, u.Column)
		}
	}
	return columns
}

// One is the column of a role, or nil.
func (r *Roles) One(role string) *table.Column {
	if columns := r.Of(role); len(columns) > 0 {
		return columns[0]
	}
	return nil
}

// Give gives a column a role.
func (r *Roles) Give(role string, c *table.Column) {
	r.Chosen = append(r.Chosen, table.Use{Role: role, Column: c})
}

// Flag gives a role to the columns that its flag names. Only a cluster may have another role too.
func (r *Roles) Flag(role string, labels ...string) {
	for _, label := range labels {
		if r.Err != nil || label == "" || label == None && !r.HasLabel(None) {
			continue
		}
		var c *table.Column
		if c, r.Err = r.Find("--"+role, label); r.Err != nil {
			return
		}
		if role != "cluster" && slices.ContainsFunc(r.Chosen, func(u table.Use) bool { return u.Column == c && u.Role != "cluster" }) {
			r.Err = fmt.Errorf("column %s is chosen twice", c)
		}
		r.Give(role, c)
	}
}

// IsFree reports whether a column has no role, and is not held at one value.
func (r *Roles) IsFree(c *table.Column) bool {
	return !r.IsHeld(c) && !slices.ContainsFunc(r.Chosen, func(u table.Use) bool { return u.Column == c })
}

// Guess gives a role that has no column to the free one that passes the first test
// that any passes. If several do, it asks.
func (r *Roles) Guess(role string, tests ...func(*table.Column) bool) {
	for _, test := range tests {
		if r.Err != nil || r.One(role) != nil {
			return
		}
		if fitting := r.Filter(func(c *table.Column) bool { return r.IsFree(c) && test(c) }); len(fitting) > 0 {
			var c *table.Column
			if c, r.Err = r.Single(fitting, "the "+role, "--"+role); r.Err == nil {
				r.Give(role, c)
			}
		}
	}
}

// Need fails if a role has no column.
func (r *Roles) Need(role string) {
	if r.Err == nil && r.One(role) == nil {
		r.Err = fmt.Errorf("found no column for the %s; choose one with --%[1]s; %s", role, r.Listing())
	}
}

// GuessName finds the column of the units among those that are not ruled out. A number
// serves as a name only under a label that says so.
func (r *Roles) GuessName(ruledOut func(*table.Column) bool) {
	isUsual := func(c *table.Column) bool {
		return !ruledOut(c) && (Units.Has(c.Label) || c.Role == heading.Name && c.IsExact())
	}
	r.Guess("name",
		func(c *table.Column) bool { return table.SameLabel(c.Label, "name") },
		func(c *table.Column) bool { return Units.Has(c.Label) && !ruledOut(c) && r.IsText(c) },
		func(c *table.Column) bool { return isUsual(c) && r.IsText(c) },
		func(c *table.Column) bool { return isUsual(c) && c.Fractions == 0 },
		func(c *table.Column) bool { return !ruledOut(c) && r.IsText(c) })
}

// GuessCluster takes a column called cluster, unless the flag says otherwise.
func (r *Roles) GuessCluster(flagged string) {
	if flagged == "" {
		r.Guess("cluster", func(c *table.Column) bool { return Vocabulary{"cluster"}.Has(c.Label) })
	}
}

// IsText reports whether a column's first cells are mostly neither numbers nor true and false.
func (r *Roles) IsText(c *table.Column) bool { return r.balance(c) < 0 }

// IsValued reports whether a column's first cells are mostly numbers, or true and false.
func (r *Roles) IsValued(c *table.Column) bool { return r.balance(c) > 0 }

func (r *Roles) balance(c *table.Column) (balance int) {
	for _, row := range r.Sample {
		cell := table.CellAt(row.Cells, c.At)
		parsed := table.Parse(cell)
		if _, isTruth := Truth(cell.Text); isTruth || parsed.HasValue {
			balance++
		} else if row.Filled > 1 && (parsed.Status == number.Text || len(cell.Text) == 1 && unicode.IsLetter(rune(cell.Text[0]))) {
			balance--
		}
	}
	// A column that is half numbers is one of numbers with faults.
	if balance == 0 && c.Values > 0 {
		return 1
	}
	return balance
}

// Truth reads true as 1 and false as 0, in their usual spellings.
func Truth(text string) (value float64, ok bool) {
	if text == "" || text[0] < 'A' || len(text) > len("incorrect") {
		return 0, false
	}
	for k, spellings := range [...][]string{
		{"false", "f", "no", "n", "fail", "failed", "incorrect", "wrong", "falsch", "faux"},
		{"true", "t", "yes", "y", "pass", "passed", "correct", "wahr", "vrai"},
	} {
		if slices.ContainsFunc(spellings, func(s string) bool { return len(s) == len(text) && strings.EqualFold(s, text) }) {
			return float64(k), true
		}
	}
	return 0, false
}
