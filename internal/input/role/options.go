package role

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Options are the flags that say which columns to read, and how.
type Options struct {
	// Columns, each by its label or by its number from 1.
	Name, Estimate           string
	SE, RelativeSE           string
	SD, Variance, SampleSize string
	Margin, Lower, Upper     string
	Events, Trials           string

	Sigma    *float64 // one se for all units
	Level    *float64 // of margins and limits: 95 or 0.95
	LogScale bool

	Percent    string // PercentPoints or PercentFraction
	KeepTotals bool
}

// The values of Options.Percent.
const (
	PercentPoints   = "points"   // 12% is 12
	PercentFraction = "fraction" // 12% is 0.12
)

// Validate refuses flags that no file could satisfy.
func (o Options) Validate() error {
	forms := o.forms()
	switch {
	case len(forms) > 1:
		return fmt.Errorf("%s and %s both give the uncertainty; keep one", forms[0].flags(), forms[1].flags())
	case o.SampleSize != "" && len(forms) == 1 && forms[0] != FromSD && forms[0] != FromVariance:
		return errors.New("--sample-size goes with --sd or --variance")
	case o.Events != "" && o.Estimate != "":
		return errors.New("--events and --estimate both give the estimate; keep one")
	case o.Sigma != nil && (!(*o.Sigma >= 0) || math.IsInf(*o.Sigma, 0)):
		return fmt.Errorf("--sigma must be finite and not negative; got %v", *o.Sigma)
	case o.Level != nil && !(50 <= o.LevelPercent() && o.LevelPercent() < 100):
		return fmt.Errorf("--level must be at least 50 and below 100, such as 95 or 0.95; got %v", *o.Level)
	case !slices.Contains([]string{"", PercentPoints, PercentFraction}, o.Percent):
		return fmt.Errorf("--percent must be points or fraction; got %q", o.Percent)
	}
	return nil
}

// LevelPercent is the confidence level in percent, or 0.
func (o Options) LevelPercent() float64 {
	switch {
	case o.Level == nil:
		return 0
	case *o.Level < 1:
		return math.Round(*o.Level*1e12) / 1e10
	}
	return *o.Level
}

// forms lists the forms of uncertainty that the flags ask for.
func (o Options) forms() []Form {
	var forms []Form
	for f, given := range [...]bool{
		FromSE:       o.SE != "",
		FromMargin:   o.Margin != "",
		FromLimits:   o.Lower != "" || o.Upper != "",
		FromVariance: o.Variance != "",
		FromRelative: o.RelativeSE != "",
		FromSD:       o.SD != "",
		FromCounts:   o.Events != "" || o.Trials != "",
		FromSigma:    o.Sigma != nil,
	} {
		if given {
			forms = append(forms, Form(f))
		}
	}
	return forms
}

// Flagged lists the columns that the flags name.
func (o Options) Flagged() []string {
	all := []string{o.Name, o.Estimate, o.SE, o.RelativeSE, o.SD, o.Variance, o.SampleSize, o.Margin, o.Lower, o.Upper, o.Events, o.Trials}
	return slices.DeleteFunc(all, func(label string) bool { return label == "" })
}

// Form is a way to state the uncertainty. Where a table has several, the first here is used.
type Form uint8

// The forms.
const (
	FromSE     Form = iota
	FromMargin      // also offsets, or both limits in one cell
	FromLimits
	FromVariance
	FromRelative
	FromSD
	FromCounts
	FromSigma
)

func (f Form) flags() string {
	return [...]string{"--se", "--margin", "--lower/--upper", "--variance", "--rse", "--sd", "--events/--trials", "--sigma"}[f]
}
