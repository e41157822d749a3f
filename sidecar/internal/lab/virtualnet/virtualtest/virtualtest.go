// Package virtualtest is virtualnet for tests: small fast networks, and steps that fail the test.
package virtualtest

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/owner"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Modes are the ways to hide conversations.
var Modes = []wire.Delivery{wire.Pooled, wire.Pairwise, wire.PIR}

// Config keeps the real windows, retention and epochs, and slows the rest so that weeks pass quickly.
// Traffic is free unless a test sets its quota.
func Config(mode wire.Delivery) virtualnet.Config {
	params := netsetup.DefaultParams(mode)
	params.Period, params.SlotGap, params.ReplyGap = wire.SpanOf(2*time.Hour), wire.SpanOf(3*time.Hour), wire.SpanOf(3*time.Hour)
	params.Quotas = wire.Counts{wire.ForSearch: 6, wire.ForRecord: 12}
	return virtualnet.Config{Spec: netsetup.Spec{Params: params, Scheme: token.Abe, Epochs: 5}, Seed: 1}
}

// Net is a world that belongs to a test.
type Net struct {
	*virtualnet.World
	T testing.TB
}

func New(t testing.TB, config virtualnet.Config) Net {
	t.Helper()
	world, err := virtualnet.New(t.Context(), config)
	Check(t, err)
	t.Cleanup(func() { Check(t, world.Close()) })
	return Net{world, t}
}

// Check fails the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Must is for calls whose failure is no part of the test.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (n Net) Pass(span time.Duration) {
	n.T.Helper()
	Check(n.T, n.Run(span))
}

// Await lets up to two weeks pass until done.
func (n Net) Await(what string, done func() bool) {
	n.T.Helper()
	if err := n.RunUntil(2*virtualnet.Week, done); err != nil {
		n.T.Fatalf("%s: %v", what, err)
	}
}

// Documents makes documents doc-0, doc-1 and so on from lists of names.
func Documents(lists ...[]string) []owner.Shared {
	documents := make([]owner.Shared, len(lists))
	for i, list := range lists {
		documents[i].Document = crossing.Document{ID: fmt.Sprint("doc-", i), Project: "fictional", Routing: "root", Title: fmt.Sprint("Title ", i)}
		for _, name := range list {
			documents[i].Keys = append(documents[i].Keys, names.Key(name))
		}
	}
	return documents
}

// Join adds a member, and publishes her documents if she has any.
func (n Net) Join(name string, documents ...[]string) *virtualnet.Member {
	n.T.Helper()
	member, err := n.Add(name, nil)
	Check(n.T, err)
	if len(documents) > 0 {
		n.Publish(member, documents...)
	}
	return member
}

// Publish waits, if need be, until the member is admitted.
func (n Net) Publish(member *virtualnet.Member, documents ...[]string) {
	n.T.Helper()
	n.Await("admission", func() bool { return Nym(member) != "" })
	Check(n.T, member.Publish(n.T.Context(), Documents(documents...), nil, nil))
}

func (n Net) Settle() {
	n.T.Helper()
	n.Await("everyone to hold every record", n.Settled)
}

func Nym(member *virtualnet.Member) string { return Must(member.Status()).Membership.Nym }

// Has reports whether the member is being told of a problem.
func Has(member *virtualnet.Member, code notice.Code) bool {
	return slices.ContainsFunc(Must(member.Status()).Problems, func(n notice.Notice) bool { return n.Code == code })
}

// Ask starts a search with one spelling for each name.
func (n Net) Ask(member *virtualnet.Member, wanted ...string) string {
	n.T.Helper()
	spellings := make([][]string, len(wanted))
	for i, name := range wanted {
		spellings[i] = []string{name}
	}
	started, err := member.Search(spellings)
	Check(n.T, err)
	return started.ID
}

// Results waits until everyone asked has answered.
func (n Net) Results(member *virtualnet.Member, id string) (found querier.Search) {
	n.T.Helper()
	n.Await("every reply", func() bool {
		found = Must(member.GetSearch(id))
		return found.Asked > 0 && found.Answered == found.Asked
	})
	return found
}

// Heard lists the peer's texts in a conversation.
func Heard(member *virtualnet.Member, conversation string) (texts []string) {
	for _, message := range Must(member.GetConversation(conversation)).Messages {
		if message.From == "peer" {
			texts = append(texts, message.Text)
		}
	}
	return texts
}

// Converse searches for a name, writes to the owner, and returns both sides' conversation IDs.
func (n Net) Converse(querier, owner *virtualnet.Member, name, text string) (asking, owning string) {
	n.T.Helper()
	before := Must(owner.Conversations())
	found := n.Results(querier, n.Ask(querier, name))
	started, err := querier.Converse(found.ID, Nym(owner), text, false)
	Check(n.T, err)
	n.Await("the first message", func() bool {
		for _, c := range Must(owner.Conversations()) {
			if !slices.ContainsFunc(before, func(old talk.Conversation) bool { return old.ID == c.ID }) {
				owning = c.ID
			}
		}
		return owning != ""
	})
	return started.ID, owning
}
