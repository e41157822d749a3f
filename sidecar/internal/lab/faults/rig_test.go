//go:build faults

package faults

import (
	"context"
	"crypto/ed25519"
	"encoding/json"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	marsh = "Quillon Marsh"
	verne = "Ida Verne"
)

type (
	forwarder = func(virtualnet.Request) virtualnet.Response
	intercept = func(virtualnet.Request, forwarder) virtualnet.Response
)

var (
	lost     = virtualnet.Response{Err: virtualnet.ErrLost}
	accepted = virtualnet.Response{Status: http.StatusNoContent}
)

func answerWith(value any) virtualnet.Response {
	return virtualnet.Response{Status: http.StatusOK, Body: wire.Encode(value)}
}

func refuseWith(code wire.Code) virtualnet.Response {
	return virtualnet.Response{Status: http.StatusConflict, Body: Must(json.Marshal(wire.Problem{Code: code}))}
}

func slowConfig(mode wire.Delivery) virtualnet.Config {
	config := Config(mode)
	params := &config.Spec.Params
	params.Period, params.SlotGap, params.ReplyGap = wire.SpanOf(3*time.Hour), wire.SpanOf(6*time.Hour), wire.SpanOf(4*time.Hour)
	params.Quotas = wire.Counts{wire.ForSearch: 3, wire.ForRecord: 9}
	return config
}

// rig is three settled members, and the means to misbehave.
type rig struct {
	Net
	asker, owner, other *laptop
	// mint makes tokens as the issuers could.
	mint *netsetuptest.Network
	// answered counts each member's distinct replies to each query.
	answered map[wire.Hash]map[*virtualnet.Member]int
	seen     map[wire.Hash]bool
}

func newRig(t *testing.T, config virtualnet.Config) *rig {
	r := &rig{Net: New(t, config), answered: map[wire.Hash]map[*virtualnet.Member]int{}, seen: map[wire.Hash]bool{}}
	r.mint = &netsetuptest.Network{Network: r.Network, Epochs: r.Epochs}
	r.Observe = r.countReplies
	r.asker, r.owner, r.other = addLaptop(r.Net, "asker"), addLaptop(r.Net, "owner"), addLaptop(r.Net, "other")
	r.Publish(r.owner.Member, []string{marsh, verne}, []string{marsh})
	r.Publish(r.other.Member, []string{verne})
	r.Settle()
	return r
}

func pooledRig(t *testing.T) *rig {
	t.Parallel()
	return newRig(t, slowConfig(wire.Pooled))
}

func (r *rig) countReplies(request virtualnet.Request, _ virtualnet.Response) {
	if entry, _ := request.Entry(); entry.Kind == wire.KindReplies && !r.seen[entry.ID()] {
		r.seen[entry.ID()] = true
		for _, reply := range Must(wire.Decode[[]wire.Reply](entry.Body)) {
			if r.answered[reply.Query] == nil {
				r.answered[reply.Query] = map[*virtualnet.Member]int{}
			}
			r.answered[reply.Query][request.From]++
		}
	}
}

func (r *rig) now() wire.Time     { return wire.TimeOf(r.Now()) }
func (r *rig) epoch() *wire.Epoch { return r.Epochs.At(r.now()) }

// call reaches the real hub as any member could.
func (r *rig) call(route string, body any) virtualnet.Response {
	header := http.Header{"Content-Type": {wire.ContentType}, "Authorization": {r.mint.Access(r.epoch().Epoch).Authorization()}}
	return r.Serve(virtualnet.Request{Issuer: -1, Method: http.MethodPost, Route: route, Header: header, Body: wire.Encode(body)})
}

func (r *rig) post(kind wire.Kind, body any) wire.Entry {
	r.T.Helper()
	entry := r.mint.Entry(r.epoch().Epoch, kind, wire.Encode(body))
	response := r.call(wire.RouteEntries, wire.Post{Entry: entry})
	require.Equal(r.T, http.StatusNoContent, response.Status, string(response.Body))
	return entry
}

func newQuery() wire.Query {
	_, _, entry, err := search.Ask(Must(search.NewTerms([][]string{{marsh}})))
	return Must(wire.Decode[wire.Query](Must(entry, err).Body))
}

func (r *rig) paidQuery() wire.Entry {
	return r.mint.Entry(r.epoch().Epoch, wire.KindQuery, wire.Encode(newQuery()))
}

func (r *rig) awaitAnswers(query wire.Entry) {
	r.T.Helper()
	r.Await("three replies", func() bool { return len(r.answered[query.ID()]) == 3 })
}

