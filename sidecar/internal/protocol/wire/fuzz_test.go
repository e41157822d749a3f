package wire_test

import (
	"bytes"
	"testing"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func roundTrip[T any](t *testing.T, data []byte) (T, bool) {
	value, err := wire.Decode[T](data)
	if err == nil && !bytes.Equal(wire.Encode(value), data) {
		t.Fatalf("accepted bytes encode differently as %T", value)
	}
	return value, err == nil
}

func FuzzWire(f *testing.F) {
	v := readVectors(f)
	epochs := must(wire.OpenManifests(wire.PublicKey(v.Root), []wire.SignedManifest{must(wire.Decode[wire.SignedManifest](v.Manifest))}))
	for _, seed := range [][]byte{v.Record, v.Query, v.Replies, v.Revocations[0], v.Page, epochs[0].Signed.Body, wire.Encode(wire.Head{})} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if entry, ok := roundTrip[wire.Entry](t, data); ok {
			_, _ = epochs.Check(entry, v.Time)
			_, _ = epochs.CheckCarried(entry, v.Time)
		}
		if page, ok := roundTrip[wire.Page](t, data); ok {
			for _, block := range page.Blocks {
				_ = block.Verify(true)
				_, _ = wire.DecodeEntries(block.Board, wire.MaxBoardEntries)
			}
		}
		if manifest, ok := roundTrip[wire.Manifest](t, data); ok {
			_ = manifest.Validate()
		}
		if head, ok := roundTrip[wire.Head](t, data); ok {
			head.Confirms(1, wire.Hash{})
		}
		roundTrip[wire.Post](t, data)
		roundTrip[wire.Record](t, data)
		roundTrip[wire.ReplyPage](t, data)
		roundTrip[wire.Allowance](t, data)
		roundTrip[wire.TokensRequest](t, data)
	})
}

func FuzzCodes(f *testing.F) {
	v := readVectors(f)
	for _, seed := range []string{v.Invitation, v.RecoveryCode, v.Nym} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if invitations, err := wire.ParseInvitations(text); err == nil {
			same(t, "invitation", must(wire.ParseInvitations(invitations[0].String()))[0], invitations[0])
		}
		if code, err := wire.ParseRecoveryCode(text); err == nil {
			same(t, "recovery code", must(wire.ParseRecoveryCode(code.String())), code)
		}
		if nym, err := wire.ParseNym(text); err == nil {
			same(t, "pseudonym", nym.String(), text)
		}
	})
}

// Only the bytes that were sealed may open.
func FuzzSealed(f *testing.F) {
	v := readVectors(f)
	epochs := must(wire.OpenManifests(wire.PublicKey(v.Root), []wire.SignedManifest{must(wire.Decode[wire.SignedManifest](v.Manifest))}))
	opener := mailbox.QuerySecrets{Exchange: mailbox.Secret(v.QueryExchangeSecret), KEMSeed: [64]byte(v.QueryKEMSeed)}.Opener()
	prekey := mailbox.Prekey{Private: mailbox.Secret(v.PrekeySecret), Seed: mailbox.Secret(v.Seed)}
	slot := must(wire.Decode[wire.Slot](v.ToOwner))
	reply := must(wire.Decode[[]wire.Reply](must(wire.Decode[wire.Entry](v.Replies)).Body))[0]
	f.Add(slot.Sealed)
	f.Add(reply.Sealed)
	f.Fuzz(func(t *testing.T, sealed []byte) {
		_, err := search.OpenReply(opener, reply.Query, sealed, epochs)
		same(t, "the reply opens", err == nil, bytes.Equal(sealed, reply.Sealed))
		_, _, err = prekey.Accept(wire.Slot{Address: slot.Address, Sealed: sealed})
		same(t, "the slot opens", err == nil, bytes.Equal(sealed, slot.Sealed))
	})
}
