package share

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

// BenchmarkAMillionNames times what she waits for while reviewing. Each step runs once, since the second time is cached.
func BenchmarkAMillionNames(b *testing.B) {
	documents := make(corpus.Static, 500_000)
	for i := range documents {
		documents[i] = document("", fmt.Sprint("Orla Velbadon ", i), fmt.Sprint("Quist Holding ", i), fmt.Sprint("Orla Velbadon ", i%5000))
	}
	store := table.NewMemory()
	s := New(Config{Member: &member{store: store}, Store: store, Source: documents})
	defer s.Close()
	step := func(name string, work func() error) {
		started := time.Now()
		require.NoError(b, work())
		<-s.currentPreview().ended
		b.Logf("%s: %v", name, time.Since(started).Round(time.Microsecond))
	}
	page := func(page NamesPage) func() error {
		return func() error { _, err := s.PreviewNames(page); return err }
	}
	step("preview", func() error {
		_, err := s.StartPreview(corpus.Selection{Everything: true, NamesOnly: true})
		return err
	})
	require.Equal(b, 1_000_000, s.Preview().Exposure.Names)
	step("rarest first", page(NamesPage{Sort: new(Rarest)}))
	step("another page", page(NamesPage{Sort: new(Rarest), Offset: 700_000}))
	step("by name", page(NamesPage{Sort: new(ByName)}))
	step("a filter", page(NamesPage{Sort: new(ByName), Contains: "holding 77"}))
	step("a never-share entry", func() error {
		_, err := s.ChangeNeverShare(ListChange{Add: nevershare.Entries([]string{"Tess Harrow"})})
		return err
	})
	step("a name left out", func() error {
		_, err := s.RefinePreview(corpus.Selection{Everything: true, NamesOnly: true, ExcludedNames: []string{"Quist Holding 7"}})
		return err
	})
}
