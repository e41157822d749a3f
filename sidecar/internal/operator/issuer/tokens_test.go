package issuer

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore/sqlstoretest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestTokensBuyOnlyTheirPurposeUpToQuotaAndGrants(t *testing.T) {
	eachScheme(t, func(t *testing.T, w *world, location string) {
		i := w.open(location)
		ana, ben := w.admit(i, "Ana"), w.admit(i, "Ben")
		kinds := []wire.Kind{wire.KindQuery, wire.KindRecord, wire.KindSlot}
		for purpose := range wire.Purpose(wire.Purposes) {
			tokens := newTokens(1)
			require.NoError(t, ana.endorse(i, 1, purpose, tokens))
			require.NoError(t, w.spend(1, kinds[purpose], tokens[0]))
			require.ErrorIs(t, w.spend(1, kinds[(purpose+1)%3], tokens[0]), wire.ErrForged)
		}
		requireCode(t, wire.CodeOverQuota, ana.getSearches(i, searchQuota))
		require.NoError(t, ana.getSearches(i, searchQuota-1))
		requireCode(t, wire.CodeOverQuota, ana.getSearches(i, 1))
		require.NoError(t, ben.getSearches(i, 1))

		for range 2 {
			require.NoError(t, i.Grant(t.Context(), "Ana", 1, wire.ForSearch, 1))
		}
		require.NoError(t, ana.getSearches(i, 2))
		requireCode(t, wire.CodeOverQuota, ana.getSearches(i, 1))
		allowance, err := ana.allowance(i, 1)
		require.NoError(t, err)
		require.Equal(t, wire.Allowance{Access: w.Access(1), Granted: wire.Counts{8, 3, 300}, Issued: wire.Counts{8, 1, 1}}, allowance)
	})
}

func TestQuotaHoldsUnderConcurrentRequestsToSeveralProcesses(t *testing.T) {
	eachScheme(t, func(t *testing.T, w *world, location string) {
		processes := []*Issuer{w.open(location), w.open(location), w.open(location)}
		ana := w.admit(processes[0], "Ana")
		var obtained atomic.Int64
		together(6, func(n int) {
			for {
				err := ana.getSearches(processes[n%3], 1)
				if err == nil {
					obtained.Add(1)
				} else if wire.CodeOf(err) != wire.CodeSessionExpired {
					assert.Equal(t, wire.CodeOverQuota, wire.CodeOf(err), "%v", err)
					return
				}
				time.Sleep(time.Duration(n) * time.Millisecond) // so that sessions stop replacing each other
			}
		})
		require.EqualValues(t, searchQuota, obtained.Load())
		require.Equal(t, searchQuota, ana.searchesIssued(processes[1]))
	})
}

// Without the member's lock, two processes on PostgreSQL would both see the last token as free.
func TestProcessesRaceForTheLastToken(t *testing.T) {
	sqlstoretest.Each(t, func(t *testing.T, location string) {
		w := newWorld(t, withScheme(token.RSA))
		processes := []*Issuer{w.open(location), w.open(location), w.open(location)}
		ana := w.admit(processes[0], "Ana")
		require.NoError(t, ana.getSearches(processes[0], searchQuota))
		for round := range 12 {
			require.NoError(t, processes[0].Grant(t.Context(), "Ana", 1, wire.ForSearch, 1))
			var winners atomic.Int64
			together(len(processes), func(n int) {
				blinded := append(make([]byte, token.MaxBlindedSize-2), byte(round+1), byte(n))
				if send(processes[n], wire.RouteTokens, wire.TokensRequest{Credential: ana.credential, Epoch: 1, Blinded: [][]byte{blinded}}) == nil {
					winners.Add(1)
				}
			})
			require.EqualValues(t, 1, winners.Load())
		}
	})
}

func TestRepeatedRequestGetsTheSameAnswerForFree(t *testing.T) {
	eachScheme(t, func(t *testing.T, w *world, location string) {
		i := w.open(location)
		ana := w.admit(i, "Ana")
		f := ana.prepareSearches(i, 2)
		answers := make([][][]byte, 4)
		together(len(answers), func(n int) {
			var err error
			answers[n], err = f.send(i)
			assert.NoError(t, err)
		})
		require.Equal(t, 2, ana.searchesIssued(i))
		require.NoError(t, ana.getSearches(i, searchQuota-2))

		require.NoError(t, i.Close())
		i = w.open(location)
		again, err := f.send(i)
		require.NoError(t, err)
		for _, answer := range answers {
			require.Equal(t, again, answer)
		}
		require.NoError(t, f.finish(again))
		require.Equal(t, searchQuota, ana.searchesIssued(i))
	})
}

