package hub

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func (r *rig) expectWith(want wire.Code, route string, value any, header, proof string) {
	r.t.Helper()
	request := r.request(route, wire.Encode(value))
	request.Header.Set(header, proof)
	body, code := r.send(request)
	require.Equal(r.t, want, code, "%.300q", body)
}

func (r *rig) batch(queries ...wire.Hash) wire.Entry {
	var replies []wire.Reply
	for _, query := range queries {
		replies = append(replies, newReply(query))
	}
	return r.entry(wire.KindReplies, replies)
}

func (r *rig) answer(want wire.Code, by member, queries ...wire.Hash) {
	r.t.Helper()
	batch := r.batch(queries...)
	signer := wire.EncodeProof(wire.SignBatch(by.key, by.Identity, batch))
	r.expectWith(want, wire.RouteEntries, wire.Post{Entry: batch}, wire.HeaderSigner, signer)
}

func (r *rig) listed() member {
	owner := newMember()
	r.publish(accepted, owner, 1, newFilter())
	return owner
}

func (r *rig) repliesHeld(query wire.Hash) int { return len(r.repliesTo(query, 0).Sealed) }

func TestASearchKeepsOneReplyFromEachPseudonymAndFewOthers(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		r.limits.spareReplies = 3
		flooder, honest, revoked := r.listed(), r.listed(), r.listed()
		r.post(accepted, revoked.revocation())
		flooded, quiet := r.search(), r.search()
		for range 4 {
			r.answer(accepted, flooder, flooded)
		}
		require.Equal(t, 1, r.repliesHeld(flooded))

		for range 3 {
			r.post(accepted, r.batch(flooded))
			r.answer(accepted, newMember(), flooded)
		}
		r.answer(accepted, revoked, flooded)
		require.Equal(t, 1+2+3, r.repliesHeld(flooded), "one signed, one for each listed pseudonym, and the spare")

		r.post(accepted, r.batch(flooded, quiet))
		r.publish(accepted, flooder, 2, newFilter())
		r.another().answer(accepted, flooder, flooded, quiet)
		r.answer(accepted, honest, flooded, quiet)
		require.Equal(t, []int{7, 3}, []int{r.repliesHeld(flooded), r.repliesHeld(quiet)})
	})
}

func TestNoFloodPutsASignedReplyBeyondWhatAQuerierReads(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		r.limits.spareReplies = wire.MaxCheckpointEntries
		owner, query := r.listed(), r.search()
		require.NoError(t, r.change(t.Context(), func(s *session) {
			s.exec("UPDATE queries SET unsigned = $1", wire.MaxCheckpointEntries)
		}))
		r.post(accepted, r.batch(query))
		r.answer(accepted, owner, query)
		require.Equal(t, 1, r.repliesHeld(query))
	})
}

func TestNobodyTakesAnotherPseudonymsPlace(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		owner, thief, query := r.listed(), r.listed(), r.search()
		post := wire.Post{Entry: r.batch(query)}
		for signer, code := range map[string]wire.Code{
			wire.EncodeProof(wire.SignBatch(thief.key, owner.Identity, post.Entry)):     wire.CodeForged,
			wire.EncodeProof(wire.SignBatch(owner.key, owner.Identity, r.batch(query))): wire.CodeForged,
			wire.EncodeProof(wire.Stamp{}):                                              wire.CodeMalformed,
			"not base64":                                                                wire.CodeMalformed,
		} {
			r.expectWith(code, wire.RouteEntries, post, wire.HeaderSigner, signer)
		}
		r.answer(accepted, owner, query)
		require.Equal(t, 1, r.repliesHeld(query))
	})
}

func TestAHubCanKeepSignedRepliesOnly(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		config := Config{Database: r.location, Epochs: r.net.Epochs, Now: r.time, SignedRepliesOnly: true}
		r.Hub = must(Open(t.Context(), config))
		defer r.Close()
		query := r.search()
		r.post(wire.CodeFull, r.batch(query))
		r.answer(wire.CodeFull, newMember(), query)
		r.answer(accepted, r.listed(), query)
		require.Equal(t, 1, r.repliesHeld(query))
	})
}
