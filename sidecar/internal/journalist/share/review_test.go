package share

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func (f fixture) list(change ListChange) NeverShare {
	list, err := f.ChangeNeverShare(change)
	require.NoError(f.t, err)
	synctest.Wait()
	return list
}

func adding(texts ...string) ListChange { return ListChange{Add: nevershare.Entries(texts)} }

func (f fixture) latest() Publication { return f.settled(Publication{}, nil) }

func (f fixture) alerted(code notice.Code) bool {
	present, _ := f.member.alerts.Load(code)
	return present == true
}

func (f fixture) running() {
	ctx, stop := context.WithCancel(f.t.Context())
	f.t.Cleanup(stop)
	go f.Run(ctx)
	synctest.Wait()
}

// pass lets time go by. Its tick orders what the test has changed before the checks that will read it.
func (f fixture) pass(span time.Duration) {
	require.NoError(f.t, f.tick())
	time.Sleep(span)
	synctest.Wait()
}

func TestTheStandingListAppliesWhateverASelectionSays(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		f.settled(f.Publish(corpus.Selection{Everything: true, NeverShare: []string{"Zoë Marsh"}}))
		added := f.list(adding("1. Sam Deepwell (me)", "--")).Added
		f.Service = New(f.config)
		defer f.Close()
		for _, selection := range []corpus.Selection{
			everything, {Everything: true, NeverShare: []string{}, Similar: true}, {Projects: []string{"leak"}, NamesOnly: true},
		} {
			require.Equal(t, 1, f.settled(f.Publish(selection)).Exposure.Names)
			require.NotContains(t, fmt.Sprint(f.member.keys), similar.Published("Sam Deepwell", "PERSON")[0])
		}
		require.Len(t, f.list(ListChange{Remove: added}).Entries, 1)
		require.Equal(t, 2, f.settled(f.Publish(everything)).Exposure.Names)
		require.EqualValues(t, "bad_entry", codeOf(f.ChangeNeverShare(ListChange{Replace: true, Add: adding("?!").Add})))
		tooLong := nevershare.Entry{Text: "Ida", Otherwise: []string{strings.Repeat("x", MaxListBytes)}}
		require.Equal(t, wire.CodeTooLarge, codeOf(f.ChangeNeverShare(ListChange{Replace: true, Add: []nevershare.Entry{tooLong}})))
		require.Len(t, f.list(ListChange{}).Entries, 1, "a refused change loses nothing")
	})
}

func TestAChangeOfTheListReachesWorkThatBeganBeforeIt(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		stale := f.previewed(everything)
		f.list(adding("Sam Deepwell"))
		require.EqualValues(t, "no_preview", codeOf(f.PublishPreview(stale.ID)))
		require.Equal(t, [2]int{2, 1}, [2]int{f.Preview().Exposure.Names, f.source.reads})

		f.source.stuck = true
		f.settled(f.Publish(everything))
		f.list(adding("Zoë Marsh"))
		require.EqualValues(t, "list_changed", f.latest().Work.Problem.Code)

		f.source.stuck, f.member.gate = false, make(chan struct{})
		f.settled(f.Publish(everything))
		time.AfterFunc(time.Second, func() { close(f.member.gate) })
		f.list(adding("Ida Verne"))
		require.True(t, f.alerted(notice.NeverSharePublished), "it was too late to stop")
	})
}

func TestAListedNameCanBeTakenOutWithoutTheSource(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		f.settled(f.Publish(everything))
		f.source.failure = corpus.ErrUnavailable
		f.list(adding("Deepwell\tsource"))
		require.Equal(t, []string{"Sam Deepwell"}, f.latest().Covered.Examples)
		require.True(t, f.alerted(notice.NeverSharePublished))
		require.Nil(t, f.settled(f.PublishRemovals()).Covered)
		require.Equal(t, []string{"ida verne", "ida verne", "ida verne", "marsh zoe"}, f.member.keys)
		require.False(t, f.alerted(notice.NeverSharePublished))
	})
}

