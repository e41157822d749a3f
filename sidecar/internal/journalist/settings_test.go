package journalist_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestSettingsAreBounded(t *testing.T) {
	member := New(t, Config(wire.Pooled)).Join("member")
	highest := settings.Settings{DailyCap: settings.MaxDailyCap, ExpireAfterSeconds: settings.MaxExpirySeconds}
	require.NoError(t, member.SetSettings(highest))
	for refused, code := range map[settings.Settings]wire.Code{
		{DailyCap: 0}:                                                    "bad_cap",
		{DailyCap: settings.MaxDailyCap + 1}:                             "bad_cap",
		{DailyCap: 1, ExpireAfterSeconds: -1}:                            "bad_expiry",
		{DailyCap: 1, ExpireAfterSeconds: settings.MaxExpirySeconds + 1}: "bad_expiry",
	} {
		require.Equal(t, code, wire.CodeOf(member.SetSettings(refused)))
	}
	require.Equal(t, highest, Must(member.Settings()))
}
