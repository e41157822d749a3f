package journalist_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestSettingsAreBounded(t *testing.T) {
	member := New(t, Config(wire.Pooled)).Join("member")
	highest := journalist.Settings{DailyCap: journalist.MaxDailyCap, ExpireAfterSeconds: journalist.MaxExpirySeconds}
	require.NoError(t, member.SetSettings(highest))
	for refused, code := range map[journalist.Settings]wire.Code{
		{DailyCap: 0}:                          "bad_cap",
		{DailyCap: journalist.MaxDailyCap + 1}: "bad_cap",
		{DailyCap: 1, ExpireAfterSeconds: -1}:  "bad_expiry",
		{DailyCap: 1, ExpireAfterSeconds: journalist.MaxExpirySeconds + 1}: "bad_expiry",
	} {
		require.Equal(t, code, wire.CodeOf(member.SetSettings(refused)))
	}
	require.Equal(t, highest, Must(member.Settings()))
}

func TestKeptSearchesAreBounded(t *testing.T) {
	net := New(t, Config(wire.Pooled))
	member := net.Join("member")
	net.Settle()
	Check(t, member.KeepSearches(journalist.MaxSearches-1))
	last := Must(member.Search([][]string{{marsh}}))
	_, err := member.Search([][]string{{marsh}})
	require.EqualValues(t, "too_many_searches", wire.CodeOf(err))
	Check(t, member.DeleteSearch(last.ID))
	Must(member.Search([][]string{{marsh}}))
}
