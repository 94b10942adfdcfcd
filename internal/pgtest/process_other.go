//go:build !linux

package pgtest

import "syscall"

// processAttributes leaves the server to run as the user who runs the test.
func processAttributes(string) (*syscall.SysProcAttr, error) { return &syscall.SysProcAttr{}, nil }
