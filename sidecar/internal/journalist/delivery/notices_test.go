package delivery

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// One block of the paper's busiest ordinary day: 1,000 members at four slots a day to each other.
func TestFewFetchesAreNeedless(t *testing.T) {
	const written, own, awaited = 4_000_000 / 96, 4000 / 96, 150_000
	random := rand.NewChaCha8([32]byte{1})
	draw := func() (address wire.Address) {
		_, _ = random.Read(address[:])
		return address
	}
	needless, blocks := 0, 10
	for range blocks {
		addresses := make([]wire.Address, written)
		for i := range addresses {
			addresses[i] = draw()
		}
		slices.SortFunc(addresses, func(a, b wire.Address) int { return bytes.Compare(a[:], b[:]) })
		var block wire.Block
		for _, address := range addresses {
			block.Notices = append(block.Notices, address[:wire.NoticeSize]...)
		}
		isWritten := notices{block}.written()
		if slices.ContainsFunc(addresses, func(a wire.Address) bool { return !isWritten(a) }) {
			t.Fatal("a written address was missed")
		}
		for range awaited {
			if isWritten(draw()) {
				needless++
			}
		}
	}
	if share := float64(needless) / float64(needless+own*blocks); needless == 0 || share >= 0.05 {
		t.Errorf("%d fetches were needless, %.1f%% of all", needless, 100*share)
	}
}
