package input

import (
	"github.com/rankspan/rankspan/internal/input/estimates"
	"github.com/rankspan/rankspan/internal/input/table"
)

// kind is the kind of data that the flags ask for.
func (o Options) kind() (table.Kind, error) {
	return estimates.Kind{Options: o.Columns}, o.Columns.Validate()
}
