package chain

// Gap is estimate k minus estimate k-1 on the chain's scale, and 0 for the first unit.
func (c Chain) Gap(k int) float64 { return c.gap[k] }

// Variance is unit k's se² on the chain's scale.
func (c Chain) Variance(k int) float64 { return c.variance[k] }

// Distance is one estimate minus a lesser or equal one, on the chain's scale.
func (c Chain) Distance(below, above float64) float64 { return scaledGap(below, above, c.shift) }
