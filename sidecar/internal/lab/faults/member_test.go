//go:build faults

package faults

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/thread"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func noiseSlot() wire.Slot {
	return wire.Slot{Address: wire.Address(mailbox.Noise(wire.AddressSize)), Sealed: mailbox.Noise(wire.SlotSize)}
}

func (r *rig) postSlot(slot wire.Slot) {
	if r.epoch().Params.Delivery == wire.Pairwise {
		r.post(wire.KindMailbox, slot)
	} else {
		r.post(wire.KindSlot, slot)
	}
}

// hijack gives a test a member's keys for one conversation. Her sidecar sleeps from then on.
func (r *rig) hijack(l *laptop, conversation string) (send func(frame []byte)) {
	l.Asleep = true
	var id []byte
	Must(fmt.Sscanf(conversation, "%x", &id))
	session := peek[struct{ Session *mailbox.Session }](l, "conversation", id).Session
	return func(frame []byte) { r.postSlot(session.Seal(mailbox.WindowAt(r.now(), r.epoch().Params), frame)) }
}

// frameOf pads a frame's CBOR. A part is its ID, the ID before it, its index, the count and the data.
func frameOf(acks [2]uint64, parts ...[]any) []byte {
	body, padded := wire.Encode([]any{acks, parts}), make([]byte, mailbox.FrameSize)
	binary.BigEndian.PutUint16(padded, uint16(len(body)))
	copy(padded[2:], body)
	return padded
}

func letterOf(text any, matches ...uint32) []byte { return wire.Encode([]any{text, matches, false}) }

func TestGarbageInAConversationSpoilsNothingElse(t *testing.T) {
	r := pooledRig(t)
	asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	send, none := r.hijack(r.asker, asking), [2]uint64{}
	whole := func(id uint64, body []byte) []any { return []any{id, 0, 0, 1, body} }
	var unfinished [][]any
	for id := range uint64(70) {
		unfinished = append(unfinished, []any{1000 + id, 0, 0, thread.MaxFragments, []byte{1}})
	}
	Must(r.owner.Send(owning, "never read", false))
	for _, frame := range [][]byte{
		mailbox.Noise(mailbox.FrameSize),
		make([]byte, mailbox.FrameSize),
		frameOf([2]uint64{7, 9}),
		frameOf(none, []any{10, 0, 3, 2, []byte{1}}),
		frameOf(none, []any{11, 0, 0, 255, []byte{1}}),
		frameOf(none, []any{12, 0, 0, 2, []byte{1}}, []any{12, 0, 4, 5, []byte{1}}),
		frameOf(none, []any{13, 13, 0, 1, letterOf("after itself")}),
		frameOf(none, unfinished...),
		frameOf(none, whole(14, []byte("not a letter")), whole(15, letterOf("\xff\xfe")), whole(16, letterOf(7))),
		frameOf(none, whole(17, letterOf("too many", make([]uint32, crossing.MaxAttached+1)...))),
	} {
		send(frame)
	}
	var long thread.Thread
	long.Queue(letterOf(strings.Repeat("x", talk.MaxMessageLength+1)))
	for timing := thread.TimingFor(r.epoch().Params); long.WantsSlot(r.now(), timing); {
		frame, _ := long.Compose(r.now(), timing)
		send(frame)
	}
	send(frameOf(none, whole(18, letterOf("two", 1<<32-1)), whole(18, letterOf("two"))))
	r.awaitHeard(r.owner, owning, "one", "two")
	for _, message := range Must(r.owner.GetConversation(owning)).Messages {
		require.Empty(t, message.Documents)
		require.NotEqual(t, talk.MessageDelivered, message.State)
	}
	r.asker.Asleep = false
	Must(r.asker.Send(asking, "three", false))
	r.awaitHeard(r.owner, owning, "one", "two", "three")
}

func TestAPeerCannotFillAVaultWithMessages(t *testing.T) {
	r := pooledRig(t)
	asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	send, id := r.hijack(r.asker, asking), uint64(0)
	r.other.Asleep = true
	for range 3 {
		for range 32 {
			var parts [][]any
			for range 65 {
				id++
				parts = append(parts, []any{id, 0, 0, 1, letterOf("x")})
			}
			send(frameOf([2]uint64{}, parts...))
		}
		r.Pass(virtualnet.Day)
	}
	flooded := Must(r.owner.GetConversation(owning))
	require.Equal(t, talk.StateClosed, flooded.State)
	require.Less(t, len(flooded.Messages), talk.MaxMessages+3*talk.MaxUnsettled)
}

func TestAnAttachmentCannotMakeAVaultUnreadable(t *testing.T) {
	r := pooledRig(t)
	documents := Documents([]string{marsh})
	documents[0].Title = "cut in the middle of \xc3"
	Check(t, r.owner.Publish(t.Context(), documents, nil, nil))
	r.Settle()
	found := r.Results(r.asker.Member, r.Ask(r.asker.Member, marsh))
	Must(r.asker.Converse(found.ID, Nym(r.owner.Member), "This one.", true))
	r.Await("the message", func() bool { return Must(r.owner.Status()).Unread == 1 })
}

