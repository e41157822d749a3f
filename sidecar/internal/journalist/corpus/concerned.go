package corpus

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
)

// concerns says, by their numbers, which spellings a never-share list has anything to say about.
type concerns struct {
	list      *nevershare.List
	spellings []bool
}

// concernedBy is the slow part of sifting. It uses every core, and is done again only for a list with something new.
func (c *Collection) concernedBy(ctx context.Context, list *nevershare.List, progress Progress) ([]bool, error) {
	if last := c.lastConcerns.Load(); last != nil && list.Within(last.list) {
		return last.spellings, nil
	}
	const block = 4096
	concerned := make([]bool, len(c.spellings))
	for first := 0; first < len(concerned); first += block {
		progress.report(first, len(concerned))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		var claimed atomic.Int64
		var workers sync.WaitGroup
		claim := func() int { return first + int(claimed.Add(1)) - 1 }
		for range runtime.GOMAXPROCS(0) {
			workers.Go(func() {
				for i := claim(); i < min(first+block, len(concerned)); i = claim() {
					s := c.spellings[i]
					concerned[i] = (s.documents > 0 || s.linked) && list.Concerns(c.texts.get(s.text))
				}
			})
		}
		workers.Wait()
	}
	c.lastConcerns.Store(&concerns{list, concerned})
	return concerned, nil
}
