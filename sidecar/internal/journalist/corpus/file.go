package corpus

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// file is a Source that is read afresh on each call: JSON Lines, a line at a time, or a table of names.
type file struct{ path, project string }

func openFile(path string) Source {
	name := filepath.Base(path)
	return file{path, cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), defaultProject)}
}

// unreadable leaves the path out: it may be an address with a password whose scheme was forgotten.
func unreadable(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return failure(ErrUnavailable,
		"cannot read the source file (%v): check its path; a server's address starts with http:// or https://", err)
}

func (f file) stat() (fs.FileInfo, error) {
	info, err := os.Stat(f.path)
	if err != nil {
		return nil, unreadable(err)
	}
	// A pipe would be empty on the second read, and so would the publication.
	if !info.Mode().IsRegular() {
		return nil, failure(ErrMalformed,
			"the source is not a regular file: give a file, or an address that starts with http:// or https://")
	}
	return info, nil
}

func (f file) Version(context.Context, Selection) (string, error) {
	info, err := f.stat()
	if err != nil {
		return "", err
	}
	return fmt.Sprintln(f.path, info.Size(), info.ModTime().UnixNano()), nil
}

// isJSON goes by the name, and then by how the file starts.
func (f file) isJSON() bool {
	if slices.Contains([]string{".jsonl", ".json", ".ndjson", ".ijson"}, strings.ToLower(filepath.Ext(f.path))) {
		return true
	}
	opened, err := os.Open(f.path)
	if err != nil {
		return true
	}
	defer opened.Close()
	text, err := decodeText(opened)
	if err != nil {
		return true
	}
	start, _ := io.ReadAll(io.LimitReader(text, 4<<10))
	start = bytes.TrimLeftFunc(start, isPadding)
	return bytes.HasPrefix(start, []byte("{")) || namefile.IsJSON(start)
}

// open returns a layout too, for a table.
func (f file) open(options *namefile.Options) (scanned, *namefile.Layout, error) {
	info, err := f.stat()
	if err != nil {
		return scanned{}, nil, err
	}
	if !f.isJSON() {
		return f.openTable(*cmp.Or(options, &namefile.Options{}))
	}
	scan := func(progress Progress, visit func(record) error) error {
		opened, err := os.Open(f.path)
		if err != nil {
			return unreadable(err)
		}
		defer opened.Close()
		return scanLines(&meter{reader: opened, total: int(info.Size()), progress: progress}, f.project, visit)
	}
	return scanned{description: "JSON Lines file", unit: "line", scan: scan}, nil, nil
}

func readTable(path string, options namefile.Options) ([]namefile.Record, namefile.Layout, error) {
	content, err := namefile.Load(path)
	if err != nil {
		return nil, namefile.Layout{}, err
	}
	table, err := namefile.Read(content, options)
	if err != nil {
		return nil, namefile.Layout{}, err
	}
	return table.Records()
}

func (f file) openTable(options namefile.Options) (scanned, *namefile.Layout, error) {
	rows, layout, err := readTable(f.path, options)
	if err != nil {
		return scanned{}, nil, failure(ErrMalformed, "%v", err)
	}
	scan := func(progress Progress, visit func(record) error) error {
		for i, row := range rows {
			err := visit(f.recordOf(row))
			if err != nil {
				return err
			}
			progress.report(i+1, len(rows))
		}
		return nil
	}
	description := fmt.Sprintf("table of names (%s)", strings.TrimSuffix(layout.Format+", "+layout.Encoding, ", "))
	return scanned{description: description, unit: "row", scan: scan}, &layout, nil
}

// recordOf makes a name with no document a document of its own, so that it is not said to occur with any other.
func (f file) recordOf(row namefile.Record) record {
	named := entity{Mention: row.Name, key: names.Key(row.Name)}
	// A column of kinds may hold the journalist's own, such as "minister".
	if slices.Contains(defaultCategories, canonicalCategory(row.Category)) {
		named.Category = row.Category
	}
	id := cmp.Or(row.Document, "name:"+named.key)
	return record{
		Document: Document{ID: id, Project: f.project, Routing: id, Title: cmp.Or(row.Document, row.Name)},
		position: row.Row, folder: folderOf(row.Document), entities: []entity{named}, scattered: true,
	}
}

func (f file) Collect(ctx context.Context, selection Selection, progress Progress) (*Collection, error) {
	source, layout, err := f.open(selection.File)
	if err != nil {
		return nil, err
	}
	collected, err := source.Collect(ctx, selection, progress)
	if err != nil {
		return nil, err
	}
	collected.File = layout
	return collected, nil
}

func (f file) Read(ctx context.Context, selection Selection, progress Progress) ([]Document, error) {
	return readDocuments(ctx, f, selection, progress)
}

func (f file) NamesOf(ctx context.Context, project, id, _ string) ([]Name, error) {
	return namesOf(ctx, f, project, id)
}

func (f file) Catalog(ctx context.Context) (Catalog, error) {
	source, _, err := f.open(nil)
	if err != nil {
		return Catalog{}, err
	}
	return source.Catalog(ctx)
}

func (f file) Suggest(ctx context.Context, projects []string, prefix string, limit int) ([]Name, error) {
	source, _, err := f.open(nil)
	if err != nil {
		return nil, err
	}
	return source.Suggest(ctx, projects, prefix, limit)
}

func (f file) Check(ctx context.Context) (string, error) {
	source, _, err := f.open(nil)
	if err != nil {
		return "", err
	}
	return source.Check(ctx)
}
