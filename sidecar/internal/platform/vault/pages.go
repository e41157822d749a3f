package vault

import (
	"crypto/subtle"
	"encoding/binary"
	"encoding/hex"
	"errors"

	"github.com/ncruces/go-sqlite3"
	"github.com/ncruces/go-sqlite3/util/vfsutil"
	"github.com/ncruces/go-sqlite3/vfs"
)

// SQLite reaches the disk through three layers:
//
//	pageFile     clears unused space, and stamps and checks each page
//	Adiantum     encrypts each block of the database and its journal
//	afterHeader  hides the header's block
const (
	pageSize   = 4096 // Adiantum's block, too
	stampSize  = 16   // reserved at the end of each page
	usableSize = pageSize - stampSize
	// maxPages keeps the first byte of a page number below 2, which clearUnused relies on.
	maxPages = 1<<25 - 1
)

// plainFile drops the abilities that would take SQLite around these layers.
type plainFile struct{ vfs.File }

func (f plainFile) DeviceCharacteristics() vfs.DeviceCharacteristic {
	return f.File.DeviceCharacteristics() &^ (vfs.IOCAP_SUBPAGE_READ | vfs.IOCAP_BATCH_ATOMIC)
}

func (f plainFile) Unwrap() vfs.File { return f.File }

type headerVFS struct{ vfs.VFS }

func (v headerVFS) OpenFilename(name *vfs.Filename, flags vfs.OpenFlag) (vfs.File, vfs.OpenFlag, error) {
	file, outFlags, err := vfsutil.WrapOpenFilename(v.VFS, name, flags)
	if err == nil && flags&vfs.OPEN_MAIN_DB != 0 {
		file = afterHeader{plainFile{file}}
	}
	return file, outFlags, err
}

type afterHeader struct{ plainFile }

func (f afterHeader) ReadAt(p []byte, offset int64) (int, error) {
	return f.File.ReadAt(p, offset+headerSize)
}

func (f afterHeader) WriteAt(p []byte, offset int64) (int, error) {
	return f.File.WriteAt(p, offset+headerSize)
}

func (f afterHeader) Truncate(size int64) error { return f.File.Truncate(size + headerSize) }

func (f afterHeader) Size() (int64, error) {
	size, err := f.File.Size()
	return size - headerSize, err
}

// pageVFS serves one database.
type pageVFS struct {
	vfs.VFS
	key, stamp []byte
	file       *pageFile
}

func (v *pageVFS) OpenFilename(name *vfs.Filename, flags vfs.OpenFlag) (vfs.File, vfs.OpenFlag, error) {
	file, outFlags, err := vfsutil.WrapOpenFilename(v.VFS, name, flags)
	if err != nil || flags&vfs.OPEN_MAIN_DB == 0 {
		return file, outFlags, err
	}
	// Given here, the key is in no SQL text or file name that an error could quote.
	if _, err := vfsutil.WrapPragma(file, "hexkey", hex.EncodeToString(v.key)); err != nil {
		return nil, outFlags, errors.Join(err, file.Close())
	}
	v.file = &pageFile{plainFile{file}, v.stamp}
	return v.file, outFlags, nil
}

// pageFile authenticates pages by encode-then-encipher. Adiantum is a wide-block cipher whose tweak is
// the page's position, so a changed or moved page decrypts to noise, and its stamp is gone.
// The stamp is secret so that no row, once copied to the journal, can pass for a page.
type pageFile struct {
	plainFile
	stamp []byte
}

func (f *pageFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.File.ReadAt(p, offset)
	// SQLite peeks at the first bytes before it repairs a torn write, and reads them again as a page.
	if n == pageSize && subtle.ConstantTimeCompare(p[usableSize:pageSize], f.stamp) != 1 {
		return 0, sqlite3.IOERR_DATA
	}
	return n, err
}

func (f *pageFile) WriteAt(page []byte, offset int64) (int, error) {
	if len(page) != pageSize || offset%pageSize != 0 {
		return 0, sqlite3.IOERR_WRITE
	}
	// In place, so that SQLite's cached copy, which it later writes to the journal, is clean too.
	if !clearUnused(page[:usableSize], offset/pageSize+1) {
		return 0, sqlite3.IOERR_DATA
	}
	copy(page[usableSize:], f.stamp)
	return f.File.WriteAt(page, offset)
}

// clearUnused zeroes the gap and the free blocks of a b-tree page, and reports whether it is well formed.
// secure_delete erases a row where it lies, but not the copies that rebalancing left in other pages.
// The layout is that of https://sqlite.org/fileformat2.html, sections 1.6 to 1.8.
func clearUnused(page []byte, number int64) bool {
	const pointerMapInterval = usableSize/5 + 1
	start := 0
	if number == 1 {
		start = 100
	} else if (number-2)%pointerMapInterval == 0 {
		return true
	}
	var pointers int
	switch page[start] {
	case 2, 5: // interior
		pointers = start + 12
	case 10, 13: // leaf
		pointers = start + 8
	default: // overflow pages begin with a page number
		return true
	}
	field := func(at int) int { return int(binary.BigEndian.Uint16(page[at:])) }
	gap, content := pointers+2*field(start+3), field(start+5)
	if gap > content || content > len(page) {
		return false
	}
	clear(page[gap:content])
	for block, floor := field(start+1), content; block != 0; block = field(block) {
		if block < floor || block+4 > len(page) {
			return false
		}
		floor = block + field(block+2)
		if floor < block+4 || floor > len(page) {
			return false
		}
		clear(page[block+4 : floor])
	}
	return true
}