func TestMalformedRequestCostsNothing(t *testing.T) {
	eachScheme(t, func(t *testing.T, w *world, location string) {
		i := w.open(location)
		ana := w.admit(i, "Ana")
		f := ana.prepareSearches(i, 2)
		good := f.request.Blinded[0]
		modulus := w.Epochs[0].Issuers[0].Keys[wire.ForSearch][1:]
		for _, bad := range [][]byte{nil, good[1:], append(slices.Clone(good), 0), bytes.Repeat([]byte{0xff}, len(good)), append(slices.Clone(modulus), make([]byte, 256-len(modulus))...)} {
			spoiled := f
			spoiled.request.Blinded = [][]byte{good, bad}
			_, err := spoiled.send(i)
			requireCode(t, wire.CodeMalformed, err)
		}
		spoiled := f
		spoiled.request.Purpose = wire.Purposes
		requireCode(t, wire.CodeMalformed, send(i, wire.RouteTokens, spoiled.request))
		spoiled = f
		spoiled.request.Blinded = nil
		requireCode(t, wire.CodeMalformed, send(i, wire.RouteTokens, spoiled.request))
		spoiled.request.Blinded = slices.Repeat([][]byte{good}, wire.MaxTokensPerFetch+1)
		requireCode(t, wire.CodeTooLarge, send(i, wire.RouteTokens, spoiled.request))
		require.Zero(t, ana.searchesIssued(i))

		responses, err := f.send(i)
		require.NoError(t, err)
		require.NoError(t, f.finish(responses))
	})
}

func TestRSAHasNoSessions(t *testing.T) {
	w := newWorld(t, withScheme(token.RSA))
	i := w.open(sqlstore.Memory)
	ana := w.admit(i, "Ana")
	_, err := ana.commit(i, 1, wire.ForSearch, 1)
	requireCode(t, wire.CodeMalformed, err)
	f := ana.prepareSearches(i, 1)
	f.request.Session[0] = 1
	requireCode(t, wire.CodeMalformed, send(i, wire.RouteTokens, f.request))
}

func TestEpochsOpenAndClose(t *testing.T) {
	w := newWorld(t, nil)
	i := w.open(sqlstore.Memory)
	ana := w.admit(i, "Ana")
	require.NoError(t, ana.getSearches(i, searchQuota))
	second := w.Epochs[1].Start.Time()
	for _, step := range []struct {
		at   time.Time
		open []uint32
	}{
		{second.Add(-7*day - time.Millisecond), []uint32{1}},
		{second.Add(-7 * day), []uint32{1, 2}},
		{second.Add(day - time.Millisecond), []uint32{1, 2}},
		{second.Add(day), []uint32{2}},
	} {
		w.setClock(step.at)
		for epoch := range uint32(5) {
			allowance, err := ana.allowance(i, epoch)
			if slices.Contains(step.open, epoch) {
				require.NoError(t, err)
				require.Equal(t, w.Access(epoch), allowance.Access)
				require.NoError(t, ana.endorse(i, epoch, wire.ForTraffic, newTokens(1)))
			} else {
				requireCode(t, wire.CodeExpired, err)
				requireCode(t, wire.CodeExpired, ana.endorse(i, epoch, wire.ForTraffic, newTokens(1)))
			}
		}
	}
	require.NoError(t, ana.endorse(i, 2, wire.ForSearch, newTokens(searchQuota)), "each epoch has a quota of its own")
}

