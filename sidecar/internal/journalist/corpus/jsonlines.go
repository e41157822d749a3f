package corpus

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxLineBytes bounds one line of a JSON Lines file, counted in UTF-8.
const MaxLineBytes = 16 << 20

// meter reports the bytes that pass through it.
type meter struct {
	reader      io.Reader
	done, total int
	progress    Progress
}

func (m *meter) Read(buffer []byte) (int, error) {
	n, err := m.reader.Read(buffer)
	if n > 0 {
		m.done += n
		m.progress.report(min(m.done, m.total), m.total)
	}
	return n, err
}

func scanLines(file io.Reader, project string, visit func(record) error) error {
	text, err := decodeText(file)
	if err != nil {
		return unreadable(err)
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, MaxLineBytes+len("\r\n"))
	lines.Split(splitLines)
	number, empty := 1, true
	for ; lines.Scan(); number++ {
		line := bytes.TrimFunc(lines.Bytes(), isPadding)
		if len(line) == 0 {
			continue
		}
		empty = false
		r, err := parseLine(line)
		if err != nil {
			return failure(ErrMalformed, "line %d %v", number, err)
		}
		if r.scattered && len(r.entities) == 0 {
			continue
		}
		r.position, r.Project = number, cmp.Or(r.Project, project)
		if err := visit(r); err != nil {
			return err
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return failure(ErrMalformed, "line %d is longer than %d MiB: put each document on a line of its own", number, MaxLineBytes>>20)
	case err != nil:
		return unreadable(err)
	case empty:
		return failure(ErrMalformed, "the JSON Lines file is empty, as a failed export would leave it: export the documents again")
	}
	return nil
}

// isPadding covers the byte-order marks inside joined files, and DOS's end-of-file mark.
func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\x1a' }

// parseLine's errors continue the phrase "line N", and never quote the line.
func parseLine(line []byte) (record, error) {
	if !utf8.Valid(line) {
		return record{}, errors.New("is not UTF-8: save the file as UTF-8 or UTF-16")
	}
	if line[0] != '{' {
		return record{}, errors.New(`is not a JSON object: put one {"id": …, "entities": […]} on each line (jq -c '.[]' converts a JSON array)`)
	}
	var fields struct {
		ID       label     `json:"id"`
		Title    label     `json:"title"`
		Project  label     `json:"project"`
		Path     string    `json:"path"`
		Tags     labels    `json:"tags"`
		Entities *[]entity `json:"entities"`
		Schema   any       `json:"schema"`
	}
	err := json.Unmarshal(line, &fields)
	if fields.Schema != nil && fields.Entities == nil {
		return parseFollowTheMoney(line)
	}
	if err != nil {
		return record{}, explainJSON(err)
	}
	id := strings.TrimSpace(string(fields.ID))
	if id == "" {
		return record{}, errors.New(`has no "id": give each document one`)
	}
	if fields.Entities == nil {
		return record{}, errors.New(`has no "entities": write [] for a document without names`)
	}
	for i, e := range *fields.Entities {
		if e.Mention == "" {
			return record{}, fmt.Errorf(`has no "mention" in entity %d: write {"mention": …, "category": …}`, i+1)
		}
	}
	return record{
		Document: Document{ID: id, Routing: id, Project: strings.TrimSpace(string(fields.Project)), Title: string(fields.Title)},
		folder:   folderOf(fields.Path),
		tags:     fields.Tags,
		entities: *fields.Entities,
	}, nil
}

func explainJSON(err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("is not valid JSON at byte %d: each line must hold one whole document", syntax.Offset)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && strings.HasPrefix(mismatch.Field, "entities") {
		return errors.New(`has "entities" of the wrong shape: write a list of {"mention": "…", "category": "…"}`)
	}
	return errors.New(`has a field of the wrong type: "id", "title", "project" and "path" are text, and "tags" is a list of text`)
}

// label is text, or a number kept digit for digit.
type label string

func (l *label) UnmarshalJSON(raw []byte) error {
	if raw[0] == '-' || (raw[0] >= '0' && raw[0] <= '9') {
		*l = label(raw)
		return nil
	}
	return json.Unmarshal(raw, (*string)(l))
}

// labels is a list of labels, or a single one.
type labels []string

func (l *labels) UnmarshalJSON(raw []byte) error {
	if raw[0] != '[' {
		raw = fmt.Appendf(nil, "[%s]", raw)
	}
	var list []label
	if err := json.Unmarshal(raw, &list); err != nil {
		return err
	}
	for _, value := range list {
		if value != "" {
			*l = append(*l, string(value))
		}
	}
	return nil
}
