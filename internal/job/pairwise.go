package job

import "github.com/rankspan/rankspan/internal/fault"

func newPairwiseMethod(m Method) (method, error) {
	return nil, fault.Invalidf("method %s is not available", m)
}
