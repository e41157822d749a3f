package corpus

import "context"

// Static is an in-memory Source.
type Static []Document

var errPending = &kindError{ErrUnavailable, "not implemented"}

func Open(string, Options) (Source, error) { return nil, errPending }
func (s Static) Read(context.Context, Selection, Progress) ([]Document, error) {
	return nil, errPending
}
func (s Static) Catalog(context.Context) (Catalog, error) { return Catalog{}, errPending }
func (s Static) Suggest(context.Context, []string, string, int) ([]Name, error) {
	return nil, errPending
}
func (s Static) NamesOf(context.Context, string, string, string) ([]Name, error) {
	return nil, errPending
}
func (s Static) Check(context.Context) (string, error) { return "", errPending }