func TestTheSidecarNoticesWhatCameAndWent(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		f.source.version = "1"
		f.settled(f.Publish(corpus.Selection{Projects: []string{"leak"}}))
		f.running()
		f.pass(24 * time.Hour)
		require.Equal(t, 1, f.source.reads, "an unchanged source is not read")
		require.WithinDuration(t, time.Now(), f.latest().CheckedAt, CheckGap+tickGap)

		f.source.Static, f.source.version = corpus.Static{
			document("a", "Ida Verne"), document("b", "Ida Verne", "Late Comer"), document("d", "Ida Verne"),
		}, "2"
		f.pass(CheckGap + tickGap)
		changes := f.latest().Changes
		require.Equal(t, []string{"Late Comer"}, changes.NamesAdded.Examples)
		require.Equal(t, []string{"Sam Deepwell", "Zoë Marsh"}, changes.NamesRemoved.Examples)
		require.Equal(t, []string{"d", "c"}, []string{changes.DocumentsAdded.Examples[0].ID, changes.DocumentsRemoved.Examples[0].ID})
		require.Equal(t, 2, changes.DocumentsChanged.Count)
		require.True(t, f.alerted(notice.SharedDeleted))
		require.Nil(t, f.member.staged, "she has not asked for it")

		after := f.settled(f.PublishRemovals())
		require.Equal(t, []string{"ida verne", "ida verne"}, f.member.keys)
		require.True(t, after.OutOfDate && !after.Changes.Removals && !f.alerted(notice.SharedDeleted))
		require.EqualValues(t, "no_removals", f.settled(f.PublishRemovals()).Work.Problem.Code)

		f.source.Static, f.source.version = nil, "the project is gone"
		require.Equal(t, 2, f.settled(f.Check()).Changes.DocumentsRemoved.Count)
		require.Equal(t, None, f.settled(f.PublishRemovals()).State)
	})
}

func TestChecksThatKeepFailingAreNotSilent(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		f.settled(f.Publish(everything))
		f.source.failure = corpus.ErrUnavailable
		f.running()
		f.pass(UncheckedAfter - time.Hour)
		require.EqualValues(t, "source_unavailable", f.latest().CheckProblem.Code)
		require.False(t, f.alerted(notice.ShareUnchecked))
		f.pass(2 * time.Hour)
		require.True(t, f.alerted(notice.ShareUnchecked))
		f.source.failure = nil
		f.pass(RetryGap + tickGap)
		require.False(t, f.alerted(notice.ShareUnchecked))
	})
}

func (f fixture) storedParts() (count int) {
	require.NoError(f.t, table.View(f.member.store, func(tx table.Tx) { count = len(snapshots.Keys(tx, nil)) }))
	return count
}

func TestAutomaticRemovalsWaitAndAddNothing(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		f.settled(f.Publish(corpus.Selection{Everything: true, NamesOnly: true}))
		whole, parts := f.source.Static, f.storedParts()
		f.source.Static = corpus.Static{whole[0], document("d", "Late Comer", "Sam Deepwell")}
		f.settled(f.SetSettings(Settings{PublishRemovals: true}))
		require.Equal(t, []string{"ida verne:1", "deepwell sam:1"}, keysIn(f.member.staged))
		require.Equal(t, 1, f.member.calls)

		f.settled(f.SetSettings(Settings{}))
		require.Nil(t, f.member.staged)
		f.settled(f.SetSettings(Settings{PublishRemovals: true}))
		f.source.Static, whole = whole, f.source.Static
		require.False(t, f.settled(f.Check()).OutOfDate)
		require.Nil(t, f.member.staged, "what was deleted has come back")

		f.source.Static = whole
		f.settled(f.Check())
		f.member.rotate()
		require.Equal(t, 2, f.latest().Exposure.Names)
		require.Equal(t, []string{"Late Comer"}, f.settled(f.Check()).Changes.NamesAdded.Examples)
		require.Equal(t, parts, f.storedParts(), "the copy that held the removed name is erased")
		f.settled(f.Withdraw())
		require.Zero(t, f.storedParts())
	})
}

