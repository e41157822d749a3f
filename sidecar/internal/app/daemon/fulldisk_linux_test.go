package daemon

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
)

// The test runs again in a namespace of its own, where it can mount a small disk that nothing else sees.
func TestTheDoctorSeesAFullDisk(t *testing.T) {
	const variable = "DAEMON_TEST_SMALL_DISK"
	dir := os.Getenv(variable)
	if dir == "" {
		again := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$", "-test.v")
		again.Env = append(os.Environ(), variable+"="+t.TempDir())
		again.SysProcAttr = &syscall.SysProcAttr{
			Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
			UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
			GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
		}
		output, err := again.CombinedOutput()
		if again.ProcessState == nil && os.Getenv("CI") != "true" {
			t.Skip("this system allows no user namespace:", err)
		}
		require.NoError(t, err, "%s", output)
		require.Contains(t, string(output), "--- PASS")
		return
	}
	require.NoError(t, syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=2m"))
	config := Config{Dir: dir, Unlock: vault.Unlock{KeyFile: filepath.Join(dir, "key")}, Route: Route{NoTor: true}}
	sidecar, err := Open(t.Context(), config)
	require.NoError(t, err)
	assert.Equal(t, "vault_disk_low", sidecar.diagnose(t.Context())[4].Code)

	filler := filepath.Join(dir, "filler")
	require.ErrorIs(t, os.WriteFile(filler, make([]byte, 2<<20), 0o600), syscall.ENOSPC)
	full := sidecar.diagnose(t.Context())[4]
	assert.Equal(t, []string{"failed", "vault_disk_full"}, []string{full.State, full.Code})
	require.NoError(t, sidecar.Close())
	_ = os.WriteFile(filler+"2", make([]byte, 1<<20), 0o600) // what closing has freed
	assert.Equal(t, full, Diagnose(t.Context(), config, 0)[4])

	require.NoError(t, Wipe(dir, vault.Prompt{}))
	assert.False(t, vault.Exists(dir))
}
