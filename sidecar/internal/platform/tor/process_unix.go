//go:build !windows

package tor

import "syscall"

// ownProcessGroup keeps a terminal's Ctrl-C from stopping tor under requests that are still finishing.
func ownProcessGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// tor takes a path here as the bytes that it is.

func readsAsIs(string) bool { return true }

func readablePath(path string) (string, error) { return path, nil }

func inTorsEncoding(text string) string { return text }
