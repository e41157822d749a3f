package tor

import "syscall"

// ownProcessGroup keeps a console's Ctrl-C from stopping tor under requests that are still finishing.
func ownProcessGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}
