package admin

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestHubIsBackedUpWhileItRunsAndRestored(t *testing.T) {
	s := newOperatorShell(t)
	s.run("network create --dir net --name Fictional --scheme abe --epochs 4 --hub " + s.freeAddress() + " --issuer " + s.freeAddress())
	s.refuse("hub backup --dir net/hub early.backup", "no store to back up")
	s.refuse("hub backup --dir net/hub --database postgres://127.0.0.1/hub hub.backup", "pg_dump")
	ops := s.serve("hub serve --dir net/hub --storage-cap-mib 0")
	require.Contains(t, s.get(ops+"/metrics"), "hub_storage_cap_bytes 0\n")

	s.run("hub backup --dir net/hub hub.backup")
	s.refuse("hub backup --dir net/hub hub.backup", "exists already")
	s.refuse("hub restore --dir net/hub hub.backup", "exists already")
	s.refuse("hub restore --dir net/hub --database restored.db net/hub/manifests.cbor", "not a backup")
	s.run("hub restore --dir net/hub --database restored.db hub.backup")
	s.serve("hub serve --dir net/hub --database restored.db --listen 127.0.0.1:0")
}
