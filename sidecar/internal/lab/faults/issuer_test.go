//go:build faults

package faults

import (
	"crypto/ed25519"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// singleOut adds a member whom the servers treat differently. She must be told, and post nothing.
func (r *rig) singleOut(told notice.Code, misbehave intercept, routes ...string) *laptop {
	r.T.Helper()
	victim := addLaptop(r.Net, "victim")
	r.Intercept = only(victim, misbehave, routes...)
	r.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		entry, _ := request.Entry()
		require.False(r.T, request.From == victim.Member && entry.Stamp != nil, "she spent a token")
		if shown := request.Header.Get("Authorization"); shown != "" {
			require.True(r.T, r.Epochs.Admits(shown, r.now()), "an access key of her own reached the hub")
		}
	}
	r.awaitNotice(victim, told)
	r.requireSearchWorks()
	return victim
}

func TestATokenKeyForOneMemberIsRefused(t *testing.T) {
	r := pooledRig(t)
	private, _, err := token.GenerateKey(token.Abe)
	signer := Must(token.ParseSigner(token.Abe, Must(private, err)))
	var secrets [][]byte
	victim := r.singleOut(notice.IssuerMisbehaving, func(request virtualnet.Request, _ forwarder) virtualnet.Response {
		var values [][]byte
		if request.Route == wire.RouteTokens {
			for i, blinded := range Must(wire.Decode[wire.TokensRequest](request.Body)).Blinded {
				values = append(values, Must(signer.Sign(secrets[i], blinded)))
			}
			return answerWith(values)
		}
		secrets = nil
		for range Must(wire.Decode[wire.CommitmentsRequest](request.Body)).Count {
			secret, commitment, err := signer.Commit()
			secrets, values = append(secrets, secret), append(values, Must(commitment, err))
		}
		return answerWith(wire.Commitments{Values: values})
	}, wire.RouteCommitments, wire.RouteTokens)
	require.NotEmpty(t, secrets)
	require.Zero(t, Must(victim.Tokens()).Held)
}

func TestMissingTokensAreWrittenOff(t *testing.T) {
	r := pooledRig(t)
	victim := r.singleOut(notice.IssuerMisbehaving, editing(func(signatures *[][]byte) { *signatures = (*signatures)[1:] }), wire.RouteTokens)
	require.Equal(t, r.epoch().Params.Quotas, Must(victim.Tokens()).Lost)
}

func TestAnAccessKeyForOneMemberIsRefused(t *testing.T) {
	pooledRig(t).singleOut(notice.IssuerMisbehaving, editing(func(allowance *wire.Allowance) { allowance.Access[0]++ }), wire.RouteAllowance)
}

func TestAMemberWhoIsGrantedNothingIsTold(t *testing.T) {
	pooledRig(t).singleOut(notice.NoRecordTokens, editing(func(allowance *wire.Allowance) { allowance.Granted = wire.Counts{} }), wire.RouteAllowance)
}

func resigning(key ed25519.PrivateKey) intercept {
	return editing(func(listed *[]wire.SignedManifest) {
		for i, signed := range *listed {
			manifest := Must(wire.Decode[wire.Manifest](signed.Body))
			manifest.Name += " for you"
			(*listed)[i] = wire.SignManifest(key, manifest)
		}
	})
}

func TestAManifestThatTheRootDidNotSignIsRefused(t *testing.T) {
	victim := pooledRig(t).singleOut(notice.ManifestConflict, resigning(newStranger().signing), wire.RouteManifests)
	require.Nil(t, victim.Epoch())
}

func TestAManifestThatTheRootSignedForOneMemberFailsAgainstTheChain(t *testing.T) {
	r := pooledRig(t)
	r.singleOut(notice.ManifestConflict, resigning(r.Network.Root), wire.RouteManifests)
}

func TestASecondManifestForAnEpochIsRefusedAndHoldsSearches(t *testing.T) {
	t.Parallel()
	config := slowConfig(wire.Pooled)
	config.Spec.EpochLength = 4 * virtualnet.Day
	r := newRig(t, config)
	r.Intercept = only(r.owner, resigning(r.Network.Root), wire.RouteManifests)
	r.awaitNotice(r.owner, notice.ManifestConflict)
	require.Equal(t, r.epoch().Hash, r.owner.Epoch().Hash)

	r.Intercept = nil
	id := r.Ask(r.owner.Member, verne)
	r.Pass(virtualnet.Day)
	require.Equal(t, "waiting", Must(r.owner.GetSearch(id)).State)
	Check(t, r.owner.Dismiss(notice.ManifestConflict))
	require.Len(t, r.Results(r.owner.Member, id).Matches, 1)
}
