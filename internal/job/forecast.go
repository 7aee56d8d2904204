package job

import (
	"context"
	"time"
)

// forecaster is a method whose work can grow out of reach.
type forecaster interface {
	// forecast is the time on one core, or 0 if the table is too small to take long.
	// It counts steps and reads no clock, so it is the same on every run and any number of threads.
	forecast(ctx context.Context, p *Plan, threads int) (time.Duration, error)
}

// Forecast is roughly how long one core needs for an enumeration that algorithm auto could
// replace, and 0 for any other job. A run of the same plan uses the tables that it builds.
// It fails when ctx ends.
func (p *Plan) Forecast(ctx context.Context, threads int) (time.Duration, error) {
	if f, ok := p.method.(forecaster); ok {
		return f.forecast(ctx, p, threads)
	}
	return 0, nil
}

func (m checkedMethod) forecast(ctx context.Context, _ *Plan, threads int) (time.Duration, error) {
	return m.own.Forecast(ctx, threads)
}

func (m groupsMethod) forecast(ctx context.Context, _ *Plan, threads int) (total time.Duration, err error) {
	for _, group := range m.slots {
		// A copy of the plan forgets its tables: those of all the groups would not fit in memory.
		own := *group.Plan
		if err := own.number(own.Basis); err != nil {
			return 0, err
		}
		work, err := own.Forecast(ctx, threads)
		if err != nil {
			return 0, err
		}
		total += work
	}
	return total, nil
}

// handover passes the tables that a forecast built to the run that follows.
type handover[Tables any] chan *Tables

func newHandover[Tables any]() handover[Tables] { return make(handover[Tables], 1) }

// take returns the tables that were left, or builds them.
func (h handover[Tables]) take(build func() (*Tables, error)) (*Tables, error) {
	select {
	case tables := <-h:
		return tables, nil
	default:
		return build()
	}
}

func (h handover[Tables]) leave(tables *Tables) {
	select {
	case h <- tables:
	default:
	}
}