func TestTheTableSortsAndFilters(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		f.source.Static = append(f.source.Static, corpus.Document{ID: "d", Project: "leak", Names: []corpus.Name{
			{Spelling: "émeraude sa", Category: "ORGANIZATION"}, {Spelling: "Zoë Marsh", Category: "PERSON"},
		}})
		f.previewed(everything)
		for want, page := range map[string]NamesPage{
			"Sam émeraude Zoë Ida": {Sort: new(Rarest)},
			"émeraude Ida Sam Zoë": {Sort: new(ByName)},
			"Sam Ida":              {Sort: new(ByNameDescending), Offset: 1, Limit: new(2)},
			"Zoë Sam":              {Category: new("PERSON"), MaxDocuments: 2},
			"Ida Zoë":              {MinDocuments: 2},
			"":                     {Offset: math.MaxInt},
		} {
			listed, err := f.PreviewNames(page)
			require.NoError(t, err)
			var first []string
			for _, row := range listed.Names {
				first = append(first, strings.Fields(row.Name.Name)[0])
			}
			require.Equal(t, want, strings.Join(first, " "))
		}
		_, err := f.RefinePreview(corpus.Selection{Everything: true, MinDocuments: 2, ExcludedDocumentIDs: []string{"d"}})
		require.NoError(t, err)
		synctest.Wait()
		require.Equal(t, [2]int{1, 1}, [2]int{f.Preview().Exposure.Names, f.source.reads})
	})
}

func TestSimilarKeysMakeGuessesCheaper(t *testing.T) {
	var documents corpus.Static
	for i := range 10 {
		documents = append(documents, document(fmt.Sprint(i), fmt.Sprint("Juergen Obrecht ", i), fmt.Sprint("JürgenObrecht ", i)))
	}
	exact := planOf(t, documents, everything, mspsi.MaxTags)
	wide := planOf(t, documents, corpus.Selection{Everything: true, Similar: true}, mspsi.MaxTags)
	require.Equal(t, []int{2, 1, 2}, []int{exact.figures.SearchesToMap, wide.figures.SearchesToMap, wide.figures.ExactSearchesToMap})
	require.Len(t, keysIn(wide.content()), wide.figures.Tags-len(wide.facts.Stated()))
	require.Subset(t, wide.content().Documents[0].Keys, similar.Published("JürgenObrecht 0", "PERSON"))
	require.False(t, slices.ContainsFunc(keysIn(exact.content()), similar.IsKey))
}

func TestWhatAnOverflowAdvisesDoesFit(t *testing.T) {
	var documents corpus.Static
	for i := range 30 {
		documents = append(documents, document(fmt.Sprint(i), fmt.Sprint("Ida Verne ", i), fmt.Sprint("Sam Deepwell ", i%3)))
	}
	advised := map[string]int{}
	for limit := 5; limit < 250; limit += 7 {
		for _, namesOnly := range []bool{false, true} {
			asked := corpus.Selection{Everything: true, Similar: true, NamesOnly: namesOnly}
			made := planOf(t, documents, asked, limit)
			if made.overflow == nil {
				continue
			}
			require.Equal(t, wire.CodeTooLarge, wire.CodeOf(made.refusal()))
			exact, byName, common := asked, asked, asked
			exact.Similar, byName.NamesOnly, common.MinDocuments = false, true, made.overflow.MinDocuments
			for way, test := range map[string]struct {
				advised   bool
				selection corpus.Selection
			}{
				"exact": {made.overflow.WithoutSimilar, exact}, "names": {made.overflow.NamesOnly, byName},
				"common": {made.overflow.MinDocuments > 0, common},
			} {
				if test.advised {
					advised[way]++
					require.NoError(t, planOf(t, documents, test.selection, limit).refusal(), "%s within %d", way, limit)
				}
			}
		}
	}
	require.Len(t, advised, 3)
}

func TestAnotherVersionComparesThePublicationWithTheListAgain(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		f.source.version = "1"
		f.settled(f.Publish(everything))
		// As if this version had let a listed name through.
		entries := adding("Sam Deepwell").Add
		require.NoError(t, table.Update(f.member.store, func(tx table.Tx) {
			standing.Set(tx, entries)
			shared.Change(tx, func(last *summary) { last.Basis.List = f.listDigest(entries) })
		}))
		require.Nil(t, f.settled(f.Check()).Covered)

		upgraded := f.config
		upgraded.Build = "next"
		f.Service = New(upgraded)
		defer f.Close()
		f.running()
		require.True(t, f.alerted(notice.NeverSharePublished))
	})
}
