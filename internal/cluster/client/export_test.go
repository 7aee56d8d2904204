package client

import "time"

// Hasten divides the client's times by a factor.
func (c *Cluster) Hasten(factor int) *Cluster {
	for _, d := range []*time.Duration{&c.timing.ping, &c.timing.silence, &c.timing.notice, &c.timing.retrying} {
		*d /= time.Duration(factor)
	}
	return c
}
