package vault

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"lukechampine.com/adiantum"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

const markerSize = len("<k000000>")

// recoverable decrypts every block of every file, as someone with the key could, and returns the markers.
func recoverable(t *testing.T, v *Vault) map[string]bool {
	t.Helper()
	cipher, found := adiantum.New(v.db.pages.key), map[string]bool{}
	for name, content := range files(t, string(v.folder)) {
		blocks := []byte(content)
		if !strings.HasSuffix(name, journalSuffix) {
			blocks = blocks[headerSize:]
		}
		for at := 0; at+pageSize <= len(blocks); at += pageSize {
			plain := cipher.Decrypt(blocks[at:at+pageSize], binary.LittleEndian.AppendUint64(nil, uint64(at)))
			for _, part := range bytes.Split(plain, []byte("<"))[1:] {
				if len(part) >= markerSize-1 && part[markerSize-2] == '>' && (part[0] == 'k' || part[0] == 'v') && part[1] == '0' {
					found["<"+string(part[:markerSize-1])] = true
				}
			}
		}
	}
	return found
}

func TestDeletedRowsCannotBeRecoveredWithTheKey(t *testing.T) {
	v := mustOpen(t, t.TempDir(), secret)
	must(t, v.db.conn.Exec("PRAGMA cache_size = 20")) // so that pages also reach the file before a rollback
	random, serial := rand.New(rand.NewPCG(3, 4)), 0
	live := map[string]string{}
	for round := range 12 {
		abort := round%4 == 2
		err := v.Update(func(tx table.Rows) error {
			for range 500 {
				serial++
				key, value := fmt.Sprintf("<k%06d>", random.IntN(1500)), fmt.Sprintf("<v%06d>", serial)
				stored := []byte(key + strings.Repeat(" ", 60))
				if random.IntN(12) < round {
					must(t, tx.Delete("t", stored))
					value = ""
				} else {
					must(t, tx.Put("t", stored, []byte(strings.Repeat(value, []int{1, 2, 3, 5, 8, 13, 40, 90, 700}[random.IntN(9)]))))
				}
				if !abort {
					live[key] = value
				}
			}
			if abort {
				return table.ErrStop
			}
			return nil
		})
		if errors.Is(err, table.ErrStop) != abort {
			t.Fatal(err)
		}
		found := recoverable(t, v)
		for key, value := range live {
			if value != "" {
				if !found[key] || !found[value] {
					t.Fatalf("round %d: the search misses the live row %s, so it proves nothing", round, key)
				}
				delete(found, key)
				delete(found, value)
			}
		}
		if len(found) > 0 {
			t.Fatalf("round %d: %d deleted keys and values can be recovered", round, len(found))
		}
	}
	must(t, v.Check())
}

func FuzzClearUnused(f *testing.F) {
	f.Add([]byte{13, 0, 20, 0, 1, 0, 16, 0, 0, 16, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 0, 0, 0, 8, 1, 1, 1, 1}, uint8(3))
	f.Add([]byte{2, 0, 12, 0, 0, 0, 12, 0, 0, 0, 0, 0, 0, 12, 0, 4}, uint8(4))
	f.Fuzz(func(t *testing.T, start []byte, number uint8) {
		page := make([]byte, usableSize)
		copy(page, start)
		if clearUnused(page, int64(number)+1) {
			once := string(page)
			if !clearUnused(page, int64(number)+1) || string(page) != once {
				t.Error("clearing a page twice changes it, so a rollback would too")
			}
		}
	})
}
