package api

import (
	"crypto/rand"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// MaxUploads are held at once. One more ends the oldest.
	MaxUploads = 4
	// UploadLife is how long an upload is kept after its first piece.
	UploadLife = 10 * time.Minute
)

// NameFile is a text or a file, given in one of three ways.
type NameFile struct {
	Text    *string          `json:"text,omitempty"`
	Content []byte           `json:"content,omitempty"`
	Upload  *string          `json:"upload,omitempty"`
	Options namefile.Options `json:"options,omitzero"`
}

type UploadRequest struct {
	ID      *string `json:"id,omitempty"`
	Content []byte  `json:"content"`
}

type Upload struct {
	ID    string `json:"id"`
	Bytes int    `json:"bytes"`
}

// uploads let a file arrive in pieces that are small enough never to touch a disk on the way.
type uploads struct {
	mutex sync.Mutex
	open  []*upload
}

type upload struct {
	id      string
	content []byte
}

var (
	errNoUpload   = wire.Refuse(http.StatusNotFound, wire.CodeNotFound, "That upload has expired. Choose the file again.")
	errOnlyTitles = wire.Refuse(http.StatusUnprocessableEntity, "bad_file",
		"That holds only the titles of columns, so it would protect nobody. The list was not changed. Give names.")
)

func (u *uploads) find(id string) *upload {
	for _, open := range u.open {
		if open.id == id {
			return open
		}
	}
	return nil
}

func (u *uploads) begin() *upload {
	begun := &upload{id: strings.ToLower(rand.Text())}
	u.open = append(slices.Delete(u.open, 0, max(len(u.open)+1-MaxUploads, 0)), begun)
	id := begun.id
	time.AfterFunc(UploadLife, func() {
		u.mutex.Lock()
		defer u.mutex.Unlock()
		u.end(id)
	})
	return begun
}

func (u *uploads) end(id string) {
	u.open = slices.DeleteFunc(u.open, func(open *upload) bool { return open.id == id })
}

func (s *Server) upload(request UploadRequest) (Upload, error) {
	s.uploads.mutex.Lock()
	defer s.uploads.mutex.Unlock()
	var file *upload
	if request.ID == nil {
		file = s.uploads.begin()
	} else {
		file = s.uploads.find(*request.ID)
	}
	if file == nil {
		return Upload{}, errNoUpload
	}
	if len(file.content)+len(request.Content) > namefile.MaxBytes {
		// What has arrived must not pass for the whole file.
		s.uploads.end(file.id)
		return Upload{}, wire.Refuse(http.StatusUnprocessableEntity, wire.CodeTooLarge,
			"The file is larger than %d MiB. Split it.", namefile.MaxBytes>>20)
	}
	file.content = append(file.content, request.Content...)
	return Upload{file.id, len(file.content)}, nil
}

func (s *Server) contentOf(given NameFile) ([]byte, error) {
	switch text, content, uploaded := given.Text != nil, given.Content != nil, given.Upload != nil; {
	case text && !content && !uploaded:
		return []byte(*given.Text), nil
	case content && !text && !uploaded:
		return given.Content, nil
	case !uploaded || text || content:
		return nil, malformed(`Give one of "text", "content" and "upload".`)
	}
	s.uploads.mutex.Lock()
	defer s.uploads.mutex.Unlock()
	file := s.uploads.find(*given.Upload)
	if file == nil {
		return nil, errNoUpload
	}
	return file.content, nil
}

func (s *Server) readNameFile(given NameFile) (*namefile.File, error) {
	content, err := s.contentOf(given)
	if err != nil {
		return nil, err
	}
	file, err := namefile.Read(content, given.Options)
	return file, fileProblem(err)
}

func (s *Server) listNames(given NameFile) (namefile.List, error) {
	file, err := s.readNameFile(given)
	if err != nil {
		return namefile.List{}, err
	}
	list, err := file.List()
	return list, fileProblem(err)
}

func fileProblem(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, namefile.ErrTooLarge):
		return wire.Refuse(http.StatusUnprocessableEntity, wire.CodeTooLarge, "%s", share.Sentence(err))
	}
	return wire.Refuse(http.StatusUnprocessableEntity, "bad_file", "%s", share.Sentence(err))
}
