package view

import (
	"cmp"
	"fmt"
	"slices"
)

// Paper is the article behind the program.
const (
	Paper    = "Al Mohamad, van Zwet, Goeman and Solari, arXiv 1708.02729"
	PaperURL = "https://arxiv.org/abs/1708.02729"
)

// AllGroups heads the notes that hold for every group.
const AllGroups = "All groups"

// Heading is the publisher's title, or else the claim. Under a publisher's title, show the claim too.
func (d *Document) Heading() string { return cmp.Or(d.Title, d.Claim()) }

// Claim says what the intervals are. It states a level only where every ranking has it.
func (d *Document) Claim() string {
	if !d.grouped {
		return d.Rankings[0].Claim()
	}
	weakest := slices.MinFunc(d.Rankings, func(a, b *Ranking) int { return cmp.Compare(a.strength(), b.strength()) })
	return weakest.claim(d.Units() + " within each " + cmp.Or(d.By(), "group"))
}

// Claim says what the ranking's intervals are. It states a level only where the method gives it.
func (r *Ranking) Claim() string {
	if r.Len() < r.N {
		return r.claim(fmt.Sprintf("%d of %s", r.Len(), r.Count(r.N)))
	}
	return r.claim(r.Count(r.N))
}

// strength is how much a title may claim.
type strength int

const (
	noLevel strength = iota
	roughLevel
	provedLevel
)

func (f *Facts) strength() strength {
	switch {
	case f.Promise == Proved:
		return provedLevel
	case f.Promise == Approximate && (f.Data == nil || len(f.Data.Warnings) == 0):
		return roughLevel
	}
	return noLevel
}

func (f *Facts) claim(units string) string {
	what, scope, alone := "confidence intervals", "simultaneous", ""
	if f.Side != "" {
		what = string(f.Side) + " confidence bounds"
	}
	if f.Marginal {
		scope, alone = "marginal", ", each valid alone and not together"
	}
	switch f.strength() {
	case noLevel:
		return fmt.Sprintf("Possible ranks of %s, with no guaranteed confidence level", units)
	case roughLevel:
		scope = "approximate " + scope
	}
	return capital(fmt.Sprintf("%s %s %s for the ranks of %s%s", scope, Level(f.Alpha), what, units, alone))
}

// Direction says which end of the table is rank 1.
func (r Request) Direction() string {
	if r.Descending {
		return "rank 1 is the largest estimate"
	}
	return "rank 1 is the smallest estimate"
}

// Scale is a phrase for how the estimates differ from the file's values. It is empty if they do not.
func (d *Document) Scale() string {
	if d.Source == nil {
		return ""
	}
	return plain(d.Source.Scale)
}

// EstimateLabel heads a column or an axis of estimates. It gives their scale.
func (r *Ranking) EstimateLabel() string {
	label := "estimate"
	if r.Data != nil {
		label = cmp.Or(plain(r.Data.Estimate), label)
	}
	switch scale := r.document.Scale(); {
	case scale == "":
		return label
	case logarithmic(scale):
		return "log " + label
	default:
		return label + " (" + scale + ")"
	}
}
