package share

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestExposure(t *testing.T) {
	common := make([]string, 20)
	for i := range common {
		common[i] = fmt.Sprint("Agent ", i)
	}
	documents := corpus.Static{document("a", common...), document("b", common...), document("c", common[0], "Rare Name")}
	assert.Equal(t, Figures{Documents: 2, Names: 20, SearchesToMap: 2, Tags: 40, FilterBytes: mspsi.FilterSize(40)},
		planOf(t, documents[:2], everything, mspsi.MaxTags).figures.atRate(0))
	assert.Equal(t, Figures{
		Documents: 3, Names: 21, SearchesToMap: 3, MonthsToMap: 1.5, IdentifiableDocuments: 1, Tags: 42, FilterBytes: mspsi.FilterSize(42),
	}, planOf(t, documents, everything, mspsi.MaxTags).figures.atRate(2))

	quarter := wire.Manifest{End: wire.Time(wire.SpanOf(90 * 24 * time.Hour)), Params: wire.Params{Quotas: wire.Counts{wire.ForSearch: 150}}}
	assert.InDelta(t, 50, SearchesPerMonth(&wire.Epoch{Manifest: quarter}), 1e-9)
}

func TestPublishingAPreviewIgnoresLaterDocuments(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		replaced := f.previewed(everything)
		preview := f.previewed(corpus.Selection{Everything: true, NeverShare: []string{"DEEPWELL, Sam"}})
		f.source.Static = append(f.source.Static, document("d", "Late Comer"))
		assert.EqualValues(t, "no_preview", codeOf(f.PublishPreview(replaced.ID)))

		publication := f.settled(f.PublishPreview(preview.ID))
		assert.Equal(t, []string{"ida verne", "ida verne", "ida verne", "marsh zoe"}, f.member.keys)
		assert.Equal(t, preview.Exposure, publication.Exposure)
		assert.Equal(t, Idle, f.Preview().Work.State)
		assert.False(t, publication.OutOfDate)
		assert.True(t, f.settled(f.Check()).OutOfDate)
	})
}

func TestTheNeverShareListStandsUntilReplaced(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		f.member.gate = make(chan struct{})
		f.settled(f.Publish(corpus.Selection{Everything: true, NeverShare: []string{"Sam Deepwell"}}))
		assert.Equal(t, 2, f.previewed(everything).Exposure.Names, "while it is being published")
		close(f.member.gate)
		synctest.Wait()
		f.settled(f.Withdraw())
		assert.Equal(t, 2, f.settled(f.Publish(everything)).Exposure.Names, "after a withdrawal")
		cleared := corpus.Selection{Everything: true, NeverShare: []string{}}
		assert.Equal(t, 3, f.settled(f.Publish(cleared)).Exposure.Names)

		f.settled(f.Publish(corpus.Selection{Everything: true, NeverShare: []string{"Sam Deepwell"}}))
		f.list(ListChange{})
		assert.Equal(t, 2, f.settled(f.Publish(cleared)).Exposure.Names, "once the list has taken an entry over, no selection removes it")
	})
}

func TestAWithdrawalWinsOverPublishing(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		f.source.stuck = true
		assert.Equal(t, Reading, f.settled(f.Publish(everything)).Work.State)
		assert.EqualValues(t, "publishing", codeOf(f.Publish(everything)))
		assert.Equal(t, None, f.settled(f.Withdraw()).State)
		assert.Zero(t, f.member.calls, "withdrawing nothing would cost a token")

		f.source.stuck, f.member.gate = false, make(chan struct{})
		assert.Equal(t, Encoding, f.settled(f.Publish(everything)).Work.State)
		time.AfterFunc(time.Second, func() { close(f.member.gate) })
		_, err := f.Withdraw()
		time.Sleep(time.Minute)
		assert.Equal(t, None, f.settled(Publication{}, err).State)
		assert.Empty(t, f.member.keys)
	})
}

func TestAFailureLeavesThePublicationAsItWas(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		before := f.settled(f.Publish(everything))
		after := f.settled(f.Publish(corpus.Selection{DocumentIDs: []string{"b"}, NeverShare: []string{"Ida Verne"}}))
		assert.Equal(t, CodeNoNames, after.Work.Problem.Code)
		f.source.failure = corpus.ErrUnavailable
		assert.EqualValues(t, "source_unavailable", f.settled(f.Publish(everything)).Work.Problem.Code)
		after = f.settled(f.Check())
		assert.Equal(t, Failed, after.Work.State)
		after.Work = before.Work
		assert.Equal(t, before, after)
	})
}

func TestOnlyWhatSearchesFindMakesAPublicationOutOfDate(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		assert.EqualValues(t, "not_published", codeOf(f.Check()))
		f.settled(f.Publish(corpus.Selection{DocumentIDs: []string{"a", "b"}}))
		f.source.Static[0].Title, f.source.Static[1], f.source.Static[2] = "New", document("b", "VERNE, Ida"), document("c", "Not Chosen")
		assert.False(t, f.settled(f.Check()).OutOfDate)
		f.source.Static = f.source.Static[1:]
		assert.True(t, f.settled(f.Check()).OutOfDate)
	})
}

func TestAPreviewReplacesTheLastAndExpires(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		f.source.stuck = true
		assert.Equal(t, Reading, f.previewed(everything).Work.State)
		assert.EqualValues(t, "no_preview", codeOf(f.PreviewNames(NamesPage{})))
		assert.Equal(t, Done, f.previewed(corpus.Selection{Projects: []string{"leak"}}).Work.State)
		for range 2 {
			time.Sleep(PreviewLife - time.Second)
			assert.Empty(t, codeOf(f.PreviewNames(NamesPage{})))
		}
		time.Sleep(PreviewLife + time.Second)
		assert.Equal(t, Idle, f.Preview().Work.State)
	})
}

func TestPreviewPages(t *testing.T) {
	with(t, func(t *testing.T, f fixture) {
		f.previewed(everything)
		names, err := f.PreviewNames(NamesPage{Limit: new(1)})
		require.NoError(t, err)
		assert.Equal(t, PreviewNames{3, []PreviewName{{Name{"Ida Verne", "PERSON"}, 3}}}, names)
		for _, typed := range []string{"zoë m", "MARSH, Zoe"} {
			names, err = f.PreviewNames(NamesPage{Contains: typed})
			require.NoError(t, err)
			assert.Equal(t, PreviewNames{1, []PreviewName{{Name{"Zoë Marsh", "PERSON"}, 1}}}, names, typed)
		}
		documents, err := f.PreviewDocuments(Page{Offset: 1})
		require.NoError(t, err)
		require.Len(t, documents.Documents, 2)
		assert.Equal(t, [][]string{{}, {"Zoë Marsh"}}, [][]string{documents.Documents[0].IdentifiedBy, documents.Documents[1].IdentifiedBy})
		for _, page := range []Page{{Offset: -1}, {Limit: new(0)}, {Limit: new(MaxPage + 1)}} {
			assert.EqualValues(t, "bad_page", codeOf(f.PreviewDocuments(page)))
		}
	})
}
