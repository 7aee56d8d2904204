//go:build !unix

package main

import "os"

func peakMemory(*os.ProcessState) size { return 0 }
