package share

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/owner"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func document(id string, spellings ...string) corpus.Document {
	made := corpus.Document{ID: id, Project: "leak"}
	for _, spelling := range spellings {
		made.Names = append(made.Names, corpus.Name{Spelling: spelling, Category: "PERSON"})
	}
	return made
}

var everything = corpus.Selection{Everything: true}

// member stands in for a journalist, so that a test can hold up her publishing. The black-box tests use a real one.
type member struct {
	store table.Store
	// gate, if set, holds a publication at the point past which it cannot be cancelled.
	gate chan struct{}

	mutex           sync.Mutex
	state           owner.PublicationState
	keys            []string
	calls           int
	content, staged *owner.Content
	alerts          sync.Map
}

func (m *member) CanPublish() error  { return nil }
func (m *member) Epoch() *wire.Epoch { return nil }

func keysIn(content *owner.Content) (keys []string) {
	for _, shared := range content.Documents {
		keys = append(keys, shared.Keys...)
	}
	for _, counted := range content.Names {
		keys = append(keys, fmt.Sprint(counted.Key, ":", counted.Documents))
	}
	return keys
}

func (m *member) PublishContent(_ context.Context, content *owner.Content, _ func(int, int), also func(table.Tx)) error {
	if m.gate != nil && len(keysIn(content)) > 0 {
		<-m.gate
	}
	m.mutex.Lock()
	m.keys, m.content, m.staged, m.calls = keysIn(content), content, nil, m.calls+1
	m.state = owner.PublicationState{Empty: len(m.keys) == 0}
	m.mutex.Unlock()
	return table.Update(m.store, also)
}

func (m *member) Withdraw(ctx context.Context, also func(table.Tx)) error {
	return m.PublishContent(ctx, &owner.Content{}, nil, also)
}

func (m *member) Stage(_ context.Context, content *owner.Content, also func(table.Tx, wire.Hash)) error {
	filter := wire.Sum(fmt.Append(nil, keysIn(content)))
	m.mutex.Lock()
	m.staged, m.state.Staged = content, filter
	m.mutex.Unlock()
	return table.Update(m.store, func(tx table.Tx) { also(tx, filter) })
}

func (m *member) Unstage(table.Tx) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.staged, m.state.Staged = nil, wire.Hash{}
}

// This member's publications are live at once, so there is none to hold.
func (m *member) HoldPublication(table.Tx)    {}
func (m *member) ReleasePublication(table.Tx) {}

// rotate is the routine record.
func (m *member) rotate() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.keys, m.staged = keysIn(m.staged), nil
	m.state = owner.PublicationState{Empty: len(m.keys) == 0, Filter: m.state.Staged}
}

func (m *member) Filter(table.Tx) wire.Hash {
	state, _ := m.Publication()
	return state.Filter
}

func (m *member) Audit() (owner.Audit, error) { return owner.Audit{}, errors.ErrUnsupported }

func (m *member) Alert(code notice.Code, present bool) { m.alerts.Store(code, present) }

func (m *member) Publication() (owner.PublicationState, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.state, nil
}

type source struct {
	corpus.Static
	// stuck makes a read last until it is cancelled.
	stuck   bool
	failure error
	version string
	reads   int
}

func (s *source) Version(context.Context, corpus.Selection) (string, error) {
	return s.version, s.failure
}

func (s *source) Collect(ctx context.Context, selection corpus.Selection, progress corpus.Progress) (*corpus.Collection, error) {
	if s.stuck && selection.Everything {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	if s.failure != nil {
		return nil, s.failure
	}
	s.reads++
	return s.Static.Collect(ctx, selection, progress)
}

type fixture struct {
	*Service
	t      *testing.T
	member *member
	source *source
}

// with runs a test on a virtual clock, and fails it if any work outlives Close.
func with(t *testing.T, test func(*testing.T, fixture)) {
	synctest.Test(t, func(t *testing.T) {
		f := fixture{t: t, member: &member{store: table.NewMemory(), state: owner.PublicationState{Empty: true}}, source: &source{Static: corpus.Static{
			document("a", "Ida Verne", "Sam Deepwell"), document("b", "Ida Verne"), document("c", "Ida Verne", "Zoë Marsh"),
		}}}
		f.Service = New(Config{Member: f.member, Store: f.member.store, Source: f.source})
		defer f.Close()
		test(t, f)
	})
}

func (f fixture) previewed(selection corpus.Selection) Preview {
	_, err := f.StartPreview(selection)
	require.NoError(f.t, err)
	synctest.Wait()
	return f.Preview()
}

func (f fixture) settled(_ Publication, err error) Publication {
	require.NoError(f.t, err)
	synctest.Wait()
	publication, err := f.Publication()
	require.NoError(f.t, err)
	return publication
}

func codeOf[T any](_ T, err error) wire.Code { return wire.CodeOf(err) }

func planOf(t *testing.T, documents corpus.Static, selection corpus.Selection, limit int) plan {
	collected, err := documents.Collect(t.Context(), selection, nil)
	require.NoError(t, err)
	sifted, err := collected.Sift(t.Context(), selection, nevershare.New(nil), nil)
	require.NoError(t, err)
	made, err := newPlan(t.Context(), sifted.Collection, selection.Similar, limit, nil)
	require.NoError(t, err)
	return made
}
