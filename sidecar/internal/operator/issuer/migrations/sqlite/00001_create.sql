-- +goose Up

-- One row: whose store this is.
CREATE TABLE issuer_identity (
    one    INTEGER PRIMARY KEY CHECK (one = 1),
    root   BLOB NOT NULL,
    issuer INTEGER NOT NULL
);

-- Credentials, invitations, subjects and sign-ins are hashes.
CREATE TABLE members (
    name            TEXT PRIMARY KEY,
    suspended       BOOLEAN NOT NULL DEFAULT FALSE,
    credential      BLOB UNIQUE,
    invitation      BLOB UNIQUE,
    -- In hours since 1970, and NULL once the invitation is used.
    invitation_ends INTEGER,
    subject         BLOB UNIQUE,
    sign_in         BLOB,
    -- In days since 1970.
    sign_in_day     INTEGER,
    -- The open session's name. Its secrets are never stored.
    session         BLOB
);

CREATE TABLE quotas (
    member  TEXT NOT NULL REFERENCES members,
    epoch   INTEGER NOT NULL,
    purpose INTEGER NOT NULL,
    extra   INTEGER NOT NULL DEFAULT 0,
    issued  INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (member, epoch, purpose)
);

-- Requests that were charged. An answer is kept only if it cannot be computed again.
CREATE TABLE charges (
    epoch   INTEGER NOT NULL,
    request BLOB NOT NULL,
    answer  BLOB,
    PRIMARY KEY (epoch, request)
);
