-- +goose Up
-- Times are milliseconds since 1970, and none is finer than a period.

-- The chain. Only a PIR network has slots, which are served by position.
CREATE TABLE blocks (
    number INTEGER PRIMARY KEY,
    time INTEGER NOT NULL,
    expires INTEGER NOT NULL,
    has_checkpoint INTEGER NOT NULL,
    board_size INTEGER NOT NULL,
    mail_size INTEGER NOT NULL,
    hash BLOB NOT NULL,
    header BLOB NOT NULL,
    checkpoint BLOB,
    board BLOB,
    notices BLOB,
    pool BLOB,
    slots BLOB
) STRICT;

-- What waits for a block. Records and revocations bring their row of the roster.
CREATE TABLE pending (
    section INTEGER NOT NULL,
    period INTEGER NOT NULL,
    key BLOB NOT NULL,
    nym BLOB,
    sequence INTEGER,
    lapses INTEGER,
    data BLOB,
    PRIMARY KEY (section, period, key)
) STRICT, WITHOUT ROWID;

-- Every pseudonym ever seen, as of the last write.
CREATE TABLE pseudonyms (
    nym BLOB PRIMARY KEY,
    identity BLOB NOT NULL,
    sequence INTEGER NOT NULL,
    lapses INTEGER NOT NULL,
    filter BLOB
) STRICT, WITHOUT ROWID;
CREATE INDEX pseudonyms_by_filter ON pseudonyms (filter);

-- Each pseudonym's record or revocation, as of the last block.
CREATE TABLE roster (
    nym BLOB NOT NULL PRIMARY KEY,
    sequence INTEGER NOT NULL,
    lapses INTEGER NOT NULL,
    entry BLOB NOT NULL
) STRICT;

-- A filter goes once kept_until has passed and no current record names it.
CREATE TABLE filters (
    hash BLOB NOT NULL PRIMARY KEY,
    size INTEGER NOT NULL,
    kept_until INTEGER NOT NULL,
    data BLOB NOT NULL
) STRICT;

CREATE TABLE spent (
    epoch INTEGER NOT NULL,
    key BLOB NOT NULL,
    entry BLOB NOT NULL,
    expires INTEGER NOT NULL,
    PRIMARY KEY (epoch, key)
) STRICT, WITHOUT ROWID;
CREATE INDEX spent_by_expiry ON spent (expires);

-- Entries that have had their effect, whichever token paid.
CREATE TABLE seen (id BLOB PRIMARY KEY, expires INTEGER NOT NULL) STRICT, WITHOUT ROWID;
CREATE INDEX seen_by_expiry ON seen (expires);

CREATE TABLE queries (id BLOB PRIMARY KEY, total INTEGER NOT NULL, expires INTEGER NOT NULL) STRICT, WITHOUT ROWID;
CREATE INDEX queries_by_expiry ON queries (expires);

CREATE TABLE replies (
    query BLOB NOT NULL,
    position INTEGER NOT NULL,
    expires INTEGER NOT NULL,
    sealed BLOB NOT NULL,
    UNIQUE (query, position, expires)
) STRICT;
CREATE INDEX replies_by_expiry ON replies (expires);

-- The content is a mailbox's sealed bytes or, for a slot that travels in a block, their hash.
CREATE TABLE mailboxes (
    address BLOB NOT NULL,
    expires INTEGER NOT NULL,
    content BLOB NOT NULL,
    UNIQUE (address, expires)
) STRICT;
CREATE INDEX mailboxes_by_expiry ON mailboxes (expires);

-- Bytes that count towards the storage cap, by when they stop counting.
CREATE TABLE usage (expires INTEGER PRIMARY KEY, bytes INTEGER NOT NULL) STRICT;
