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
	Names                    []string // to be joined
	Estimate                 string
	SE, RelativeSE           string
	SD, Variance, SampleSize string
	Margin, Lower, Upper     string
	Events, Trials           string
	Observed, Expected       string

	N        *int     // one sample size, or number of trials, for all units
	DF       *float64 // the degrees of freedom of every se
	Sigma    *float64 // one se for all units
	Level    *float64 // of margins and limits: 95 or 0.95
	LogScale bool
	// Covariance says that a second file gives the se. The table's own are then 0 unless it has a column of them.
	Covariance bool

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
	asked := o.forms()
	switch {
	case len(asked) > 1:
		return fmt.Errorf("%s and %s both give the uncertainty; keep one", asked[0].flags(), asked[1].flags())
	case o.SampleSize != "" && len(asked) == 1 && asked[0] != FromSD && asked[0] != FromVariance:
		return errors.New("--sample-size goes with --sd or --variance")
	case o.N != nil && len(asked) == 1 && !asked[0].takesSize():
		return fmt.Errorf("--n goes with --sd, --variance, --events or a proportion, and not with %s", asked[0].flags())
	case o.N != nil && (o.SampleSize != "" || o.Trials != ""):
		return errors.New("--n gives the sample size of all rows, so leave out --sample-size and --trials")
	case o.N != nil && *o.N < 1:
		return fmt.Errorf("--n must be at least 1; got %d", *o.N)
	case o.DF != nil && (!(*o.DF >= 1) || math.IsInf(*o.DF, 0)):
		return fmt.Errorf("--df must be a finite number of at least 1; got %v", *o.DF)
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
	var asked []Form
	for f, given := range [...]bool{
		FromSE:       o.SE != "",
		FromMargin:   o.Margin != "",
		FromLimits:   o.Lower != "" || o.Upper != "",
		FromVariance: o.Variance != "",
		FromRelative: o.RelativeSE != "",
		FromSD:       o.SD != "",
		FromCounts:   o.Events != "" || o.Trials != "",
		FromRatio:    o.Observed != "" || o.Expected != "",
		FromSigma:    o.Sigma != nil,
	} {
		if given {
			asked = append(asked, Form(f))
		}
	}
	return asked
}

// Flagged lists the columns that the flags name.
func (o Options) Flagged() []string {
	all := []string{o.Estimate, o.SE, o.RelativeSE, o.SD, o.Variance, o.SampleSize, o.Margin, o.Lower, o.Upper, o.Events, o.Trials, o.Observed, o.Expected}
	return slices.DeleteFunc(append(all, o.Names...), func(label string) bool { return label == "" })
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
	FromRatio
	FromSigma
)

// forms has, for each form, the flags that ask for it and the roles of its two columns.
var forms = [...]struct {
	flags string
	roles [2]string
}{
	FromSE:       {"--se", [2]string{"se"}},
	FromMargin:   {"--margin", [2]string{"margin"}},
	FromLimits:   {"--lower/--upper", [2]string{"lower", "upper"}},
	FromVariance: {"--variance", [2]string{"variance", "sample-size"}},
	FromRelative: {"--rse", [2]string{"rse"}},
	FromSD:       {"--sd", [2]string{"sd", "sample-size"}},
	FromCounts:   {"--events/--trials", [2]string{"events", "trials"}},
	FromRatio:    {"--observed/--expected", [2]string{"observed", "expected"}},
	FromSigma:    {flags: "--sigma"},
}

func (f Form) flags() string { return forms[f].flags }

// takesSize reports whether the form's second number is a sample size or a number of trials.
func (f Form) takesSize() bool { return f == FromSD || f == FromVariance || f == FromCounts }
