package talk_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// secretsIn returns every 32-byte string in a vault, whatever its role.
func secretsIn(vault *table.Memory) (secrets []mailbox.Secret) {
	vault.Each(func(_ string, _, value []byte) {
		for i := 0; i+34 <= len(value); i++ {
			if value[i] == 0x58 && value[i+1] == 32 {
				secrets = append(secrets, mailbox.Secret(value[i+2:i+34]))
			}
		}
	})
	return secrets
}

// thief has the recorded slots. She is also given the keys of their outer layer, and the seed,
// which is more than the query's secrets would give her.
type thief struct {
	slots   []wire.Slot
	session mailbox.Session
	seed    mailbox.Secret
}

// reads tries each secret as a chain key, a frame key, the prekey and the ephemeral key.
func (t thief) reads(vault *table.Memory) bool {
	const counters = 4
	for _, secret := range secretsIn(vault) {
		if secret.Public() == t.session.Ephemeral {
			return true
		}
		for _, slot := range t.slots {
			if _, _, err := (mailbox.Prekey{Private: secret, Seed: t.seed}).Accept(slot); err == nil {
				return true
			}
			for _, way := range []mailbox.Way{t.session.In, t.session.Out} {
				for counter := range uint32(counters) {
					asChain, asKey := mailbox.Session{Ephemeral: t.session.Ephemeral, In: way}, mailbox.Session{Ephemeral: t.session.Ephemeral, In: way}
					asChain.In.Keys.Chain, asChain.In.Keys.Counter, asChain.In.Keys.Skipped = secret, counter, nil
					asKey.In.Keys.Counter, asKey.In.Keys.Skipped = counters, map[uint32]mailbox.Secret{counter: secret}
					asKey.In.Keys.Chain = mailbox.Secret{}
					if _, err := asChain.Open(slot); err == nil {
						return true
					}
					if _, err := asKey.Open(slot); err == nil {
						return true
					}
				}
			}
		}
	}
	return false
}

func TestAVaultCannotDecryptWhatWasReadOrDeleted(t *testing.T) {
	const said = "The ledger is in the blue folder."
	net := New(t, Config(wire.Pairwise))
	asker, owner := net.Join("asker"), net.Join("owner", []string{Marsh})
	net.Settle()
	found := net.Results(asker, net.Ask(asker, Marsh))
	var recorded []wire.Slot
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if entry, _ := request.Entry(); entry.Kind == wire.KindMailbox {
			recorded = append(recorded, Must(wire.Decode[wire.Slot](entry.Body)))
		}
	}
	asking := Must(asker.Converse(found.ID, Nym(owner), said, false)).ID
	askerBefore, ownerBefore := CopyOfVault(asker), CopyOfVault(owner)
	net.Await("the acknowledgement", func() bool { return States(asker, asking)[0] == "delivered" })

	stolen := thief{
		session: *RowsOf[struct{ Session *mailbox.Session }](askerBefore, "conversation")[0].Session,
		seed:    RowsOf[struct{ Prekey mailbox.Prekey }](ownerBefore, "prekey")[0].Prekey.Seed,
	}
	windows := mailbox.WindowsOf(wire.TimeOf(virtualnet.Genesis), wire.TimeOf(net.Now()), owner.Epoch().Params)
	for _, lane := range []mailbox.Lane{{Secret: stolen.session.In.Lane.Secret}, {Secret: stolen.session.Out.Lane.Secret}} {
		lane.Find(windows, func(address wire.Address) bool {
			at := slices.IndexFunc(recorded, func(slot wire.Slot) bool { return slot.Address == address })
			if at >= 0 {
				stolen.slots = append(stolen.slots, recorded[at])
			}
			return at >= 0
		})
	}
	Expect(t, "slots of both directions were recorded", len(stolen.slots) >= 2, true)
	Expect(t, "the querier's vault before sending opens them", stolen.reads(askerBefore), true)
	Expect(t, "the owner's vault before receiving opens them", stolen.reads(ownerBefore), true)
	Expect(t, "the querier's vault in mid-conversation opens them", stolen.reads(CopyOfVault(asker)), false)
	Expect(t, "the owner's vault in mid-conversation opens them", stolen.reads(CopyOfVault(owner)), false)

	Check(t, asker.DeleteConversation(asking))
	Check(t, owner.DeleteConversation(Must(owner.Conversations())[0].ID))
	for _, member := range []*virtualnet.Member{asker, owner} {
		vault := CopyOfVault(member)
		Expect(t, member.Name+"'s vault after deletion opens them", stolen.reads(vault), false)
		vault.Each(func(table string, _, value []byte) {
			for _, gone := range [][]byte{[]byte(said), stolen.session.In.Envelope[:], stolen.session.Out.Envelope[:], stolen.seed[:]} {
				Expect(t, "table "+table+" holds the text or a key", bytes.Contains(value, gone), false)
			}
		})
	}
	_, err := asker.Converse(found.ID, Nym(owner), "again", false)
	Expect(t, "reopening from the same search", wire.CodeOf(err), "search_used")
}

func TestUnusedKeysExpire(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Retention = wire.SpanOf(2 * virtualnet.Day)
	net := New(t, config)
	asker, owner := net.Join("asker"), net.Join("owner", []string{Marsh})
	net.Settle()
	found := net.Results(asker, net.Ask(asker, Marsh))
	held := func() []int {
		openings := slices.DeleteFunc(RowsOf[struct{ Opening *mailbox.Opening }](CopyOfVault(asker), "result"),
			func(row struct{ Opening *mailbox.Opening }) bool { return row.Opening == nil })
		return []int{len(RowsOf[any](CopyOfVault(owner), "prekey")), len(RowsOf[any](CopyOfVault(asker), "open-query")), len(openings)}
	}
	Expect(t, "prekeys, query secrets and openings", held(), []int{1, 1, 1})
	net.Pass(12 * virtualnet.Day)
	Expect(t, "the same later", held(), []int{0, 0, 0})
	found.Matches[0].CanWrite = false
	Expect(t, "the results stay", Must(asker.GetSearch(found.ID)).Matches, found.Matches)
}

func TestAClosedConversationLosesItsKeys(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Retention = wire.SpanOf(2 * virtualnet.Day)
	net, asker, owner, _ := Trio(t, config)
	asking, owning := net.Converse(asker, owner, Marsh, "one")
	Check(t, asker.CloseConversation(asking))
	net.Pass(8 * virtualnet.Day)
	for _, member := range []*virtualnet.Member{asker, owner} {
		Expect(t, "the keys", RowsOf[struct{ Session *mailbox.Session }](CopyOfVault(member), "conversation")[0].Session, nil)
	}
	Expect(t, "the messages", Heard(owner, owning), []string{"one", ""})
}
