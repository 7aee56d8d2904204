package decide

// Threshold is where a procedure stopped in one family.
type Threshold struct {
	// Critical is the statistic beyond which a claim is decided. It is 0 where the
	// pairs' statistics have different distributions, and only Level applies.
	Critical float64
	StdError float64 // of a simulated Critical
	Level    float64 // the one-sided p-value up to which a claim is decided
}