func (r *rig) awaitNotice(l *laptop, code notice.Code) {
	r.T.Helper()
	r.Await(string(code), func() bool { return Has(l.Member, code) })
}

// requireSearchWorks has the asker find the owner's two documents, and nothing else.
func (r *rig) requireSearchWorks() {
	r.T.Helper()
	found := r.Results(r.asker.Member, r.Ask(r.asker.Member, marsh))
	require.Len(r.T, found.Matches, 1)
	require.Equal(r.T, Nym(r.owner.Member), found.Matches[0].Nym)
	require.Equal(r.T, 2, found.Matches[0].Documents)
}

func (r *rig) awaitHeard(l *laptop, conversation string, want ...string) {
	r.T.Helper()
	r.Await("messages", func() bool { return len(Heard(l.Member, conversation)) >= len(want) })
	require.Equal(r.T, want, Heard(l.Member, conversation))
}

// only applies a misbehaviour to one member's requests on some routes.
func only(l *laptop, misbehave intercept, routes ...string) intercept {
	return func(request virtualnet.Request, forward forwarder) virtualnet.Response {
		if request.From == l.Member && slices.Contains(routes, request.Route) {
			return misbehave(request, forward)
		}
		return forward(request)
	}
}

func always(response virtualnet.Response) intercept {
	return func(virtualnet.Request, forwarder) virtualnet.Response { return response }
}

// editing changes the real answer, if it is not a refusal.
func editing[T any](edit func(*T)) intercept {
	return func(request virtualnet.Request, forward forwarder) virtualnet.Response {
		response := forward(request)
		if response.Status != http.StatusOK {
			return response
		}
		value := Must(wire.Decode[T](response.Body))
		edit(&value)
		return answerWith(value)
	}
}

// stranger is a member who runs no sidecar.
type stranger struct {
	signing  ed25519.PrivateKey
	identity wire.Identity
	mspsi.Publication
}

func newStranger(documents ...[]string) stranger {
	signing := ed25519.NewKeyFromSeed(mailbox.Noise(ed25519.SeedSize))
	var keys [][]string
	for _, document := range Documents(documents...) {
		keys = append(keys, document.Keys)
	}
	identity := wire.Identity{Key: wire.PublicKey(signing.Public().(ed25519.PublicKey))}
	return stranger{signing, identity, Must(mspsi.Publish(context.Background(), mspsi.Owner(identity.Nym()), keys, nil))}
}

// record is paid for and signed after edit has had its way.
func (r *rig) record(by stranger, edit func(*wire.Record)) wire.Entry {
	record := wire.Record{
		Owner: by.identity, Sequence: 1, Contact: mailbox.NewSecret().Public(),
		Publication: wire.Publication{Filter: wire.Sum(by.Filter), FilterSize: uint32(len(by.Filter)), Documents: uint32(by.Documents)},
	}
	if edit != nil {
		edit(&record)
	}
	paid := r.mint.Token(r.epoch().Epoch, wire.ForRecord)
	return r.epoch().Stamp(paid, wire.KindRecord, wire.Encode(record.Sign(by.signing, r.epoch(), paid.Key())))
}

func (r *rig) reply(by stranger, id wire.Hash, query wire.Query) wire.Reply {
	reply, _, err := search.Owner{Signing: by.signing, Identity: by.identity, Secret: by.Secret, Filter: wire.Sum(by.Filter), Epoch: r.epoch()}.Reply(id, query)
	return Must(reply, err)
}

// postedSearch starts a search, and returns once the hub has it.
func (r *rig) postedSearch(l *laptop, name string) (id string, entry wire.Entry, query wire.Query) {
	id = r.Ask(l.Member, name)
	r.Await("the search to be posted", func() bool { return Must(l.GetSearch(id)).State == "open" })
	entry = peek[struct{ Entry wire.Entry }](l, "open-query", searchKey(id)).Entry
	return id, entry, Must(wire.Decode[wire.Query](entry.Body))
}

func identityOf(l *laptop) wire.Identity {
	code := Must(wire.ParseRecoveryCode(Must(l.RecoveryCode())))
	return wire.Identity{Key: code.Key, Recovery: code.Secret.Commitment()}
}

func standingOf(nym string, seenBy *virtualnet.Member) (standing journalist.Member) {
	for _, member := range seenBy.Members() {
		if member.Nym == nym {
			standing = member
		}
	}
	return standing
}
