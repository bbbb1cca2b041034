-- Columns named "sealed", "secret", "verifier" and "tokens" are encrypted with HUB_SECRET_KEY.

create table source (
    name   text primary key,
    sealed text not null
);

-- Rows are never deleted, so that a fence only rises.
create table lease (
    name       text primary key,
    holder     text        not null,
    fence      bigint      not null,
    expires_at timestamptz not null
) with (fillfactor = 30);

create table stream (
    source                     text primary key,
    owner                      uuid        not null unique, -- digest of the source's name, issuer and client
    secret                     text        not null,
    applied                    text,
    since                      timestamptz,
    status                     text        not null default 'enabled',
    status_reason              text,
    status_at                  timestamptz not null default 'epoch',
    verification_tried_at      timestamptz,
    verification_asked_at      timestamptz, -- the last try that the transmitter took
    verification_waiting_since timestamptz,
    verified_at                timestamptz,
    failure                    text,
    poll_failure               text
);

create table stream_subject (
    source      text    not null references stream on delete cascade,
    id          uuid    not null,
    subject     text    not null,
    included    boolean not null,
    verified    boolean,
    listed      boolean not null,
    applied_for timestamptz, -- the "since" of the stream that has been told
    refusal     text,
    primary key (source, id)
);

create table oauth_consent (
    source     text primary key,
    state_hash text        not null,
    verifier   text        not null,
    issuer     text        not null,
    expires_at timestamptz not null
);

create table oauth_grant (
    source text primary key,
    client uuid not null,
    tokens text not null
);

create table hub_key (
    kid             text primary key,
    number          bigint generated always as identity,
    use             text        not null,
    sealed          text, -- null once the key is withdrawn
    active_from     timestamptz not null,
    published_until timestamptz,
    first           boolean     not null default false
);
-- Replicas that start together agree on one first key.
create unique index hub_key_first on hub_key (use) where first;

-- The body is text, not jsonb, which would reorder members and cannot hold a NUL.
create sequence event_number;
create table event (
    id          uuid primary key, -- digest of source, jti and type
    number      bigint      not null,
    source      text        not null,
    type        text        not null,
    received_at timestamptz not null,
    terms       bigint[]    not null, -- digests of the jti and of the subject's values
    body        text        not null
);
create index event_by_time on event (received_at, number);
create index event_by_source on event (source, received_at, number);
create index event_by_type on event (type, received_at, number);
create index event_by_term on event using gin (terms);

-- Events that Kafka has not acknowledged yet. Rows live for milliseconds, so it is vacuumed by count, not by share.
create table outbox (
    event_id   uuid primary key,
    number     bigint      not null,
    size       integer     not null,
    created_at timestamptz not null default now()
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 10000);
create index outbox_in_order on outbox (number);

create table rejection (
    id          bigint generated always as identity primary key,
    source      text        not null,
    delivery    text        not null,
    received_at timestamptz not null,
    err         text        not null,
    check_name  text        not null,
    description text        not null,
    expected    text,
    received    text,
    jti         text
);
create index rejection_by_source on rejection (source, received_at, id);

create table fact (
    id       uuid primary key, -- digest of signal, source and principal
    at       timestamptz not null,
    severity integer     not null,
    event_id uuid        not null,
    body     text        not null,
    version  bigint      not null
);
create index fact_by_version on fact (version, id);