func TestTwoOfThreeIssuers(t *testing.T) {
	for _, scheme := range []token.Scheme{token.RSA, token.Abe} {
		stores := []map[string]string{sqlstoretest.Locations(t), sqlstoretest.Locations(t), sqlstoretest.Locations(t)}
		for store := range stores[0] {
			t.Run(fmt.Sprint(scheme, "/", store), func(t *testing.T) {
				w := newWorld(t, func(spec *netsetup.Spec) {
					spec.Scheme, spec.Epochs, spec.Issuers, spec.Threshold = scheme, 1, netsetuptest.IssuerAddresses(3), 2
				})
				var issuers []*Issuer
				var ana []laptop
				for index := range 3 {
					issuers = append(issuers, w.openWith(w.config(stores[index][store], index)))
					ana = append(ana, w.admit(issuers[index], "Ana"))
				}
				requireCode(t, wire.CodeNotMember, ana[0].standing(issuers[1]))

				// Each pair works without the third, and the three pairs together make exactly the quota.
				for _, pair := range [][2]int{{0, 1}, {0, 2}, {1, 2}} {
					tokens := newTokens(searchQuota / 3)
					require.NoError(t, ana[pair[0]].endorse(issuers[pair[0]], 1, wire.ForSearch, tokens))
					require.ErrorIs(t, w.spend(1, wire.KindQuery, tokens[0]), wire.ErrForged)
					require.NoError(t, ana[pair[1]].endorse(issuers[pair[1]], 1, wire.ForSearch, tokens))
					for _, endorsed := range tokens {
						require.NoError(t, w.spend(1, wire.KindQuery, endorsed))
					}
				}
				for index, i := range issuers {
					requireCode(t, wire.CodeOverQuota, ana[index].getSearches(i, 1))
					record := newTokens(1)
					require.NoError(t, ana[index].endorse(i, 1, wire.ForRecord, record))
					require.NoError(t, w.spend(1, wire.KindRecord, record[0]))
					requireCode(t, wire.CodeOverQuota, ana[index].endorse(i, 1, wire.ForRecord, newTokens(1)))
				}
				require.ErrorIs(t, w.spend(1, wire.KindQuery, w.TokenFrom(1, wire.ForSearch, 0, 0)), wire.ErrForged)
			})
		}
	}
}

// The bound in docs/operators/operating.md: a stolen key gives one member the two honest shares, 4/3 of a quota.
func TestOneStolenKeyOfThreeDoesNotLiftTheLimit(t *testing.T) {
	w := newWorld(t, func(spec *netsetup.Spec) { spec.Issuers, spec.Threshold = netsetuptest.IssuerAddresses(3), 2 })
	searches := 0
	for _, honest := range []int{1, 2} {
		i := w.openWith(w.config(sqlstore.Memory, honest))
		thief := w.admit(i, "Mallory")
		for {
			tokens := []wire.Token{w.TokenFrom(1, wire.ForSearch, 0)}
			if err := thief.endorse(i, 1, wire.ForSearch, tokens); err != nil {
				requireCode(t, wire.CodeOverQuota, err)
				break
			}
			require.NoError(t, w.spend(1, wire.KindQuery, tokens[0]))
			searches++
		}
	}
	require.Equal(t, searchQuota*4/3, searches)
}

func TestOneMemberCannotCrowdTheIssuer(t *testing.T) {
	w := newWorld(t, nil)
	i := w.open(sqlstore.Memory)
	ana, ben := w.admit(i, "Ana"), w.admit(i, "Ben")
	leave, err := i.desks.enter(t.Context(), "Ana")
	require.NoError(t, err)
	results := make(chan error)
	for range MaxQueue {
		go func() { _, err := ana.commit(i, 1, wire.ForSearch, 1); results <- err }()
	}
	requireCode(t, wire.CodeBusy, <-results)
	require.NoError(t, ben.getSearches(i, 1))
	leave()
	for range MaxQueue - 1 {
		err = errors.Join(err, <-results)
	}
	require.NoError(t, err)
	require.Empty(t, i.desks.byMember)
}

func BenchmarkIssueFullBatch(b *testing.B) {
	for _, scheme := range []token.Scheme{token.RSA, token.Abe} {
		b.Run(string(scheme), func(b *testing.B) {
			w := newWorld(b, withScheme(scheme))
			i := w.open(b.TempDir() + "/issuer.db")
			var inIssuer time.Duration
			handler := i.handler
			i.handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				defer func(start time.Time) { inIssuer += time.Since(start) }(time.Now())
				handler.ServeHTTP(w, r)
			})
			for n := 0; b.Loop(); n++ {
				require.NoError(b, w.admit(i, fmt.Sprint(n)).endorse(i, 1, wire.ForTraffic, newTokens(wire.MaxTokensPerFetch)))
			}
			b.ReportMetric(float64(inIssuer.Microseconds())/float64(b.N*wire.MaxTokensPerFetch), "issuer-µs/token")
		})
	}
}
