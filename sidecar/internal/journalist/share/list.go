package share

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxListBytes bounds the never-share list's text, with its other decodings.
const MaxListBytes = 16 << 20

// standing applies to every selection. Only ChangeNeverShare takes anything off it.
const standing table.One[[]nevershare.Entry] = "never-share"

// listFor returns the standing entries, and then the selection's own or, if it has none, the last published one's.
func listFor(tx table.Tx, selection corpus.Selection) []nevershare.Entry {
	own := selection.NeverShare
	if last := chosen.Get(tx); own == nil && last != nil {
		own = last.NeverShare
	}
	entries := standing.Get(tx)
	return append(entries, unlisted(entries, nevershare.Entries(own))...)
}

func fits(entries []nevershare.Entry) bool {
	size := 0
	for _, entry := range entries {
		size += len(entry.Text) + len(strings.Join(entry.Otherwise, ""))
	}
	return len(entries) <= corpus.MaxListLength && size <= MaxListBytes
}

// unlisted returns the candidates that are new and not blank, each once.
func unlisted(listed, candidates []nevershare.Entry) (fresh []nevershare.Entry) {
	known := map[string]bool{"": true}
	for _, entry := range listed {
		known[entry.Text] = true
	}
	for _, entry := range candidates {
		entry.Text = strings.TrimSpace(entry.Text)
		if !known[entry.Text] {
			known[entry.Text], fresh = true, append(fresh, entry)
		}
	}
	return fresh
}

func textsOf(entries []nevershare.Entry) []string {
	texts := make([]string, len(entries))
	for i, entry := range entries {
		texts[i] = entry.Text
	}
	return texts
}

// withList is a selection as callers are shown it.
func withList(selection corpus.Selection, entries []nevershare.Entry) corpus.Selection {
	selection.NeverShare = textsOf(entries)
	return selection
}

// thisBuild is new with each upgrade. If the program cannot find its own file, it is new with each start.
func thisBuild() string {
	path, _ := os.Executable()
	info, err := os.Stat(path)
	if err != nil {
		return rand.Text()
	}
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano())
}

// listDigest covers the build, since another version may read the same list more strictly.
func (s *Service) listDigest(entries []nevershare.Entry) wire.Hash {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q", s.config.Build)
	for _, entry := range entries {
		fmt.Fprintf(hash, "%q%q", entry.Text, entry.Otherwise)
	}
	return wire.Hash(hash.Sum(nil))
}

// NeverShare is the list and, after a change, what that did.
type NeverShare struct {
	Entries []ListEntry `json:"entries"`
	Added   []string    `json:"added,omitempty"`
	// Skipped counts the lines that would have protected nobody.
	Skipped int            `json:"skipped,omitempty"`
	File    *namefile.Form `json:"file,omitempty"`
}

type ListEntry struct {
	ID   string `json:"id"`
	Text string `json:"text"`
	// Names are the parts that it is read as.
	Names []string `json:"names"`
}

func describeList(entries []nevershare.Entry) NeverShare {
	described := NeverShare{Entries: make([]ListEntry, len(entries))}
	for i, entry := range entries {
		described.Entries[i] = ListEntry{nevershare.ID(entry.Text), entry.Text, nevershare.Parts(entry.Text)}
	}
	return described
}

func (s *Service) NeverShare() (NeverShare, error) {
	var entries []nevershare.Entry
	err := table.View(s.config.Store, func(tx table.Tx) { entries = listFor(tx, corpus.Selection{}) })
	return describeList(entries), err
}

// ListChange removes, and then adds.
type ListChange struct {
	Add []nevershare.Entry
	// Remove holds ids. One that is not on the list is no error.
	Remove  []string
	Replace bool
}

var (
	errListTooLarge = wire.Refuse(http.StatusUnprocessableEntity, wire.CodeTooLarge,
		"The never-share list may hold %d entries and %d MiB, so nothing was added. Remove some, or leave out columns.",
		corpus.MaxListLength, MaxListBytes>>20)
	errProtectsNobody = wire.Refuse(http.StatusUnprocessableEntity, "bad_entry",
		"That has no letter or digit to match, so it would protect nobody. The list was not changed. Give a name.")
	errListChanged = wire.Refuse(http.StatusConflict, "list_changed",
		"The never-share list changed meanwhile, so this was stopped and nothing was published. Preview and publish again.")
)

// ChangeNeverShare saves the change, and applies it to the preview. The publication is compared with it in the background.
func (s *Service) ChangeNeverShare(change ListChange) (NeverShare, error) {
	useless := func(entry nevershare.Entry) bool { return !nevershare.Protects(entry.Text) }
	usable := slices.DeleteFunc(slices.Clone(change.Add), useless)
	if len(change.Add) > 0 && len(usable) == 0 {
		return NeverShare{}, errProtectsNobody
	}
	skipped := len(change.Add) - len(usable)
	change.Add = usable

	s.commands.Lock()
	defer s.commands.Unlock()
	if s.closed {
		return NeverShare{}, errClosed
	}
	// Work that began with the old list must end before the new one is said to be saved.
	if current := s.currentPublishing(); current.underWay() {
		current.stopFor(errListChanged)
	}
	s.stopChecks()
	var entries, added []nevershare.Entry
	err := table.Try(s.config.Store, func(tx table.Tx) (err error) {
		entries, added, err = changeList(tx, change)
		if len(added) > 0 {
			s.config.Member.HoldPublication(tx)
		}
		return err
	})
	if err != nil {
		return NeverShare{}, err
	}
	described := describeList(entries)
	described.Skipped = skipped
	for _, entry := range added {
		described.Added = append(described.Added, nevershare.ID(entry.Text))
	}
	// A preview that is still reading the source has yet to look the list up.
	if p := s.currentPreview(); p != nil && p.read.Load() != nil {
		err = s.replacePreview(change.applyTo(p.asked), p.read.Load())
	}
	return described, errors.Join(err, s.startWatching())
}

func (c ListChange) removes() func(text string) bool {
	ids := make(map[string]bool, len(c.Remove))
	for _, id := range c.Remove {
		ids[id] = true
	}
	return func(text string) bool { return c.Replace || ids[nevershare.ID(text)] }
}

func (c ListChange) applyTo(selection corpus.Selection) corpus.Selection {
	selection.NeverShare = slices.DeleteFunc(slices.Clone(selection.NeverShare), c.removes())
	return selection
}

// changeList also moves the last selection's own entries to the standing list, where she now manages them.
func changeList(tx table.Tx, change ListChange) (entries, added []nevershare.Entry, err error) {
	removes := change.removes()
	entries = slices.DeleteFunc(listFor(tx, corpus.Selection{}), func(e nevershare.Entry) bool { return removes(e.Text) })
	added = unlisted(entries, change.Add)
	entries = append(entries, added...)
	if len(added) > 0 && !fits(entries) {
		return nil, nil, errListTooLarge
	}
	standing.Set(tx, entries)
	if last := chosen.Get(tx); last != nil {
		last.NeverShare = nil
		chosen.Set(tx, last)
	}
	return entries, added, nil
}
