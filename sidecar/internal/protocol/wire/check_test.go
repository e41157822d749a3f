package wire_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/slow"
)

func queryBody(alter func(*wire.Query)) []byte {
	_, _, entry, _ := search.Ask(must(search.NewTerms([][]string{{heldName}})))
	query := must(wire.Decode[wire.Query](entry.Body))
	alter(&query)
	return wire.Encode(query)
}

func TestEntriesThatEveryPartyRefuses(t *testing.T) {
	slow.Test(t)
	for _, scheme := range []token.Scheme{token.RSA, token.Abe} {
		net := netsetuptest.New(t, func(spec *netsetup.Spec) {
			spec.Scheme, spec.Issuers, spec.Threshold, spec.Epochs = scheme, netsetuptest.IssuerAddresses(3), 2, 2
		})
		epoch, good, victim, thief := net.Epochs[0], queryBody(func(*wire.Query) {}), newMember(t), newMember(t)
		query := func(paid wire.Token) wire.Entry { return epoch.Stamp(paid, wire.KindQuery, good) }
		altered := func(alter func(*wire.Entry)) wire.Entry {
			entry := net.Entry(1, wire.KindQuery, good)
			alter(&entry)
			return entry
		}
		withQuery := func(alter func(*wire.Query)) wire.Entry { return net.Entry(1, wire.KindQuery, queryBody(alter)) }
		tailored := epoch.Manifest
		tailored.Name = "For one member"
		reply := wire.Reply{Sealed: make([]byte, wire.ReplySize)}

		for name, c := range map[string]struct {
			entry wire.Entry
			want  error
		}{
			"a good query":       {query(net.Token(1, wire.ForSearch)), nil},
			"a good record":      {victim.record(net, 1, nil), nil},
			"no token":           {wire.Entry{Kind: wire.KindQuery, Body: good}, wire.ErrForged},
			"a forged token":     {altered(func(e *wire.Entry) { e.Stamp.Endorsements[1].Signature[9] ^= 1 }), wire.ErrForged},
			"another body":       {altered(func(e *wire.Entry) { e.Body = queryBody(func(*wire.Query) {}) }), wire.ErrForged},
			"traffic tokens":     {query(net.TokenFrom(1, wire.ForTraffic, 0, 1)), wire.ErrForged},
			"one issuer":         {query(net.TokenFrom(1, wire.ForSearch, 2)), wire.ErrForged},
			"one issuer twice":   {altered(func(e *wire.Entry) { e.Stamp.Endorsements[1] = e.Stamp.Endorsements[0] }), wire.ErrForged},
			"an unknown issuer":  {altered(func(e *wire.Entry) { e.Stamp.Endorsements[1].Issuer = 3 }), wire.ErrForged},
			"next epoch's token": {net.Entry(2, wire.KindQuery, good), wire.ErrExpired},
			"a relabelled token": {query(net.Token(2, wire.ForSearch)), wire.ErrForged},
			"a tailored manifest": {
				must(wire.SignManifest(net.Root, tailored).Open(net.Public.Root)).Stamp(net.Token(1, wire.ForSearch), wire.KindQuery, good), wire.ErrForged,
			},
			"the identity element": {withQuery(func(q *wire.Query) { clear(q.Elements[64:96]) }), wire.ErrMalformed},
			"a malformed element":  {withQuery(func(q *wire.Query) { q.Elements[319] = 0xff }), wire.ErrMalformed},
			"a short ML-KEM key":   {withQuery(func(q *wire.Query) { q.KEMKey = q.KEMKey[1:] }), wire.ErrMalformed},
			"another's pseudonym":  {thief.record(net, 1, func(r *wire.Record) { r.Owner = victim.identity }), wire.ErrForged},
			"another's record":     {net.Entry(1, wire.KindRecord, victim.record(net, 1, nil).Body), wire.ErrForged},
			"too many documents":   {victim.record(net, 1, func(r *wire.Record) { r.Publication.Documents = 200_000 }), wire.ErrMalformed},
			"an exact count":       {victim.record(net, 1, func(r *wire.Record) { r.Publication.Documents = 137 }), wire.ErrMalformed},
			"a member's revoking":  {wire.Revoke(thief.signing, victim.identity, wire.RevokedMisuse), wire.ErrForged},
			"two replies to one":   {net.Entry(1, wire.KindReplies, wire.Encode([]wire.Reply{reply, reply})), wire.ErrMalformed},
			"a short slot":         {net.Entry(1, wire.KindSlot, wire.Encode(wire.Slot{Sealed: []byte{1}})), wire.ErrMalformed},
			"a free pooled slot":   {wire.Entry{Kind: wire.KindMailbox, Body: wire.Encode(wire.Slot{Sealed: mailbox.Noise(wire.SlotSize)})}, wire.ErrMalformed},
		} {
			if _, err := net.Epochs.Check(c.entry, epoch.Start); !errors.Is(err, c.want) {
				t.Errorf("%s, %s: got %v, want %v", scheme, name, err, c.want)
			}
		}
		if _, err := net.Epochs.Check(query(net.Token(1, wire.ForSearch)), epoch.End.Add(epoch.Params.Window)); !errors.Is(err, wire.ErrExpired) {
			t.Errorf("%s, an expired token: got %v", scheme, err)
		}
	}
}

