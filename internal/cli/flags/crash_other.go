//go:build !unix

package flags

func forbidCoreFiles() {}
