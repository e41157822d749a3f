package share

import (
	"context"
	"crypto/rand"
	"net/http"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// PreviewLife is how long a preview stays in memory after it was last paged through.
	PreviewLife = time.Hour
)

// Preview is the latest preview and its progress.
type Preview struct {
	ID         string            `json:"id,omitempty"`
	Work       Work              `json:"work"`
	Selection  *corpus.Selection `json:"selection,omitempty"`
	Exposure   *Figures          `json:"exposure,omitempty"`
	Dropped    []Dropped         `json:"dropped,omitempty"`
	NeverShare *ListEffect       `json:"neverShare,omitempty"`
	Overflow   *Overflow         `json:"overflow,omitempty"`
	File       *namefile.Layout  `json:"file,omitempty"`
}

// Dropped counts the names in the chosen documents that one reason keeps out.
type Dropped struct {
	Reason   corpus.Reason `json:"reason"`
	Names    int           `json:"names"`
	Examples []Name        `json:"examples"`
}

// ListEffect sums up what the never-share list did.
type ListEffect struct {
	Entries int `json:"entries"`
	// Warnings counts the entries that removed nothing, or of which one name removed nothing.
	Warnings int `json:"warnings"`
	Doubts   int `json:"doubts"`
}

type preview struct {
	*task
	id    string
	asked corpus.Selection
	// shown is asked, with the whole never-share list.
	shown  corpus.Selection
	expiry *time.Timer
	// read is set once the source has been read, and before the list is looked up.
	read atomic.Pointer[reading]

	// prepared is set once, and read only after the task is done.
	prepared
	table nameTable
}

// StartPreview reads a selection in place of the last preview. Nothing leaves the machine.
func (s *Service) StartPreview(selection corpus.Selection) (Preview, error) {
	return s.previewOf(selection, false)
}

// RefinePreview is StartPreview, but does not read again what the last preview read.
func (s *Service) RefinePreview(selection corpus.Selection) (Preview, error) {
	return s.previewOf(selection, true)
}

func (s *Service) previewOf(selection corpus.Selection, reuse bool) (Preview, error) {
	s.commands.Lock()
	defer s.commands.Unlock()
	if s.closed {
		return Preview{}, errClosed
	}
	selection, err := s.complete(selection)
	if err != nil {
		return Preview{}, err
	}
	var read *reading
	if last := s.currentPreview(); reuse && last != nil && last.asked.ReadsLike(selection) {
		read = last.read.Load()
	}
	err = s.replacePreview(selection, read)
	return s.Preview(), err
}

// replacePreview reads the source unless it is given what was read.
func (s *Service) replacePreview(selection corpus.Selection, read *reading) error {
	p := &preview{id: strings.ToLower(rand.Text()), asked: selection}
	err := table.View(s.config.Store, func(tx table.Tx) { p.shown = withList(selection, listFor(tx, selection)) })
	if err != nil {
		s.dropPreview()
		return err
	}
	last := s.currentPreview()
	if last != nil {
		last.stop()
		last.expiry.Stop()
	}
	p.read.Store(read)
	p.expiry = time.AfterFunc(PreviewLife, func() { s.expire(p) })
	p.task = s.start(Reading, func(ctx context.Context, t *task) (err error) {
		if read == nil {
			read, err = s.read(ctx, t, selection)
			if err != nil {
				return err
			}
			p.read.Store(read)
		}
		p.prepared, err = s.prepare(ctx, t, selection, read)
		p.expiry.Reset(PreviewLife)
		return err
	})
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.preview = p
	return nil
}

func (s *Service) currentPreview() *preview {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.preview
}

func (s *Service) expire(p *preview) {
	s.commands.Lock()
	defer s.commands.Unlock()
	if s.currentPreview() == p && !p.progress().Running() {
		s.dropPreview()
		go debug.FreeOSMemory()
	}
}

func (s *Service) dropPreview() {
	s.mutex.Lock()
	p := s.preview
	s.preview = nil
	s.mutex.Unlock()
	if p != nil {
		p.stop()
		p.expiry.Stop()
	}
}

// Preview is idle once it has been published or has expired.
func (s *Service) Preview() Preview {
	p := s.currentPreview()
	if p == nil {
		return Preview{Work: Work{State: Idle}}
	}
	described := Preview{ID: p.id, Work: p.progress(), Selection: new(p.shown)}
	if described.Work.State != Done {
		return described
	}
	described.Selection = new(withList(p.selection, p.entries))
	described.Exposure = new(p.figures.atRate(SearchesPerMonth(s.config.Member.Epoch())))
	described.Overflow, described.File = p.overflow, p.File
	for _, dropped := range p.Dropped {
		described.Dropped = append(described.Dropped, Dropped{dropped.Reason, dropped.Names, spelled(dropped.Examples)})
	}
	described.NeverShare = &ListEffect{Entries: len(p.effects), Doubts: p.doubts}
	for _, effect := range p.effects {
		if effect.Warns() {
			described.NeverShare.Warnings++
		}
	}
	return described
}

var errNoPreview = wire.Refuse(http.StatusConflict, "no_preview", "That preview is unfinished, has expired or was replaced. Preview again.")

func (s *Service) finishedPreview() (*preview, error) {
	p := s.currentPreview()
	if p == nil || p.progress().State != Done {
		return nil, errNoPreview
	}
	return p, nil
}
