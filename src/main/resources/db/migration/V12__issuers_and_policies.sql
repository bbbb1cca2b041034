-- Token issuers and policies that were stored through the API. All of their settings are encrypted.
create table token_issuer (
    name   text primary key,
    sealed text        not null,
    since  timestamptz not null
);

create table policy (
    name   text primary key,
    sealed text        not null,
    since  timestamptz not null
);

-- The default serves existing rows, and replicas of the previous version, which do not set the column.
alter table source add column since timestamptz not null default now();
