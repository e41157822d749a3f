package owner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/slow"
)

// insider is a member who reads her own vault, and so keeps more of each reply than her sidecar shows.
type insider struct {
	*virtualnet.Member
	net     Net
	owner   *virtualnet.Member
	pretags map[string]mspsi.Pretag
}

// ask spends one search on up to ten names.
func (i insider) ask(wanted []string) error {
	started, err := i.Search(slices.Collect(slices.Chunk(wanted, 1)))
	if err != nil {
		return err
	}
	i.net.Results(i.Member, started.ID)
	vault := CopyOfVault(i.Member)
	queries := RowsOf[struct {
		Entry   wire.Entry
		Secrets mailbox.QuerySecrets
	}](vault, "open-query")
	questions := RowsOf[struct{ Question search.Question }](vault, "search")
	query, question := queries[len(queries)-1], questions[len(questions)-1].Question
	for _, sealed := range i.replies(query.Entry.ID()) {
		if answer := Must(search.OpenReply(query.Secrets.Opener(), query.Entry.ID(), sealed, i.net.Epochs)); answer.Owner.String() == Nym(i.owner) {
			for slot, pretag := range Must(Must(mspsi.NewUnblinder(question.Terms.Keys, question.Blinds)).Pretags(answer.Evaluated)) {
				i.pretags[wanted[slot]] = pretag
			}
		}
	}
	return nil
}

func (i insider) replies(query wire.Hash) [][]byte {
	header := map[string][]string{"Authorization": {Must(i.Tokens()).Access.Authorization()}, "Content-Type": {wire.ContentType}}
	answer := i.net.Serve(virtualnet.Request{Issuer: -1, Method: "POST", Route: wire.RouteReplies, Header: header, Body: wire.Encode(wire.RepliesRequest{Query: query})})
	return Must(wire.Decode[wire.ReplyPage](answer.Body)).Sealed
}

// documents rebuilds the owner's current publication from the pretags so far.
func (i insider) documents() []string {
	tags := Must(filter.Parse(Must(i.Config.Filters.Get(Must(i.owner.Publication()).Filter))))
	held := make([][]string, 100)
	for name, pretag := range i.pretags {
		for _, number := range mspsi.Holders(tags, len(held), mspsi.Owner(Must(wire.ParseNym(Nym(i.owner)))), pretag) {
			held[number] = append(held[number], name)
		}
	}
	return summarise(held)
}

func summarise(documents [][]string) (lines []string) {
	for _, document := range documents {
		if len(document) > 0 {
			lines = append(lines, strings.Join(slices.Sorted(slices.Values(document)), ", "))
		}
	}
	slices.Sort(lines)
	return lines
}

// The corpus extraction of the paper's section 5.3.
func TestExtractionTakesTheSearchesThatTheOwnerIsShown(t *testing.T) {
	slow.Test(t)
	dice := rand.New(rand.NewPCG(1, 2))
	var dictionary []string
	lists := make([][]string, 30)
	for n := range 75 {
		dictionary = append(dictionary, fmt.Sprint("Fictional Fund ", n))
		for _, document := range dice.Perm(len(lists))[:1+n%3] {
			lists[document] = append(lists[document], dictionary[n])
		}
	}
	documents, identifiable := make([]corpus.Document, len(lists)), 0
	for d, list := range lists {
		for _, name := range list {
			documents[d].Names = append(documents[d].Names, corpus.Name{Key: names.Key(name), Spelling: name})
		}
		if slices.ContainsFunc(list, func(name string) bool { return slices.Index(dictionary, name)%3 == 0 }) {
			identifiable++
		}
	}
	const quota = 6
	net := New(t, Config(wire.Pooled))
	spy := insider{net.Join("insider"), net, net.Join("owner", lists...), map[string]mspsi.Pretag{}}
	net.Settle()
	shown := previewed(t, spy.owner, documents)
	Expect(t, "documents that one name identifies", shown.IdentifiableDocuments, identifiable)
	searches := 0
	for wanted := range slices.Chunk(dictionary, mspsi.Slots) {
		Expect(t, "the collection is mapped early", slices.Equal(spy.documents(), summarise(lists)), false)
		if err := spy.ask(wanted); err != nil {
			Expect(t, "what stopped her", []any{wire.CodeOf(err), searches}, []any{wire.Code("no_searches_left"), quota})
			net.Pass(spy.Epoch().End.Time().Sub(net.Now()) + virtualnet.Day)
			Check(t, spy.ask(wanted))
		}
		searches++
	}
	Expect(t, "the collection", spy.documents(), summarise(lists))
	Expect(t, "searches", searches, shown.SearchesToMap)
	Expect(t, "months", float64(spy.Epoch().Epoch), math.Ceil(shown.MonthsToMap))
	Expect(t, "searches that the owner sees answered", Must(spy.owner.Publication()).Answered, searches)

	net.Publish(spy.owner, lists...)
	net.Settle()
	Expect(t, "what old replies show of the same documents published again", len(spy.documents()), 0)
}

// previewed returns the figures that a member is shown for documents.
func previewed(t *testing.T, member *virtualnet.Member, documents corpus.Static) (shown share.Figures) {
	synctest.Test(t, func(*testing.T) {
		service := share.New(share.Config{Member: member.Journalist, Store: member.Config.Store, Source: documents})
		defer service.Close()
		Must(service.StartPreview(corpus.Selection{Everything: true}))
		synctest.Wait()
		shown = *service.Preview().Exposure
	})
	return shown
}