func TestManifestsThatAreRefused(t *testing.T) {
	net := netsetuptest.New(t, nil)
	for name, alter := range map[string]func(*wire.Manifest){
		"a later version":      func(m *wire.Manifest) { m.Version++ },
		"one key for two uses": func(m *wire.Manifest) { m.Issuers[0].Keys[wire.ForTraffic] = m.Issuers[0].Keys[wire.ForSearch] },
		"no threshold":         func(m *wire.Manifest) { m.Threshold = 0 },
		"no period":            func(m *wire.Manifest) { m.Params.Period = 0 },
		"a path for a hub":     func(m *wire.Manifest) { m.Hub += "/member-7" },
		"an escape in a name":  func(m *wire.Manifest) { m.Name = "\x1b[2J" },
	} {
		manifest := net.Epochs[0].Manifest
		manifest.Issuers = slices.Clone(manifest.Issuers)
		alter(&manifest)
		if _, err := wire.SignManifest(net.Root, manifest).Open(net.Public.Root); !errors.Is(err, wire.ErrMalformed) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := wire.SignManifest(net.Revoker, net.Epochs[0].Manifest).Open(net.Public.Root); !errors.Is(err, wire.ErrForged) {
		t.Errorf("another signer: got %v", err)
	}
}

func TestAReplyOpensOnlyForItsQueryAndUnderItsOwnersName(t *testing.T) {
	net, victim, thief := netsetuptest.New(t, nil), newMember(t), newMember(t)
	_, secrets, entry, _ := search.Ask(must(search.NewTerms([][]string{{heldName}})))
	query, impostor := must(wire.Decode[wire.Query](entry.Body)), thief.owner(net.Epochs[0])
	impostor.Identity = victim.identity
	forged, _, _ := impostor.Reply(entry.ID(), query)
	if _, err := search.OpenReply(secrets.Opener(), entry.ID(), forged.Sealed, net.Epochs); !errors.Is(err, wire.ErrForged) {
		t.Errorf("another's pseudonym: got %v", err)
	}
	reply, _, _ := victim.owner(net.Epochs[0]).Reply(entry.ID(), query)
	onlyClassical, onlyLattice := secrets, secrets
	onlyClassical.KEMSeed[0] ^= 1
	onlyLattice.Exchange[1] ^= 1
	for name, guess := range map[string]mailbox.QuerySecrets{"X25519 alone": onlyClassical, "ML-KEM alone": onlyLattice} {
		if _, err := search.OpenReply(guess.Opener(), entry.ID(), reply.Sealed, net.Epochs); !errors.Is(err, mailbox.ErrUnreadable) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := search.OpenReply(secrets.Opener(), wire.Hash{1}, reply.Sealed, net.Epochs); !errors.Is(err, mailbox.ErrUnreadable) {
		t.Errorf("another query: got %v", err)
	}
	query.Key = wire.PublicKey{}
	if _, _, err := victim.owner(net.Epochs[0]).Reply(entry.ID(), query); err == nil {
		t.Error("a low-order key was answered")
	}
}

func TestInvitationsSurviveMailAndCatchTypos(t *testing.T) {
	code := readVectors(t).Invitation
	want := must(wire.ParseInvitations(code))
	for _, pasted := range []string{
		strings.ToUpper(code), "Here it is:\r\n> " + code[:40] + "\r\n> " + code[40:] + "\r\n", "\ufeff“" + code[:9] + "\u00ad" + code[9:] + "”.",
		strings.Replace(code, "-", "‑", 1),
		"Hi Ana,\n\nHere it is:\n\n" + code + "\n\nBest, Tom\n", code + "\n10 rue d’Été, +33 1 89",
		"Paste what starts with dsn1- into the page:\n" + code + " It lasts 7 days.", code + "\n\nTom wrote:\n> " + code,
	} {
		got, err := wire.ParseInvitations(pasted)
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: %v", pasted, err)
		}
	}
	other := wire.Invitation{Hub: want[0].Hub}.String()
	for _, pasted := range []string{"", "hello", code[:len(code)-1], code[:30] + code[31:], code + other, strings.Repeat(code, 8), readVectors(t).RecoveryCode,
		code[:len(code)-2] + "\nBest, Tom", code + "\nand\n" + code[:60] + "\nBest, Tom", "It starts with dsn1- and is long.",
	} {
		if _, err := wire.ParseInvitations(pasted); err == nil {
			t.Errorf("%q was accepted", pasted)
		}
	}
}
