package simulate

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// delay sums up some waits, in hours.
type delay struct {
	count               int
	mean, standardError float64
}

// at moves the mean to another slot gap. The wait for a block, about 9/8 of a period, stays as it is.
func (d delay) at(measured wire.Params, slotGap wire.Span) (mean, standardError float64) {
	forBlock, longer := measured.Period.Duration().Hours()*9/8, float64(slotGap)/float64(measured.SlotGap)
	return forBlock + (d.mean-forBlock)*longer, d.standardError * longer
}

// speaker writes her next message once the last was read, so that none waits behind another.
type speaker struct {
	*virtualnet.Member
	conversation string
	// sentAt is zero between messages. unread is the listener's count when it was sent.
	sentAt time.Time
	unread int
}

const (
	sampleText = "Could we compare notes on those documents?"
	// patience is far beyond any honest delay.
	patience = 2 * virtualnet.Week
)

var errUndelivered = errors.New("a simulated message was never delivered")

func measureDelay(ctx context.Context, config Config) (measured delay, err error) {
	world, err := newWorld(ctx, withFreeTraffic(config.Params), config.Seed, 2)
	if err != nil {
		return measured, err
	}
	defer func() { err = errors.Join(err, world.Close()) }()
	world.Intercept = nil
	pair, err := introduce(world)
	if err != nil {
		return measured, err
	}
	dice := rand.New(rand.NewPCG(config.Seed, 1))
	var hours []float64
	for sent := 0; len(hours) < config.Messages; {
		for i, s := range pair {
			heard, err := onlyConversation(pair[1-i].Member)
			switch {
			case err != nil:
				return measured, err
			case s.sentAt.IsZero() && sent < config.Messages:
				s.sentAt, s.unread, sent = world.Now(), heard.Unread, sent+1
				if _, err := s.Send(s.conversation, sampleText, false); err != nil {
					return measured, err
				}
			case !s.sentAt.IsZero() && world.Now().Sub(s.sentAt) > patience:
				return measured, errUndelivered
			}
		}
		// Uneven steps keep the writing out of step with the blocks.
		if err := world.Run(time.Duration(dice.Int64N(int64(2 * config.Params.Period.Duration())))); err != nil {
			return measured, err
		}
		for i, s := range pair {
			heard, err := onlyConversation(pair[1-i].Member)
			if err != nil {
				return measured, err
			}
			if !s.sentAt.IsZero() && heard.Unread > s.unread {
				// A message is dated by the listener's clock when it arrives.
				hours, s.sentAt = append(hours, heard.UpdatedAt.Sub(s.sentAt).Hours()), time.Time{}
			}
		}
	}
	return summarize(hours), nil
}

func summarize(hours []float64) delay {
	var sum, squares float64
	for _, h := range hours {
		sum, squares = sum+h, squares+h*h
	}
	n := float64(len(hours))
	return delay{len(hours), sum / n, math.Sqrt((squares - sum*sum/n) / (n - 1) / n)}
}

// onlyConversation is zero until the member has one.
func onlyConversation(member *virtualnet.Member) (talk.Conversation, error) {
	all, err := member.Conversations()
	if len(all) == 0 {
		return talk.Conversation{}, err
	}
	return all[0], err
}

// introduce has the first member search, and write to the second.
func introduce(world *virtualnet.World) (pair [2]*speaker, err error) {
	querier, owner := world.Members[0], world.Members[1]
	var failure error
	found, err := querier.Search([][]string{{"Tess Harrow"}})
	if err != nil {
		return pair, err
	}
	err = world.RunUntil(patience, func() bool {
		found, failure = querier.GetSearch(found.ID)
		return failure != nil || found.Answered > 0
	})
	if err = errors.Join(err, failure); err != nil {
		return pair, err
	}
	asking, err := querier.Converse(found.ID, querier.Members()[0].Nym, sampleText, false)
	if err != nil {
		return pair, err
	}
	var owning talk.Conversation
	err = world.RunUntil(patience, func() bool {
		owning, failure = onlyConversation(owner)
		return failure != nil || owning.ID != ""
	})
	return [2]*speaker{{Member: querier, conversation: asking.ID}, {Member: owner, conversation: owning.ID}}, errors.Join(err, failure)
}
