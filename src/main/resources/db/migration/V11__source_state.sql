-- Sources whose stream management an operator has suspended. The source may be defined in the configuration file.
create table stream_suspension (
    source text primary key,
    since  timestamptz not null
);

-- The latest sighting of each kind of misbehavior by a source's transmitter.
create table source_warning (
    source  text        not null,
    kind    text        not null,
    detail  text        not null,
    seen_at timestamptz not null,
    primary key (source, kind)
);
