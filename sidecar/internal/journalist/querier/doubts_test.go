package querier_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func reasons(search querier.Search) map[string]string {
	found := map[string]string{}
	for _, gap := range search.Gaps {
		found[gap.Nym] += gap.Reason
	}
	return found
}

// renewed waits until every owner has answered the latest round.
func renewed(net Net, asker *virtualnet.Member, id string) (found querier.Search) {
	net.Await("the new answers", func() bool {
		found = Must(asker.GetSearch(id))
		return found.State == querier.StateOpen && found.Renewing == 0 && found.Answered == found.Asked
	})
	return found
}

func TestAnAnswerFromBeforeAPublicationIsOutdatedUntilSheSearchesAgain(t *testing.T) {
	net, asker, owner, other := Trio(t, Config(wire.Pooled))
	id := net.Ask(asker, Marsh)
	require.Zero(t, net.Results(asker, id).Doubts)

	net.Publish(other, []string{Marsh}, []string{Marsh}, []string{Marsh})
	net.Settle()
	found := Must(asker.GetSearch(id))
	require.Equal(t, querier.Doubts{Outdated: 1}, found.Doubts)
	require.Equal(t, map[string]string{Nym(other): querier.GapOutdated}, reasons(found))

	require.Equal(t, 2, Must(asker.SearchAgain(id)).Renewing)
	_, err := asker.SearchAgain(id)
	require.EqualValues(t, "still_waiting", wire.CodeOf(err))
	found = renewed(net, asker, id)
	require.Zero(t, found.Doubts)
	require.Equal(t, map[string][]int{Nym(owner): {2, 2}, Nym(other): {3, 3}}, Counts(found.Matches))
	require.Len(t, Must(asker.Searches()), 1)
}

func TestAnAnswerStoredByTheFirstReleaseIsOutdatedByALaterPublication(t *testing.T) {
	net, asker, _, other := Trio(t, Config(wire.Pooled))
	id := net.Results(asker, net.Ask(asker, Marsh)).ID
	Check(t, asker.StoreAnswersAsReleased())
	require.Zero(t, Must(asker.GetSearch(id)).Doubts)
	net.Pass(30 * time.Hour)
	net.Publish(other, []string{Marsh})
	net.Settle()
	require.Equal(t, querier.Doubts{Outdated: 1}, Must(asker.GetSearch(id)).Doubts)
}

func TestAFinishedSearchStillSaysWhoHasPublishedOrJoinedSince(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Retention = wire.SpanOf(2 * virtualnet.Day)
	net, asker, owner, other := Trio(t, config)
	id := net.Results(asker, net.Ask(asker, Marsh)).ID
	net.Pass(10 * virtualnet.Day)
	found := Must(asker.GetSearch(id))
	require.Equal(t, querier.StateFinished, found.State)
	require.Empty(t, found.Gaps)
	require.False(t, found.Matches[0].CanWrite)

	net.Publish(other, []string{Marsh})
	late := net.Join("late", []string{Marsh})
	net.Settle()
	found = Must(asker.GetSearch(id))
	require.Equal(t, querier.Doubts{Unanswered: 1, Outdated: 1}, found.Doubts)
	require.Equal(t, map[string]string{Nym(other): querier.GapOutdated, Nym(late): querier.GapUnanswered}, reasons(found))
	Must(asker.SearchAgain(id))
	found = renewed(net, asker, id)
	require.Equal(t, []int{3, 3, 0}, []int{found.Answered, len(found.Matches), len(found.Gaps)})
	Must(asker.Converse(id, Nym(owner), "Hello", false))
}

func TestRepliesThatExpiredWhileSheWasAwayAreNotANo(t *testing.T) {
	for _, days := range []time.Duration{3, 6} {
		config := Config(wire.Pooled)
		config.Spec.Params.Retention = wire.SpanOf(2 * virtualnet.Day)
		if days == 3 {
			config.Spec.Params.Window = wire.SpanOf(virtualnet.Day / 2)
		}
		net, asker, owner, other := Trio(t, config)
		id := net.Ask(asker, Marsh)
		net.Await("posting", func() bool { return Must(asker.GetSearch(id)).State == querier.StateOpen })
		require.Equal(t, querier.GapUnanswered, reasons(Must(asker.GetSearch(id)))[Nym(owner)])
		asker.Asleep = true
		net.Pass(days*virtualnet.Day + 12*time.Hour)
		asker.Asleep = false
		net.Pass(virtualnet.Day)
		found := Must(asker.GetSearch(id))
		require.Equal(t, querier.Doubts{Expired: 2}, found.Doubts, "after %d days", days)
		require.Equal(t, map[string]string{Nym(owner): querier.GapExpired, Nym(other): querier.GapExpired}, reasons(found))
	}
}

