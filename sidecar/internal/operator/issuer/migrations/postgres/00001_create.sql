-- +goose Up

-- One row: whose store this is.
CREATE TABLE issuer_identity (
    one    BIGINT PRIMARY KEY CHECK (one = 1),
    root   BYTEA NOT NULL,
    issuer BIGINT NOT NULL
);

-- Credentials, invitations, subjects and sign-ins are hashes.
CREATE TABLE members (
    name            TEXT PRIMARY KEY,
    suspended       BOOLEAN NOT NULL DEFAULT FALSE,
    credential      BYTEA UNIQUE,
    invitation      BYTEA UNIQUE,
    -- In hours since 1970, and NULL once the invitation is used.
    invitation_ends BIGINT,
    subject         BYTEA UNIQUE,
    sign_in         BYTEA,
    -- In days since 1970.
    sign_in_day     BIGINT,
    -- The open session's name. Its secrets are never stored.
    session         BYTEA
);

CREATE TABLE quotas (
    member  TEXT NOT NULL REFERENCES members,
    epoch   BIGINT NOT NULL,
    purpose BIGINT NOT NULL,
    extra   BIGINT NOT NULL DEFAULT 0,
    issued  BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (member, epoch, purpose)
);

-- Requests that were charged. An answer is kept only if it cannot be computed again.
CREATE TABLE charges (
    epoch   BIGINT NOT NULL,
    request BYTEA NOT NULL,
    answer  BYTEA,
    PRIMARY KEY (epoch, request)
);
