package wire_test

import (
	"bytes"
	"crypto/ed25519"
	"encoding/hex"
	"encoding/json"
	"flag"
	"os"
	"reflect"
	"testing"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/thread"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const vectorFile = "../../../../schemas/vectors/wire.json"

var newVectors = flag.Bool("new-vectors", false, "replace the vectors; only for a new version of the format")

type hexBytes []byte

func (h hexBytes) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, h), nil }

func (h *hexBytes) UnmarshalText(text []byte) (err error) {
	*h, err = hex.AppendDecode(nil, text)
	return err
}

// vectors follow one search and one conversation from the root key to the plaintext.
type vectors struct {
	About                                    string
	Root, Manifest, ManifestHash             hexBytes
	Time                                     wire.Time
	Invitation, RecoveryCode, Nym, Name, Key string
	Record, Filter                           hexBytes
	Revocations                              []hexBytes
	Query, QueryID, Blinds                   hexBytes
	QueryExchangeSecret, QueryKEMSeed        hexBytes
	Replies, PrekeySecret, Seed              hexBytes
	MatchingDocuments                        []uint32
	Window                                   uint32
	ToOwner, ToQuerier, Frame, Letter        hexBytes
	CoverSecret, CoverContact, CoverFirst    hexBytes
	Page, HeadHash                           hexBytes
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %x, want %x", what, any(got), any(want))
	}
}

func readVectors(t testing.TB) (v vectors) {
	if err := json.Unmarshal(must(os.ReadFile(vectorFile)), &v); err != nil {
		t.Fatal(err)
	}
	return v
}

