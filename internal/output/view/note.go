package view

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rankspan/rankspan/internal/base/text"
)

// Weight is how much a note matters.
type Weight int

// The weights.
const (
	Routine Weight = iota // the request implies it
	Remark                // even the reader of bare columns should see it
	Warning               // the intervals are not what a reader is likely to expect
)

// The topics that some outputs treat apart.
const (
	MethodTopic    = "Method"
	LevelTopic     = "Level"
	DirectionTopic = "Direction"
	RanksTopic     = "Ranks"
	GuaranteeTopic = "Guarantee"
	GroupsTopic    = "Groups"
	SourceTopic    = "Source"
	SkippedTopic   = "Skipped"
	ProgramTopic   = "Program"
)

// Note is one thing that a reader should know. Its text is one plain line, which may quote a user's.
type Note struct {
	Topic, Text string
	// Remedy and Advice say what to do about it: to a reader, and in flags to whoever runs the program.
	Remedy, Advice string
	Weight         Weight
	// Technical says that it is about the computation, so a caption leaves it out.
	Technical bool
}

// ForReader is the text with its remedy, which names no flag.
func (n Note) ForReader() string { return joined(n.Text, n.Remedy) }

// ForUser is the text with its advice, for a terminal.
func (n Note) ForUser() string { return joined(n.Text, cmp.Or(n.Advice, n.Remedy)) }

// Sentence is ForReader, made to stand alone.
func (n Note) Sentence() string {
	if n.Weight == Routine {
		return n.Topic + ": " + n.ForReader() + "."
	}
	return capital(n.ForReader()) + "."
}

func joined(first, second string) string {
	if second == "" {
		return first
	}
	return first + "; " + second
}

// recase changes the first letter.
func recase(s string, change func(rune) rune) string {
	_, size := utf8.DecodeRuneInString(s)
	return strings.Map(change, s[:size]) + s[size:]
}

// clause turns a whole sentence into the text of a note.
func clause(sentence string) string {
	return recase(strings.TrimSuffix(plain(sentence), "."), unicode.ToLower)
}

// Notes is notes in the order in which they are best read.
type Notes []Note

func (ns Notes) where(keep func(Note) bool) Notes {
	return slices.DeleteFunc(slices.Clone(ns), func(n Note) bool { return !keep(n) })
}

// Warnings is the notes that every output must show.
func (ns Notes) Warnings() Notes { return ns.where(func(n Note) bool { return n.Weight == Warning }) }

// Others is the notes that are no warnings.
func (ns Notes) Others() Notes { return ns.where(func(n Note) bool { return n.Weight != Warning }) }

// Captions is the notes that belong under a published table or chart.
func (ns Notes) Captions() Notes { return ns.where(func(n Note) bool { return !n.Technical }) }

// Without leaves out some topics.
func (ns Notes) Without(topics ...string) Notes {
	return ns.where(func(n Note) bool { return !slices.Contains(topics, n.Topic) })
}

// listed is how many names a note gives.
const listed = 10

// brief is as much of a user's text as a note gives.
func brief(s string) string { return text.Shorten(text.Terminal(s), 40, "...") }

// list joins the first items of total.
func list(items []string, total int) string {
	switch {
	case total == 0:
		return "none"
	case total > len(items):
		return strings.Join(items, "; ") + "; and " + text.Count(total-len(items)) + " more"
	}
	return strings.Join(items, "; ")
}

func capital(s string) string { return recase(s, unicode.ToUpper) }
