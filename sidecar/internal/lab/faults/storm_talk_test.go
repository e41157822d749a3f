//go:build faults

package faults

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// dialogue is one conversation. Each text starts with the dialogue's number and its own.
//
// A restored vault loses what it was told after the backup, if the hub no longer holds it or was not
// asked for it in time, and what it wrote after the backup. It loses the keys of a conversation that
// began after the backup, whose further messages are then shown as failed. Nothing else is lost.
type dialogue struct {
	number int
	query  wire.Hash
	sides  [2]*side
}

type side struct {
	*person
	dialogue *dialogue
	peer     *side
	// id is empty while her vault does not have the conversation.
	id   string
	said []string
	// heard holds the peer's texts that any copy of her vault has shown.
	heard map[string]bool
	// excused holds those that a restore took from her.
	excused map[string]bool
	// forgot is set if a restore may have taken the conversation's keys.
	forgot bool
}

func (s *storm) sidesOf(p *person) (sides []*side) {
	for _, t := range s.talks {
		for _, own := range t.sides {
			if own.person == p && own.id != "" {
				sides = append(sides, own)
			}
		}
	}
	return sides
}

func (s *storm) compose(own *side) string {
	text := fmt.Sprintf("%d %d %s ", own.dialogue.number, len(own.said), own.Name)
	if s.dice.IntN(8) == 0 {
		text += strings.Repeat("long ", 200)
	}
	own.said = append(own.said, text)
	return text
}

func (s *storm) startTalk(p *person) {
	if len(p.searches) == 0 {
		return
	}
	a := p.searches[len(p.searches)-1]
	found, posted := Must(p.GetSearch(a.id)), s.log.posted[a.query]
	results := slices.Concat(found.Matches, found.Partial)
	if len(results) == 0 || s.Now().Sub(posted) > virtualnet.Week {
		return
	}
	nym := results[s.dice.IntN(len(results))].Nym
	owner := s.people[slices.IndexFunc(s.people, func(other *person) bool { return other.nym == nym })]
	if slices.ContainsFunc(s.talks, func(t *dialogue) bool { return t.query == a.query && t.sides[1].person == owner }) {
		return
	}
	t := &dialogue{number: len(s.talks), query: a.query}
	for i, who := range []*person{p, owner} {
		t.sides[i] = &side{person: who, dialogue: t, heard: map[string]bool{}, excused: map[string]bool{}}
	}
	t.sides[0].peer, t.sides[1].peer = t.sides[1], t.sides[0]
	t.sides[1].forgot = s.log.answers[a.query][owner][0].restores != owner.restores
	s.talks = append(s.talks, t)
	text := s.compose(t.sides[0])
	s.write(p, text, func() error {
		_, err := p.Converse(a.id, nym, text, true)
		return err
	})
}

func (s *storm) say(own *side) {
	text := s.compose(own)
	s.write(own.person, text, func() error {
		_, err := own.Send(own.id, text, false)
		return err
	})
}

func (s *storm) write(p *person, text string, send func() error) {
	if s.attempt(p, send, "conversation_ended") {
		p.written = append(p.written, text)
		s.happened["message"]++
	}
}

func numbers(text string) (dialogue, message int) {
	Must(fmt.Sscan(text, &dialogue, &message))
	return dialogue, message
}

// conversations reads all that a member is shown, and finds which side each conversation is.
func (s *storm) conversations(p *person) map[*side]talk.Conversation {
	shown := map[*side]talk.Conversation{}
	for _, own := range s.sidesOf(p) {
		own.id = ""
	}
	inspect(p, func() {
		for _, listed := range Must(p.Conversations()) {
			c := Must(p.GetConversation(listed.ID))
			number, _ := numbers(c.Messages[0].Text)
			own := s.talks[number].sides[slices.Index([]string{"querier", "owner"}, c.Role)]
			if own.person != p || own.id != "" {
				s.fail("%s has a conversation that is not hers, or has one twice", p.Name)
			}
			own.id, shown[own] = c.ID, c
		}
	})
	return shown
}

func (s *storm) noteRestore(p *person) {
	s.conversations(p)
	for _, t := range s.talks {
		for _, own := range t.sides {
			if own.person == p {
				own.forgot = own.forgot || own.id == ""
				maps.Copy(own.excused, own.heard)
			}
		}
	}
}

// checkTalks returns a message that should still arrive or be acknowledged, if there is one.
func (s *storm) checkTalks() (outstanding string) {
	shown, kept := map[*side]talk.Conversation{}, map[string]bool{}
	for _, p := range s.people {
		maps.Copy(shown, s.conversations(p))
	}
	for own, c := range shown {
		s.checkHeard(own, c)
	}
	for own, c := range shown {
		for _, message := range c.Messages {
			if message.From == "me" {
				kept[message.Text] = true
				outstanding = max(outstanding, s.checkSent(own, message, shown[own.peer], c))
			}
		}
	}
	for _, p := range s.people {
		if at := slices.IndexFunc(p.written, func(text string) bool { return !kept[text] }); at >= 0 {
			s.fail("%s's message %.20q was accepted and is gone", p.Name, p.written[at])
		}
	}
	return outstanding
}

func (s *storm) checkHeard(own *side, c talk.Conversation) {
	last, seen := -1, map[string]bool{}
	for _, message := range c.Messages {
		if message.From != "peer" {
			continue
		}
		_, position := numbers(message.Text)
		// Pairwise mailboxes are fetched shuffled, so what a restored vault fetches again has no order.
		// Nor has what a restored peer sends again.
		again := own.excused[message.Text] && (s.params.Delivery == wire.Pairwise || own.peer.restores > 0)
		switch {
		case !slices.Contains(own.peer.said, message.Text):
			s.fail("%s heard %.20q, which her peer never said", own.Name, message.Text)
		case seen[message.Text]:
			s.fail("%s heard %.20q twice", own.Name, message.Text)
		case position < last && !again:
			s.fail("%s heard %.20q after message %d", own.Name, message.Text, last)
		}
		if !own.heard[message.Text] {
			s.happened["message heard"]++
		}
		last, seen[message.Text], own.heard[message.Text] = max(last, position), true, true
	}
}

func (s *storm) checkSent(own *side, message talk.Message, theirs, ours talk.Conversation) (outstanding string) {
	const giveUp = 8*virtualnet.Week + 4*virtualnet.Week // eight from its first slot, which may wait for a sleeper
	held := slices.ContainsFunc(theirs.Messages, func(m talk.Message) bool { return m.Text == message.Text })
	cutOff := own.dialogue.sides[1].revoked || own.peer.forgot || (own.forgot && ours.Role == "querier")
	age := s.Now().Sub(message.At)
	switch message.State {
	case talk.MessageDelivered:
		if !held && !own.peer.excused[message.Text] {
			s.fail("%s is shown %.20q as delivered, and %s does not have it", own.Name, message.Text, own.peer.Name)
		}
	case talk.MessageFailed:
		if !cutOff && age < 7*virtualnet.Week {
			s.fail("%s's message %.20q failed without cause", own.Name, message.Text)
		}
		if !cutOff && !own.peer.heard[message.Text] {
			s.fail("%s's message %.20q did not get through in eight weeks", own.Name, message.Text)
		}
	default:
		if !cutOff || own.dialogue.sides[1].revoked || age > giveUp {
			return fmt.Sprintf("%s's message %.20q to %s is still %s", own.Name, message.Text, own.peer.Name, message.State)
		}
	}
	return ""
}