func TestVersionOneStillOpens(t *testing.T) {
	if *newVectors {
		if err := os.WriteFile(vectorFile, append(must(json.MarshalIndent(makeVectors(t), "", " ")), '\n'), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	v := readVectors(t)
	epochs := must(wire.OpenManifests(wire.PublicKey(v.Root), []wire.SignedManifest{must(wire.Decode[wire.SignedManifest](v.Manifest))}))
	check := func(encoded []byte) *wire.Checked {
		return must(epochs.Check(must(wire.Decode[wire.Entry](encoded)), v.Time))
	}
	same(t, "manifest hash", epochs[0].Hash, wire.Hash(v.ManifestHash))
	same(t, "invitation", must(wire.ParseInvitations(v.Invitation))[0].Root, wire.PublicKey(v.Root))

	record, recovery := check(v.Record).Record, must(wire.ParseRecoveryCode(v.RecoveryCode))
	same(t, "pseudonym", record.Owner.Nym().String(), v.Nym)
	same(t, "filter", record.Publication.Filter, wire.Sum(v.Filter))
	same(t, "own revocation", wire.Encode(wire.RevokeOwn(recovery.Key, recovery.Secret)), v.Revocations[0])
	same(t, "the organisation's", check(v.Revocations[1]).Revocation.Owner, record.Owner)

	query := check(v.Query)
	same(t, "match key", names.Key(v.Name), v.Key)
	opener := mailbox.QuerySecrets{Exchange: mailbox.Secret(v.QueryExchangeSecret), KEMSeed: [64]byte(v.QueryKEMSeed)}.Opener()
	same(t, "query ID", query.ID(), wire.Hash(v.QueryID))
	answer := must(search.OpenReply(opener, query.ID(), check(v.Replies).Replies[0].Sealed, epochs))
	same(t, "seed", answer.Opening.Seed, mailbox.Secret(v.Seed))
	question := search.Question{Terms: must(search.NewTerms([][]string{{v.Name}})), Blinds: mspsi.Blinds(v.Blinds)}
	match := must(must(question.Matcher()).Match(answer, v.Filter, int(record.Publication.Documents)))
	same(t, "matches", match.Documents, v.MatchingDocuments)

	toOwner, toQuerier := must(wire.Decode[wire.Slot](v.ToOwner)), must(wire.Decode[wire.Slot](v.ToQuerier))
	same(t, "address to the owner", must(answer.Opening.Start()).Out.Lane.Next(v.Window), toOwner.Address)
	session, frame, err := mailbox.Prekey{Private: mailbox.Secret(v.PrekeySecret), Seed: answer.Opening.Seed}.Accept(toOwner)
	same(t, "accepting", err, nil)
	same(t, "frame", frame, v.Frame)
	letters, _, _ := new(thread.Thread).Absorb(frame)
	same(t, "letter", letters, [][]byte{v.Letter})
	same(t, "address to the querier", session.Out.Lane.Next(v.Window), toQuerier.Address)
	mirror := mailbox.Session{Ephemeral: session.Ephemeral, In: session.Out}
	same(t, "the answer's frame", must(mirror.Open(toQuerier)), v.Frame)
	cover := must(mailbox.CoverLane(mailbox.Secret(v.CoverSecret), wire.PublicKey(v.CoverContact)))
	same(t, "cover address", cover.Next(v.Window), wire.Address(v.CoverFirst))

	page := must(wire.Decode[wire.Page](v.Page))
	same(t, "block", page.Blocks[0].Verify(true), nil)
	same(t, "link", page.Later[0].Follows(page.Blocks[0].Header), true)
	same(t, "head", page.Later[0].Hash(), wire.Hash(v.HeadHash))
}

func makeVectors(t *testing.T) vectors {
	net := netsetuptest.New(t, func(spec *netsetup.Spec) {
		spec.Scheme, spec.Issuers, spec.Threshold, spec.Epochs = token.RSA, netsetuptest.IssuerAddresses(3), 2, 1
	})
	epoch, member := net.Epochs[0], newMember(t)
	v := vectors{
		About: "Made by this project's code, with fictional data. Bytes are in hex. Record, Query, Replies and Revocations are entries, checked at Time. " +
			"Query searches for Name, whose match key is Key, and finds MatchingDocuments in Filter. QueryKEMSeed is d and z of FIPS 203. " +
			"ToOwner and ToQuerier are each direction's first slot in Window; both carry Frame, which holds Letter. " +
			"CoverFirst is the first cover address in Window. HeadHash is the hash of Page's last header.",
		Root: net.Public.Root[:], Manifest: wire.Encode(epoch.Signed), ManifestHash: epoch.Hash[:], Time: epoch.Start, Name: heldName, Key: names.Key(heldName),
		Nym: member.identity.Nym().String(), Record: wire.Encode(member.record(net, 1, nil)), Filter: member.publication.Filter,

		Invitation:   wire.Invitation{Root: net.Public.Root, Hub: epoch.Hub, Secret: wire.InvitationSecret(mailbox.Noise(16))}.String(),
		RecoveryCode: wire.RecoveryCode{Hub: epoch.Hub, Key: member.identity.Key, Secret: member.recovery}.String(),
		Revocations: []hexBytes{
			wire.Encode(wire.RevokeOwn(member.identity.Key, member.recovery)), wire.Encode(wire.Revoke(net.Revoker, member.identity, wire.RevokedDeparted)),
		},
		MatchingDocuments: member.publication.Numbers[:1], Window: mailbox.WindowAt(epoch.Start, epoch.Params),
	}
	question, secrets, entry, _ := search.Ask(must(search.NewTerms([][]string{{v.Name}})))
	id := entry.ID()
	v.Query, v.QueryID, v.Blinds = wire.Encode(net.Entry(1, entry.Kind, entry.Body)), id[:], question.Blinds[:]
	v.QueryExchangeSecret, v.QueryKEMSeed = secrets.Exchange[:], secrets.KEMSeed[:]
	reply, prekey, _ := member.owner(epoch).Reply(id, must(wire.Decode[wire.Query](entry.Body)))
	v.Replies, v.PrekeySecret, v.Seed = wire.Encode(net.Entry(1, wire.KindReplies, wire.Encode([]wire.Reply{reply}))), prekey.Private[:], prekey.Seed[:]

	var talk thread.Thread
	v.Letter = wire.Encode([]any{"May I see it?", v.MatchingDocuments, false})
	talk.Queue(v.Letter)
	v.Frame, _ = talk.Compose(epoch.Start, thread.TimingFor(epoch.Params))
	first := must(must(search.OpenReply(secrets.Opener(), id, reply.Sealed, net.Epochs)).Opening.Start()).Seal(v.Window, v.Frame)
	session, _, _ := prekey.Accept(first)
	v.ToOwner, v.ToQuerier = wire.Encode(first), wire.Encode(session.Seal(v.Window, v.Frame))
	coverSecret, contact := mailbox.NewSecret(), mailbox.NewSecret().Public()
	cover := must(mailbox.CoverLane(coverSecret, contact))
	coverFirst := cover.Next(v.Window)
	v.CoverSecret, v.CoverContact, v.CoverFirst = coverSecret[:], contact[:], coverFirst[:]

	block := wire.Block{
		Checkpoint: wire.EncodeEntries([][]byte{v.Record}), Board: wire.EncodeEntries([][]byte{v.Query}),
		Pool: bytes.Join([][]byte{first.Address[:], first.Sealed}, nil),
	}
	block.Header = wire.Header{
		Number: 1, Time: epoch.Start, Manifest: epoch.Hash, Checkpoint: wire.Sum(block.Checkpoint), Board: wire.Sum(block.Board), Pool: wire.Sum(block.Pool),
	}
	head := wire.Header{Number: 2, Time: epoch.Start.Add(epoch.Params.Period), Previous: block.Header.Hash(), Manifest: epoch.Hash}
	headHash := head.Hash()
	v.Page, v.HeadHash = wire.Encode(wire.Page{Blocks: []wire.Block{block}, Later: []wire.Header{head}}), headHash[:]
	return v
}

const heldName = "Quillon Marsh" // fictional

type member struct {
	signing     ed25519.PrivateKey
	recovery    wire.RecoverySecret
	identity    wire.Identity
	publication mspsi.Publication
}

func newMember(t *testing.T) member {
	m := member{signing: ed25519.NewKeyFromSeed(mailbox.Noise(32)), recovery: wire.RecoverySecret(mailbox.Noise(16))}
	m.identity = wire.Identity{Key: wire.PublicKey(m.signing[32:]), Recovery: m.recovery.Commitment()}
	m.publication = must(mspsi.Publish(t.Context(), mspsi.Owner(m.identity.Nym()), [][]string{{names.Key(heldName)}, {"other"}}, nil))
	return m
}

func (m member) owner(epoch *wire.Epoch) search.Owner {
	return search.Owner{Signing: m.signing, Identity: m.identity, Secret: m.publication.Secret, Filter: wire.Sum(m.publication.Filter), Epoch: epoch}
}

func (m member) record(net *netsetuptest.Network, number uint32, alter func(*wire.Record)) wire.Entry {
	epoch, token := net.Epochs.Number(number), net.Token(number, wire.ForRecord)
	record := wire.Record{Owner: m.identity, Sequence: 1, Contact: mailbox.NewSecret().Public(), Publication: wire.Publication{
		Filter: wire.Sum(m.publication.Filter), FilterSize: uint32(len(m.publication.Filter)), Documents: uint32(m.publication.Documents),
	}}
	if alter != nil {
		alter(&record)
	}
	return epoch.Stamp(token, wire.KindRecord, wire.Encode(record.Sign(m.signing, epoch, token.Key())))
}