func TestAnOwnerWhoNeverAnswersIsNotCalledExpired(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Retention = wire.SpanOf(3 * virtualnet.Day)
	net, asker, _, other := Trio(t, config)
	other.Asleep = true
	id := net.Ask(asker, Marsh)
	net.Await("the end", func() bool { return Must(asker.GetSearch(id)).State == querier.StateFinished })
	require.Equal(t, map[string]string{Nym(other): querier.GapUnanswered}, reasons(Must(asker.GetSearch(id))))
}

func TestARevokedOwnerIsShownAsRevoked(t *testing.T) {
	net, asker, owner, _ := Trio(t, Config(wire.Pooled))
	nym, id := Nym(owner), net.Results(asker, net.Ask(asker, Marsh)).ID
	Check(t, owner.Revoke())
	net.Await("the revocation", func() bool { return Must(asker.GetSearch(id)).Revoked == 1 })
	found := Must(asker.GetSearch(id))
	require.Empty(t, found.Matches)
	require.Equal(t, []querier.Gap{{Nym: nym, Alias: found.Gaps[0].Alias, Reason: querier.GapRevoked, Held: true}}, found.Gaps)
	require.Zero(t, Must(asker.News()).Count)
	net.Pass(6 * time.Hour)
	require.Zero(t, net.Results(asker, net.Ask(asker, Marsh)).Revoked, "she was not asked")
}

func TestAWaitingSearchSaysWhyAndUntilWhen(t *testing.T) {
	net := New(t, Config(wire.Pooled))
	newcomer := net.Join("newcomer")
	net.Await("her tokens", func() bool { return Must(newcomer.Status()).Searches.Left == 6 })
	id := net.Ask(newcomer, Marsh)
	waiting := Must(newcomer.GetSearch(id)).Waiting
	require.Equal(t, querier.WaitBoundary, waiting.Reason)
	net.Pass(waiting.Until.Sub(net.Now()) - time.Minute)
	require.Equal(t, waiting, Must(newcomer.GetSearch(id)).Waiting)

	net.HubDown = true
	net.Pass(2 * time.Minute)
	require.Contains(t, []string{querier.WaitSpread, querier.WaitTurn}, Must(newcomer.GetSearch(id)).Waiting.Reason)
	net.Await("a try", func() bool { return Must(newcomer.GetSearch(id)).Waiting.Reason == querier.WaitHub })
	net.HubDown = false
	net.Await("posting", func() bool { return Must(newcomer.GetSearch(id)).Waiting == nil })
}

// attached writes to the owner, and gives the documents that she is shown.
func attached(net Net, asker, owner *virtualnet.Member, search string) (documents []string) {
	Must(asker.Converse(search, Nym(owner), "About these", true))
	net.Await("the message", func() bool { return Must(owner.Status()).Unread == 1 })
	id := Must(owner.Conversations())[0].ID
	messages := Must(owner.GetConversation(id)).Messages
	Check(net.T, owner.MarkRead(id))
	for _, document := range messages[len(messages)-1].Documents {
		documents = append(documents, document.ID)
	}
	return documents
}

func TestAPartialMatchAttachesItsDocumentsAndADeletedConversationEndsWriting(t *testing.T) {
	net, asker, owner, _ := Trio(t, Config(wire.Pooled))
	found := net.Results(asker, net.Ask(asker, Marsh, "Tarn Holdings"))
	require.Equal(t, 3, found.Partial[0].Attachable)
	require.True(t, found.Partial[0].CanWrite)
	require.ElementsMatch(t, []string{"doc-0", "doc-1", "doc-2"}, attached(net, asker, owner, found.ID))

	Check(t, asker.DeleteConversation(Must(asker.GetSearch(found.ID)).Partial[0].Conversation))
	require.False(t, Must(asker.GetSearch(found.ID)).Partial[0].CanWrite)
	Must(asker.SearchAgain(found.ID))
	require.True(t, renewed(net, asker, found.ID).Partial[0].CanWrite)
	require.Len(t, attached(net, asker, owner, found.ID), 3)
}

func TestASpreadsheetRowIsNeverSilentlyOneName(t *testing.T) {
	_, asker, _, _ := Trio(t, Config(wire.Pooled))
	row := [][]string{{Marsh}, {"7\tIda Verne\tSE"}}
	_, err := asker.Search(row)
	require.EqualValues(t, "looks_like_row", wire.CodeOf(err))
	require.Equal(t, 6, Must(asker.Status()).Searches.Left)
	require.Equal(t, []int{1}, Must(asker.SearchWith(row, querier.Options{Literal: true})).RowLike)
	require.Equal(t, []int{0}, Must(asker.Search([][]string{{"Ida Verne;SE"}})).RowLike)
}
