//go:build !windows

package tor

import "syscall"

// ownProcessGroup keeps a terminal's Ctrl-C from stopping tor under requests that are still finishing.
func ownProcessGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }
