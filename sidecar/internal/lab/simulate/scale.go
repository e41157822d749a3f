package simulate

import (
	"math"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sizing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const megabyte = 1e6

// factors say how much larger the network asked for is than the one that ran.
type factors struct {
	members float64
	// rate is for a member's stream of slots, and recipients for the number of her streams.
	rate, recipients float64
	// senders weighs the members by how many slots their habit sends.
	senders float64
}

func (f factors) mail() float64 { return f.senders * f.rate * f.recipients }

// add counts an exchange that happens so many times.
func (c *Cost) add(times, conversationBytes, otherBytes float64, forConversations bool) {
	c.ConversationMB += times * conversationBytes / megabyte
	c.TotalMB += times * (conversationBytes + otherBytes) / megabyte
	c.Circuits += times
	if forConversations {
		c.ConversationCircuits += times
	}
}

func (c *Cost) addShare(share float64, of Cost) {
	c.ConversationMB += share * of.ConversationMB
	c.TotalMB += share * of.TotalMB
	c.Circuits += share * of.Circuits
	c.ConversationCircuits += share * of.ConversationCircuits
	c.TorMB = c.Circuits * sizing.TorBytesPerCircuit / megabyte
}

// scaled carries the run over to another size and slot rate.
func (s *Sample) scaled(journalists int, slotGap wire.Span) Report {
	c, params := s.config, s.config.Params
	params.SlotGap = slotGap
	if !c.Sized {
		params.Quotas[wire.ForTraffic] = netsetup.TrafficQuota(params, netsetup.DefaultEpochLength)
	}
	report := Report{Delivery: params.Delivery, Journalists: journalists, Sidecars: c.Sidecars, Messages: s.delay.count}
	report.DeliveryHours, report.DeliveryError = s.delay.at(c.Params, slotGap)

	count := headcountOf(journalists, c.AlwaysOnline)
	f := factors{members: float64(journalists) / float64(c.Sidecars), rate: float64(c.Params.SlotGap) / float64(slotGap), recipients: 1}
	if params.Delivery == wire.Pairwise {
		f.recipients = float64(journalists-1) / float64(c.Sidecars-1)
	}
	var slots float64
	for _, e := range s.traffic.exchanges {
		if e.purpose == postSlot {
			slots++
			f.senders += float64(count[e.habit]) / float64(s.traffic.sidecars[e.habit])
		}
	}
	f.senders /= max(slots, 1)
	report.HubSlots = slots * f.mail() / s.traffic.days

	for habit, members := range count {
		if members == 0 {
			continue
		}
		group := Group{Online: habits[habit].name, Journalists: members}
		cost, entries := s.habitCost(habit, journalists, f)
		cost.addTokens(params.Quotas)
		group.addShare(1, cost)
		report.addShare(float64(members)/float64(journalists), cost)
		report.Groups, report.PIREntries = append(report.Groups, group), max(report.PIREntries, entries)
	}
	return report
}

// habitCost is the day of one journalist with that habit, and the largest store that she fetches from.
func (s *Sample) habitCost(habit, journalists int, f factors) (cost Cost, entries int) {
	each := 1 / (s.traffic.days * float64(s.traffic.sidecars[habit]))
	var batches, envelope float64
	for _, e := range s.traffic.exchanges {
		if e.habit != habit {
			continue
		}
		fixed, perMember := float64(e.fixed), float64(e.perMember)*f.members
		switch e.purpose {
		case readChain:
			mail := float64(e.mail)*f.mail() + float64(e.coverKeys)*f.senders*f.rate
			// Each further page takes a request for it and one for the head.
			times := 2*max(1, math.Ceil((mail+perMember)/wire.PageTarget)) - 1
			cost.add(each*times, (fixed+mail)/times, perMember/times, true)
		case postSlot:
			cost.add(each*f.rate*f.recipients, fixed, 0, true)
		case postCoverKey:
			cost.add(each*f.rate, fixed, 0, true)
		case fetchMailbox:
			cost.add(each*f.mail()/f.members, fixed, 0, true)
		case fetchPrivately:
			stored := min(max(1, int(float64(e.entries)*f.mail())), pir.MaxEntries)
			request, response, _ := pir.Sizes(0, stored) // within its range
			cost.add(each*f.rate, fixed+float64(request+response), 0, true)
			entries = max(entries, stored)
		case readReplies:
			pages := max(1, math.Ceil(perMember/float64(len(wire.Encode(make([]byte, wire.ReplySize))))/wire.MaxRepliesPerBatch))
			cost.add(each*pages, 0, fixed+perMember/pages, false)
		case postReplies:
			batches, envelope = batches+each, fixed
			cost.TotalMB += each * perMember / megabyte
		default:
			cost.add(each, 0, fixed, false)
		}
	}
	// An owner lets her turn pass if no search waits, which a small network sees more often.
	params := s.config.Params
	turns := habits[habit].onlineShare() / days(params.ReplyGap.Duration())
	batches += turns * (turnsTaken(journalists, params) - turnsTaken(s.config.Sidecars, params))
	cost.add(max(batches, float64(journalists)/wire.MaxRepliesPerBatch), 0, envelope, false)
	return cost, entries
}

// turnsTaken is the chance that a block has brought a search since an owner's last turn to reply.
func turnsTaken(journalists int, params wire.Params) float64 {
	turnsInPeriod := float64(params.Period) / float64(params.ReplyGap)
	hasSearch := 1 - math.Exp(-float64(journalists)*float64(params.Period.Duration())/float64(virtualnet.Day))
	noTurn := math.Exp(-turnsInPeriod)
	noTurnBeforeNextSearch := hasSearch * noTurn / (1 - (1-hasSearch)*noTurn)
	return (1 - noTurnBeforeNextSearch) * hasSearch / turnsInPeriod
}

// addTokens spreads the fetching of an epoch's RSA tokens over its days.
func (c *Cost) addTokens(quotas wire.Counts) {
	size := len(wire.Encode(make([]byte, token.MaxBlindedSize))) + len(wire.Encode(make([]byte, token.MaxResponseSize)))
	for purpose, quota := range quotas {
		requests := math.Ceil(float64(quota) / wire.MaxTokensPerFetch)
		times, bytes := requests/days(netsetup.DefaultEpochLength), float64(size)*float64(quota)/requests
		if wire.Purpose(purpose) == wire.ForTraffic {
			c.add(times, bytes, 0, true)
		} else {
			c.add(times, 0, bytes, false)
		}
	}
}
