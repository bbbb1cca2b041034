fields:
  - {path: max_risk, label: Highest allowed risk, type: choice, options: [none, low, medium, high], help: By default risk denies nothing.}
  - {path: token_issuers, label: Token issuers, type: list, options_from: issuers, help: "Default: all."}
  - {path: audience, label: Audiences, type: list, options_from: audiences, help: "Default: all of each issuer's."}
  - {path: deny_on_caveats, label: Deny on these caveats, type: list, options_from: caveats, help: Denies a token that the hub could not fully judge. The value true stands for all.}
  - {path: sign_in_challenge, label: Ask for a new sign-in, type: flag, help: "Answers as RFC 9470 describes, so that a client stops refreshing a revoked session."}
  - {path: without_times, label: Tokens without iat and auth_time, type: choice, options: [deny_if_revoked, blocks_and_risk]}
  - {path: allow_preflights_by, label: Allow CORS preflights by, type: choice, options: [request_method, x_forwarded_method, x_original_method]}
presets:
  - id: policy
    title: Policy
    summary: What a gateway demands of a token.
    tags: []
    values: {}
    main: [max_risk, token_issuers, audience, deny_on_caveats]
    steps:
      - Have the gateway's forward auth call {hub}/forward-auth/{name}
