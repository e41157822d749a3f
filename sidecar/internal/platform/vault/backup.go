package vault

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"
	"golang.org/x/text/unicode/norm"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

const (
	backupMagic   = "DSNBACKP"
	backupVersion = 1
	// maxBackupWorkFactor lets a backup ask for 1 GiB of memory at most.
	maxBackupWorkFactor = 20
)

// backupWorkFactor is age's default: scrypt with N = 2^18.
var backupWorkFactor = 18

// A backup is an age file that holds a backupHeader and then, for each row, rowSizes and the row.
type (
	backupHeader struct {
		Magic       [len(backupMagic)]byte
		Version     uint16
		DataVersion uint16
	}
	rowSizes struct{ Table, Key, Value uint32 }
)

var errNoBackupPassphrase = errors.New("a backup needs a passphrase: give one")

// Backup writes all of the vault's rows to w, encrypted with passphrase alone.
// Transactions wait until it ends, so w should not be slow.
func (v *Vault) Backup(w io.Writer, passphrase string) error {
	if passphrase == "" {
		return errNoBackupPassphrase
	}
	recipient, err := age.NewScryptRecipient(norm.NFC.String(passphrase))
	if err != nil {
		return err
	}
	recipient.SetWorkFactor(backupWorkFactor)
	sealed, err := age.Encrypt(w, recipient)
	if err == nil {
		err = writeBackupHeader(sealed, dataVersion())
	}
	if err == nil {
		err = v.use(func(db *database) error {
			return db.each(func(table string, key, value []byte) error { return writeRow(sealed, table, key, value) })
		})
	}
	// Only closing marks the stream as whole, so a failed backup cannot be restored as a smaller one.
	if err == nil {
		err = sealed.Close()
	}
	if err != nil {
		return fmt.Errorf("cannot write the backup: %w", explain(err))
	}
	return nil
}

// Restore makes a vault in dir from a backup, locked with unlock. It never replaces a vault.
func Restore(dir string, backup io.Reader, passphrase string, unlock Unlock) error {
	if err := restore(folder(dir), backup, passphrase, unlock); err != nil {
		return fmt.Errorf("cannot restore the backup: %w", explain(err))
	}
	return nil
}

func restore(f folder, backup io.Reader, passphrase string, unlock Unlock) error {
	occupied := fmt.Errorf("%w in %s: restore into another folder, or wipe that vault first", ErrExists, f)
	if f.hasVault() {
		return occupied
	}
	rows, err := decryptBackup(backup, passphrase)
	if err != nil {
		return err
	}
	version, err := readBackupHeader(rows)
	if err != nil {
		return err
	}
	lock, err := f.lock()
	if err != nil {
		return err
	}
	defer lock.Close()
	if f.hasVault() {
		return occupied
	}
	_, dataKey, err := f.create(unlock, version, func(tx table.Rows) error { return readRows(rows, tx.Put) })
	clear(dataKey)
	return err
}

func decryptBackup(backup io.Reader, passphrase string) (io.Reader, error) {
	if passphrase == "" {
		return nil, errNoBackupPassphrase
	}
	identity, err := age.NewScryptIdentity(norm.NFC.String(passphrase))
	if err != nil {
		return nil, err
	}
	identity.SetMaxWorkFactor(maxBackupWorkFactor)
	plain, err := age.Decrypt(backup, identity)
	if _, wrong := errors.AsType[*age.NoIdentityMatchError](err); wrong {
		return nil, fmt.Errorf("%w: give the passphrase that was chosen for this backup", ErrWrongKey)
	} else if err != nil {
		// age's error quotes the file, which could be anything.
		return nil, damagedBackup("it does not begin like a backup")
	}
	return bufio.NewReader(plain), nil
}

func damagedBackup(detail string) error {
	return fmt.Errorf("%w (%s): try another copy of the backup", ErrDamaged, detail)
}

func writeBackupHeader(w io.Writer, dataVersion int) error {
	return binary.Write(w, binary.BigEndian, backupHeader{[8]byte([]byte(backupMagic)), backupVersion, uint16(dataVersion)})
}

func readBackupHeader(r io.Reader) (dataVersion int, err error) {
	var h backupHeader
	if binary.Read(r, binary.BigEndian, &h) != nil || string(h.Magic[:]) != backupMagic || h.Version == 0 {
		return 0, damagedBackup("its contents do not begin like a backup's")
	}
	if h.Version > backupVersion {
		return 0, newerVersion(int(h.Version), backupVersion)
	}
	return int(h.DataVersion), checkDataVersion(int(h.DataVersion))
}

func writeRow(w io.Writer, table string, key, value []byte) error {
	start, _ := binary.Append(nil, binary.BigEndian, rowSizes{uint32(len(table)), uint32(len(key)), uint32(len(value))})
	if _, err := w.Write(append(append(start, table...), key...)); err != nil {
		return err
	}
	_, err := w.Write(value)
	return err
}

// readRows visits each row. The slices are only valid during the visit.
func readRows(r io.Reader, visit func(table string, key, value []byte) error) error {
	var buffer bytes.Buffer // grows with the bytes that arrive, not with the sizes claimed
	for {
		var size rowSizes
		err := binary.Read(r, binary.BigEndian, &size)
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a stream that was cut short
			return nil
		}
		if size.Table > MaxTableSize || size.Key > MaxKeySize || size.Value > MaxValueSize {
			return damagedBackup("a row is too large")
		}
		buffer.Reset()
		if err == nil {
			_, err = io.CopyN(&buffer, r, int64(size.Table+size.Key+size.Value))
		}
		if err != nil {
			return damagedBackup("it is cut short, altered or unreadable")
		}
		if err := visit(string(buffer.Next(int(size.Table))), buffer.Next(int(size.Key)), buffer.Bytes()); err != nil {
			return err
		}
	}
}
