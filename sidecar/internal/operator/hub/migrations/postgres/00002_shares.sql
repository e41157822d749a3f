-- +goose Up
-- The SQLite migration explains each step.

ALTER TABLE pseudonyms ADD COLUMN seat BIGINT NOT NULL DEFAULT 0;
UPDATE pseudonyms SET seat = numbered.seat
FROM (SELECT nym, row_number() OVER (ORDER BY nym) - 1 AS seat FROM pseudonyms) AS numbered
WHERE numbered.nym = pseudonyms.nym;

ALTER TABLE queries ADD COLUMN unsigned BIGINT NOT NULL DEFAULT 0;
ALTER TABLE queries ADD COLUMN signers BYTEA;
UPDATE queries SET unsigned = total;

CREATE TABLE usage_by_share (
    expires BIGINT NOT NULL,
    share INTEGER NOT NULL,
    bytes BIGINT NOT NULL,
    PRIMARY KEY (expires, share)
);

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

CREATE TABLE last_window (share INTEGER PRIMARY KEY, bytes BIGINT NOT NULL);
