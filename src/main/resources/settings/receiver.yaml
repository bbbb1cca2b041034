include: [network]
fields:
  - {path: audience, label: Audience, help: The aud of its streams and SETs.}
  - {path: sources, label: Sources, type: list, options_from: sources, help: "The sources whose events it may get. Default: all."}
  - {path: allowed_email_domains, label: Allowed email domains, type: list, help: It gets only events about users in these domains.}
  - {path: events, label: Event types, type: list, options_from: event_types, help: "The types that it may request. Default: all."}
  - {path: min_risk, label: Lowest risk level, type: choice, options: [none, low, medium, high]}
  - {path: when, label: Condition, type: json, help: 'Such as {"credential_type": "password"}.'}
  - {path: oauth.issuer, label: OAuth issuer, help: Only if the receiver authenticates with OAuth access tokens.}
  - {path: oauth.client_id, label: OAuth client ID}
  - {path: oauth.audience, label: OAuth audience, type: list, help: "Default: the hub's URL."}
  - {path: oauth.jwks_uri, label: OAuth key set URL, help: "Default: discovered."}
  - {path: max_streams, label: Most streams, type: number, help: "Default: 25."}
  - {path: max_subjects, label: Most subjects, type: number, help: "Default: 100000."}
  - {path: max_open_polls, label: Most open polls, type: number, help: "Default: 32."}
  - {path: max_backlog, label: Most waiting SETs, type: number, help: "For each stream. Default: 100000."}
  - {path: max_age, label: Longest wait of a SET, help: "Default: 7d."}
  - {path: min_verification_interval, label: Shortest verification interval, help: "Default: 5s."}
presets:
  - id: receiver
    title: SSF receiver
    summary: A system that creates its own stream at the hub.
    tags: [network]
    values: {}
    main: [audience!, sources, allowed_email_domains]
    steps:
      - Give the receiver the issuer {hub}
      - Give it the bearer token that the hub shows after you save, unless it uses OAuth.
      - It finds the endpoints at {hub}/.well-known/ssf-configuration and creates its stream.
