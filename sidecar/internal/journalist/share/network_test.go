package share

import (
	"fmt"
	"slices"
	"testing"
	"testing/cryptotest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// serviceOf shares for a real member, on the network's virtual clock.
func serviceOf(t *testing.T, member *virtualnet.Member, from corpus.Source) *Service {
	s := New(Config{Member: member.Journalist, Store: member.Config.Store, Source: from, Now: member.Config.Now})
	t.Cleanup(s.Close)
	return s
}

// idle ticks as Run does, and waits for the work that is under way.
func idle(t *testing.T, s *Service) Publication {
	if current := s.currentPublishing(); current != nil {
		<-current.ended
	}
	require.NoError(t, s.tick())
	if s.watch.task != nil {
		<-s.watch.task.ended
	}
	return virtualtest.Must(s.Publication())
}

func TestTheHubCannotTellWhenSomethingWasDeleted(t *testing.T) {
	type event struct {
		at    time.Time
		route string
		kind  wire.Kind
		sent  int
	}
	const never = -1
	live := func(deletedAtHour int) (trace []event, found int) {
		cryptotest.SetGlobalRandom(t, 7)
		net := virtualtest.New(t, virtualtest.Config(wire.Pooled))
		asker, holder := net.Join("asker"), net.Join("owner")
		net.Settle()
		from := &source{Static: corpus.Static{document("a", "Ida Verne"), document("b", "Sam Deepwell")}}
		s := serviceOf(t, holder, from)
		virtualtest.Must(s.SetSettings(Settings{PublishRemovals: true}))
		virtualtest.Must(s.Publish(everything))
		idle(t, s)
		net.Pass(virtualtest.Must(holder.Publication()).RotatesAt.Sub(net.Now()))
		net.Pass(virtualnet.Day)
		net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
			if entry, _ := request.Entry(); request.From == holder {
				trace = append(trace, event{request.At, request.Route, entry.Kind, len(request.Body)})
			}
		}
		for hour := range 7 * 24 {
			if hour == deletedAtHour {
				from.Static = corpus.Static{from.Static[0], document("c", "Late Comer")}
			}
			idle(t, s)
			net.Pass(time.Hour)
		}
		net.Observe = nil
		require.False(t, virtualtest.Has(holder, notice.SharedDeleted))
		search := net.Results(asker, net.Ask(asker, "Ida Verne", "Sam Deepwell", "Late Comer"))
		for _, held := range search.Partial[0].PerName {
			found += held
		}
		return trace, found
	}
	early, foundEarly := live(2)
	late, _ := live(100)
	untouched, foundUntouched := live(never)
	require.Equal(t, [2]int{1, 2}, [2]int{foundEarly, foundUntouched})
	require.Equal(t, early, late)
	// The one difference from deleting nothing is the filter that comes with the routine record.
	record := slices.IndexFunc(early, func(e event) bool { return e.kind == wire.KindRecord })
	require.Greater(t, early[record].sent, untouched[record].sent)
	early[record].sent = untouched[record].sent
	require.Equal(t, untouched[:record+1], early[:record+1])
}

func TestAPublicationOfTheFirstReleaseIsHeldToTheListAsItIsReadNow(t *testing.T) {
	mentions := [][]string{{"TessHarrow", "Ida Verne"}, {"Sam Deepwell"}}
	for _, deleted := range []bool{false, true} {
		net := virtualtest.New(t, virtualtest.Config(wire.Pooled))
		holder := net.Join("owner", mentions...)
		from := &source{}
		for i, list := range mentions {
			from.Static = append(from.Static, document(fmt.Sprint("doc-", i), list...))
			from.Static[i].Project = "fictional"
		}
		// This is all that the release stored.
		digest := virtualtest.Must(from.Collect(t.Context(), everything, nil)).Digest()
		virtualtest.Check(t, table.Update(holder.Config.Store, func(tx table.Tx) {
			chosen.Set(tx, &corpus.Selection{Everything: true, NeverShare: []string{"Tess Harrow\tsource"}})
			shared.Set(tx, summary{Digest: digest})
		}))
		from.Static[0].Names = append(from.Static[0].Names, corpus.Name{Spelling: "Ms Tess Harrow"}, corpus.Name{Spelling: "Late Comer"})
		if deleted {
			from.Static = from.Static[:1]
		}

		from.failure = corpus.ErrUnavailable
		idle(t, serviceOf(t, holder, from))
		require.True(t, virtualtest.Has(holder, notice.ShareUnchecked))

		from.failure = nil
		s := serviceOf(t, holder, from)
		found := idle(t, s)
		require.Equal(t, []string{"TessHarrow"}, found.Covered.Examples)
		require.Equal(t, []string{"Late Comer"}, found.Changes.NamesAdded.Examples)
		require.True(t, virtualtest.Has(holder, notice.NeverSharePublished) && !virtualtest.Has(holder, notice.ShareUnchecked))
		require.Equal(t, [2]bool{deleted, deleted}, [2]bool{virtualtest.Has(holder, notice.SharedDeleted), found.Changes.DocumentsRemoved.Count == 1})

		virtualtest.Must(s.StartPreview(corpus.Selection{Everything: true}))
		<-s.currentPreview().ended
		require.Equal(t, 1, s.Preview().NeverShare.Entries, "a selection that gives no list keeps the stored one")

		virtualtest.Must(s.PublishRemovals())
		require.Equal(t, len(from.Static), idle(t, s).Exposure.Names)
		require.False(t, virtualtest.Has(holder, notice.NeverSharePublished))
	}
}

func TestANameListedBeforeThePublicationHasLeftIsNeverFound(t *testing.T) {
	for _, test := range []struct {
		listed string
		// stopped has the sidecar stop before it has looked at the list, and start again after the record has left.
		stopped bool
		want    []int
	}{{"Sam Deepwell", false, []int{1, 0}}, {"Sam Deepwell", true, []int{1, 0}}, {"Nobody Atall", true, []int{1, 1}}} {
		net := virtualtest.New(t, virtualtest.Config(wire.Pooled))
		asker, holder := net.Join("asker"), net.Join("owner")
		net.Settle()
		from := &source{Static: corpus.Static{document("a", "Ida Verne"), document("b", "Sam Deepwell")}}
		s := serviceOf(t, holder, from)
		virtualtest.Must(s.Publish(everything))
		require.Equal(t, Waiting, idle(t, s).State)
		if test.stopped {
			s.Close()
			virtualtest.Check(t, table.Update(holder.Config.Store, func(tx table.Tx) {
				standing.Set(tx, adding(test.listed).Add)
				holder.HoldPublication(tx)
			}))
			early := net.Ask(asker, "Sam Deepwell")
			net.Pass(2 * virtualnet.Day)
			require.Zero(t, virtualtest.Must(asker.GetSearch(early)).Answered)
			s = serviceOf(t, holder, from)
		} else {
			virtualtest.Must(s.ChangeNeverShare(adding(test.listed)))
		}
		require.Nil(t, idle(t, s).Covered)
		net.Settle()
		require.Equal(t, test.want, net.Results(asker, net.Ask(asker, "Ida Verne", "Sam Deepwell")).Partial[0].PerName)
	}
}
