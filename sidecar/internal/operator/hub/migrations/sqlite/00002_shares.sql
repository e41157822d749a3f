-- +goose Up
-- Seats number the pseudonyms from 0.
ALTER TABLE pseudonyms ADD COLUMN seat INTEGER NOT NULL DEFAULT 0;
UPDATE pseudonyms SET seat = numbered.seat
FROM (SELECT nym, row_number() OVER (ORDER BY nym) - 1 AS seat FROM pseudonyms) AS numbered
WHERE numbered.nym = pseudonyms.nym;

-- signers is a big-endian number with a bit set for the seat of each pseudonym that has replied.
ALTER TABLE queries ADD COLUMN unsigned INTEGER NOT NULL DEFAULT 0;
ALTER TABLE queries ADD COLUMN signers BLOB;
UPDATE queries SET unsigned = total;

-- The shares are listed in shares.go.
CREATE TABLE usage_by_share (
    expires INTEGER NOT NULL,
    share INTEGER NOT NULL,
    bytes INTEGER NOT NULL,
    PRIMARY KEY (expires, share)
) STRICT;

-- What is held already is counted as it would be now. The board's share is what the others leave.
INSERT INTO usage_by_share (expires, share, bytes)
SELECT expires, share, sum(bytes) FROM (
    SELECT expires, 2 AS share, count(*) * (1644 + 64) AS bytes FROM replies GROUP BY expires
    UNION ALL SELECT 9223372036854775807, 3, size FROM filters WHERE size > 400000
    UNION ALL SELECT expires, 4, sum(length(content) + 64) FROM mailboxes GROUP BY expires
    UNION ALL SELECT expires, 4, mail_size + coalesce(length(slots), 0) FROM blocks
    UNION ALL SELECT 9223372036854775807, 4, coalesce(length(data), 0) + 64 FROM pending WHERE section = 1
) AS held
WHERE expires IN (SELECT expires FROM usage)
GROUP BY expires, share;

INSERT INTO usage_by_share (expires, share, bytes)
SELECT expires, 0, bytes - (SELECT coalesce(sum(bytes), 0) FROM usage_by_share WHERE expires = usage.expires)
FROM usage;

DROP TABLE usage;
ALTER TABLE usage_by_share RENAME TO usage;

-- What each share held when the last window ended.
CREATE TABLE last_window (share INTEGER PRIMARY KEY, bytes INTEGER NOT NULL) STRICT;
