package hub

import "context"

// Listed counts the pseudonyms that have a current record.
func (h *Hub) Listed(ctx context.Context) (count int, err error) {
	const query = "SELECT count(*) FROM pseudonyms WHERE sequence < $1 AND lapses > $2"
	err = h.db.Row(ctx, query, revokedSequence, int64(h.now())).Scan(&count)
	return count, err
}
