package wire_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestRulesAreBounded(t *testing.T) {
	const longest = 10 * 366 * 24 * time.Hour
	for name, rule := range map[string]func(p *wire.Params, excess int){
		"shortest interval": func(p *wire.Params, excess int) { p.SlotGap = wire.Span(100 - excess) },
		"longest interval":  func(p *wire.Params, excess int) { p.Rotation = wire.SpanOf(longest) + wire.Span(excess) },
		"quota":             func(p *wire.Params, excess int) { p.Quotas[wire.ForTraffic] = uint32(wire.MaxQuota + excess) },
		"retained blocks": func(p *wire.Params, excess int) {
			p.Retention = wire.Span(wire.MaxRetainedBlocks+excess)*p.Period - 2*p.Window
		},
	} {
		params := netsetup.DefaultParams(wire.Pooled)
		rule(&params, 0)
		require.NoError(t, params.Validate(), name)
		rule(&params, 1)
		require.Error(t, params.Validate(), name)
	}
}

func TestIssuersAndAddressesAreBounded(t *testing.T) {
	net := netsetuptest.New(t, nil)
	manifest := net.Epochs[0].Manifest
	manifest.Issuers = slices.Repeat(manifest.Issuers[:1], wire.MaxIssuers+1)
	_, err := wire.SignManifest(net.Root, manifest).Open(net.Public.Root)
	require.ErrorContains(t, err, "1 to 7 issuers")

	manifest = net.Epochs[0].Manifest
	manifest.Name = strings.Repeat("a", 201)
	_, err = wire.SignManifest(net.Root, manifest).Open(net.Public.Root)
	require.ErrorIs(t, err, wire.ErrMalformed)

	longest := "http://" + strings.Repeat("a", 193)
	require.NoError(t, wire.ValidateAddress(longest))
	require.Error(t, wire.ValidateAddress(longest+"a"))
}

func TestPastedCodesAreBounded(t *testing.T) {
	code := readVectors(t).Invitation
	longest := code + strings.Repeat(" ", wire.MaxCodeText-len(code))
	_, err := wire.ParseInvitations(longest)
	require.NoError(t, err)
	_, err = wire.ParseInvitations(longest + " ")
	require.ErrorContains(t, err, "too long")
}

func TestArraysAndNestingAreBounded(t *testing.T) {
	_, err := wire.Decode[[]bool](wire.Encode(make([]bool, 2*wire.MaxRetainedBlocks)))
	require.NoError(t, err)
	_, err = wire.Decode[[]bool](wire.Encode(make([]bool, 2*wire.MaxRetainedBlocks+1)))
	require.ErrorIs(t, err, wire.ErrMalformed)

	var nested any = true
	for depth := 1; depth <= 9; depth++ {
		nested = []any{nested}
		_, err := wire.Decode[any](wire.Encode(nested))
		require.Equal(t, depth <= 8, err == nil, depth)
	}
}

func TestManifestsInAnAnswerAreBounded(t *testing.T) {
	epoch := netsetuptest.New(t, nil).Epochs[0]
	require.Len(t, slices.Repeat(wire.Epochs{epoch}, wire.MaxManifests+1).Public(epoch.Start), wire.MaxManifests)
}
