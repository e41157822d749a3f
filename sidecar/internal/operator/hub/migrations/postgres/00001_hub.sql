-- +goose Up
-- The SQLite schema explains the tables that both stores have.

CREATE TABLE blocks (
    number BIGINT PRIMARY KEY,
    time BIGINT NOT NULL,
    expires BIGINT NOT NULL,
    has_checkpoint BOOLEAN NOT NULL,
    board_size BIGINT NOT NULL,
    mail_size BIGINT NOT NULL,
    hash BYTEA NOT NULL,
    header BYTEA NOT NULL,
    checkpoint BYTEA,
    board BYTEA,
    notices BYTEA,
    pool BYTEA,
    slots BYTEA
);

CREATE TABLE pending (
    section INTEGER NOT NULL,
    period BIGINT NOT NULL,
    key BYTEA NOT NULL,
    nym BYTEA,
    sequence BIGINT,
    lapses BIGINT,
    data BYTEA,
    PRIMARY KEY (section, period, key)
);

CREATE TABLE pseudonyms (
    nym BYTEA PRIMARY KEY,
    identity BYTEA NOT NULL,
    sequence BIGINT NOT NULL,
    lapses BIGINT NOT NULL,
    filter BYTEA
);
CREATE INDEX pseudonyms_by_filter ON pseudonyms (filter);

CREATE TABLE roster (nym BYTEA PRIMARY KEY, sequence BIGINT NOT NULL, lapses BIGINT NOT NULL, entry BYTEA NOT NULL);

CREATE TABLE filters (hash BYTEA PRIMARY KEY, size BIGINT NOT NULL, kept_until BIGINT NOT NULL, data BYTEA NOT NULL);
ALTER TABLE filters ALTER data SET STORAGE EXTERNAL;

CREATE TABLE spent (
    epoch BIGINT NOT NULL,
    key BYTEA NOT NULL,
    entry BYTEA NOT NULL,
    expires BIGINT NOT NULL,
    PRIMARY KEY (epoch, key)
);
CREATE INDEX spent_by_expiry ON spent (expires);

CREATE TABLE seen (id BYTEA PRIMARY KEY, expires BIGINT NOT NULL);
CREATE INDEX seen_by_expiry ON seen (expires);

CREATE TABLE queries (id BYTEA PRIMARY KEY, total BIGINT NOT NULL, expires BIGINT NOT NULL);
CREATE INDEX queries_by_expiry ON queries (expires);

CREATE TABLE replies (
    query BYTEA NOT NULL,
    position BIGINT NOT NULL,
    expires BIGINT NOT NULL,
    sealed BYTEA NOT NULL,
    PRIMARY KEY (query, position, expires)
) PARTITION BY LIST (expires);

-- No key can span partitions: the writers' lock is what keeps an address write-once.
CREATE TABLE mailboxes (
    address BYTEA NOT NULL,
    expires BIGINT NOT NULL,
    content BYTEA NOT NULL,
    PRIMARY KEY (address, expires)
) PARTITION BY LIST (expires);

-- Each row stands for the partitions replies_EXPIRES and mailboxes_EXPIRES.
CREATE TABLE partitions (expires BIGINT PRIMARY KEY);

CREATE TABLE usage (expires BIGINT PRIMARY KEY, bytes BIGINT NOT NULL);