func TestFloodsOfCoverKeysAndMailboxesHideNoMessageAndPass(t *testing.T) {
	t.Parallel()
	r := newRig(t, slowConfig(wire.Pairwise))
	asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	r.other.Asleep = true
	r.post(wire.KindCoverKey, wire.PublicKey{})
	for range 60 {
		r.post(wire.KindCoverKey, mailbox.NewSecret().Public())
		r.postSlot(noiseSlot())
	}
	// A cover key lets its holder make a member fetch, but only so many mailboxes in a window.
	flooder, flood, fetched := mailbox.NewSecret(), map[wire.Address]bool{}, 0
	r.post(wire.KindCoverKey, flooder.Public())
	contact := peek[struct{ Contacts []mailbox.Secret }](r.owner, "single", []byte("record")).Contacts[0].Public()
	lane := Must(mailbox.CoverLane(flooder, contact))
	for range 200 {
		slot := wire.Slot{Address: lane.Next(mailbox.WindowAt(r.now(), r.epoch().Params)), Sealed: mailbox.Noise(wire.SlotSize)}
		flood[slot.Address] = true
		r.postSlot(slot)
	}
	r.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if request.Route == wire.RouteMailbox && flood[Must(wire.Decode[wire.Address](request.Body))] {
			fetched++
		}
	}
	Must(r.asker.Send(asking, "two", false))
	r.Pass(virtualnet.Day)
	r.awaitHeard(r.owner, owning, "one", "two")
	require.Greater(t, rowCounts(r.owner.rows)["heard-cover-key"], 60)
	r.Pass(5 * virtualnet.Day)
	require.Less(t, rowCounts(r.owner.rows)["heard-cover-key"], 30)
	require.InDelta(t, 30, fetched, 20)
}

func TestAFullPoolHidesNoMessageAndALargerOneIsRefused(t *testing.T) {
	r := pooledRig(t)
	asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	r.other.Asleep = true
	g, before := r.turnRogue(), r.owner.rows.Size()
	g.edit(func(block *wire.Block) {
		block.Pool = append(mailbox.Noise(wire.MaxPoolSlots*wire.PoolItemSize-len(block.Pool)), block.Pool...)
	})
	Must(r.asker.Send(asking, "two", false))
	r.Pass(virtualnet.Day / 2)
	r.awaitHeard(r.owner, owning, "one", "two")
	require.Less(t, r.owner.rows.Size(), before+4096)
	require.False(t, Has(r.owner.Member, notice.HubInconsistent))

	r.asker.Asleep = true
	g.edit(func(block *wire.Block) { block.Pool = make([]byte, (wire.MaxPoolSlots+1)*wire.PoolItemSize) })
	r.awaitNotice(r.owner, notice.HubInconsistent)
}

func TestAFloodOfSlotsBringsInTheLatticeAndHidesNoMessage(t *testing.T) {
	t.Parallel()
	r := newRig(t, slowConfig(wire.PIR))
	asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	r.other.Asleep = true
	for range 210 {
		r.postSlot(noiseSlot())
	}
	r.Pass(virtualnet.Day / 4)
	r.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if request.Route == wire.RoutePIR {
			require.Greater(t, len(request.Body), 10_000, "the store was sent whole")
		}
	}
	Must(r.asker.Send(asking, "two", false))
	r.awaitHeard(r.owner, owning, "one", "two")
}

func TestAPeerWhoFloodsHerConversationHoldsUpNoOtherUnderPIR(t *testing.T) {
	t.Parallel()
	r := newRig(t, slowConfig(wire.PIR))
	asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	flooding, _ := r.Converse(r.other.Member, r.owner.Member, marsh, "one")
	send := r.hijack(r.other, flooding)
	for range 2 {
		for range 32 {
			send(frameOf([2]uint64{}))
		}
		r.Pass(virtualnet.Day)
	}
	Must(r.asker.Send(asking, "two", false))
	r.Pass(6 * virtualnet.Day) // before the flood expires
	require.Equal(t, []string{"one", "two"}, Heard(r.owner.Member, owning))
}

func TestAFloodOfRepliesHidesNoAnswer(t *testing.T) {
	r := pooledRig(t)
	r.owner.Asleep = true
	id, entry, query := r.postedSearch(r.asker, marsh)
	for range wire.MaxRepliesPerBatch + 1 {
		r.post(wire.KindReplies, []wire.Reply{{Query: entry.ID(), Sealed: mailbox.Noise(wire.ReplySize)}})
	}
	for range 5 { // well signed, by pseudonyms that have no record
		r.post(wire.KindReplies, []wire.Reply{r.reply(newStranger([]string{marsh}), entry.ID(), query)})
	}
	r.owner.Asleep = false
	found := r.Results(r.asker.Member, id)
	require.Equal(t, []int{2, 1}, []int{found.Answered, len(found.Matches)})
}

func TestAFloodOfSearchesIsHeldToTheCapAndPasses(t *testing.T) {
	r := pooledRig(t)
	Check(t, r.owner.SetSettings(settings.Settings{DailyCap: 2}))
	r.other.Asleep, r.asker.Asleep = true, true
	for range 60 {
		r.post(wire.KindQuery, newQuery())
	}
	r.awaitNotice(r.owner, notice.CapReached)
	r.Await("the flood to expire", func() bool { return Must(r.owner.Status()).Answering.Waiting == 0 })
	require.LessOrEqual(t, len(r.answered), 2*11)
	require.Zero(t, rowCounts(r.owner.rows)["query"])
	r.other.Asleep, r.asker.Asleep = false, false
	r.requireSearchWorks()
}
