package wire

// Fixed sizes, in bytes.
const (
	AddressSize = 16
	SlotSize    = 1024
	// NoticeSize keeps needless fetches under 5% with up to 200,000 addresses awaited.
	NoticeSize   = 4
	PoolItemSize = AddressSize + SlotSize
	ReplySize    = 1644
)

// Limits that every party enforces.
const (
	MaxIssuers   = 7
	MaxManifests = 16 // in one answer
	MaxQuota     = 100_000
	// MaxRetainedBlocks bounds retention divided by period, and so the headers in one page.
	MaxRetainedBlocks = 30_000

	MaxEntrySize       = 8 << 10 // on the board, stamp included
	MaxRepliesPerBatch = 500     // also in one page of replies
	MaxFilterSize      = 8 << 20
	MaxFiltersPerFetch = 256
	MaxTokensPerFetch  = 256

	MaxBoardEntries      = 2048 // in one block; the rest wait for the next
	MaxPoolSlots         = 8192 // likewise
	MaxNotices           = 1 << 20
	MaxCheckpointEntries = 20_000 // current records and revocations
	HeadHashes           = 16

	// SmallFilterSize holds 100,000 tags. Larger filters are rationed, by the hub and by readers.
	SmallFilterSize = 400_000

	// PageTarget is the size at which the hub ends a page of blocks or filters. One item may exceed it.
	PageTarget = 4 << 20

	MaxSmallBody = 256 << 10 // any request or answer without a limit of its own
	MaxPostBody  = MaxFilterSize + 2*MaxEntrySize
	MaxPageBody  = 48 << 20

	maxArrayLength = 2 * MaxRetainedBlocks
)
