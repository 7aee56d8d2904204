package job

import "github.com/rankspan/rankspan/internal/fault"

func newFullMethod() (method, error) { return nil, fault.Invalidf("method full is not available") }
