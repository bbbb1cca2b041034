include: [network]
fields:
  - {path: issuer, label: Issuer, help: "The iss of the access tokens, to the last slash."}
  - {path: audience, label: Audience, type: list, help: A token's aud must have one of these.}
  - {path: provider, label: Provider, type: choice, options_from: providers, help: By default the hub recognises it.}
  - {path: jwks_uri, label: Key set URL, help: "Default: discovered."}
  - {path: leeway, label: Clock leeway, help: "Default: 30s."}
  - {path: claims, label: Claim mapping, type: json, help: 'Such as {"user": "oid"}. Known providers need none.'}
  - {path: shares_ids_with, label: Issuers with the same user IDs, type: list, options_from: issuers}
  - {path: iat_offset, label: Offset of iat, help: How far in the past the issuer sets iat.}
  - {path: trust_addresses, label: Treat email addresses as verified, type: flag, help: Unless a token says that one is not.}
presets:
  - id: keycloak
    title: Keycloak
    summary: A realm's access tokens.
    tags: [network]
    values: {provider: keycloak}
    defaults: {audience: account}
    main: [issuer!, audience!]
    steps:
      - The issuer is the realm's URL, such as https://keycloak.example.com/realms/staff.
      - Keycloak's default audience is account. An audience mapper can add your API's own.
  - id: okta
    title: Okta
    summary: An authorization server's access tokens.
    tags: [network]
    values: {provider: okta}
    defaults: {audience: "api://default"}
    main: [issuer!, audience!]
    steps:
      - The issuer is the authorization server's, such as https://example.okta.com/oauth2/default.
  - id: entra
    title: Microsoft Entra
    summary: A tenant's v1 or v2 access tokens.
    tags: [network]
    values: {provider: entra}
    main: [issuer!, audience!, jwks_uri]
    steps:
      - The issuer of v1 tokens is https://sts.windows.net/TENANT_ID/ and that of v2 tokens is https://login.microsoftonline.com/TENANT_ID/v2.0.
      - Add the optional claim auth_time to your API's registration, so that a revocation outlasts every refresh.
  - id: other
    title: Other provider
    summary: Any issuer of signed JWT access tokens.
    tags: [network]
    values: {}
    main: [issuer!, audience!, provider]
    steps:
      - Paste an access token under Check a token to see its issuer and audience.
