include: [auth, network]
fields:
  - {path: issuer, label: Issuer, help: "The sender's iss, to the last slash."}
  - {path: profile, label: Profile, type: choice, options_from: profiles, only: [set], help: "The sender's dialect. Default: ssf."}
  - {path: delivery, label: Delivery, type: choice, options: [push, poll, custom], help: "By default, the hub polls if it has a credential and the transmitter allows it."}
  - {path: audience, label: Audience, type: list, help: The aud of the sender's events. Required if the hub has no credential.}
  - {path: push_authorization, label: Authorization header, secret: true, help: The exact value that the sender sends with each push.}
  - {path: generate, label: Generate a new credential, type: choice, options: [push_authorization, signature.secret], help: The hub shows it once.}
  - {path: template, label: Template, type: multiline, only: [custom], help: "YAML, or the name of a built-in template."}
  - {path: signature.type, label: Signature, type: choice, options: [hmac, standard_webhooks, jws], only: [custom]}
  - {path: signature.secret, label: Signing secret, secret: true, only: [custom]}
  - {path: signature.header, label: Signature header, only: [custom], help: For hmac.}
  - {path: signature.prefix, label: Signature prefix, only: [custom], help: "For hmac, such as sha256=."}
  - {path: signature.algorithm, label: Signature algorithm, type: choice, options: [sha256, sha512, sha1], only: [custom], help: For hmac.}
  - {path: sent_by_issuer, label: Sent by the issuer itself, type: choice, options: ["true", "false"], only: [custom], help: "Default: true for a built-in template."}
  - {path: events, label: Event types to request, type: list, options_from: event_types, only: [auth], help: "Default: all."}
  - {path: observe_only, label: Observe only, type: flag, help: "Its events are stored and published, and have no effect."}
  - {path: allowed_email_domains, label: Allowed email domains, type: list, help: "Without a restriction, this source can revoke or block any user."}
  - {path: allowed_issuers, label: Allowed issuers, type: list, help: "It may name IDs of these issuers only, besides its own."}
  - {path: allowed_events, label: Event types that may have an effect, type: list, options_from: event_types, help: "Default: all."}
  - {path: effects, label: Effects, type: json, help: 'By event type, such as {"credential-change": "none"}.'}
  - {path: token_issuers, label: Further token issuers, type: list, help: The iss values of other issuers whose tokens carry this source's IDs.}
  - {path: widen_to_user, label: Revoke all of a user's sessions, type: flag, help: For a sender whose session IDs are not the tokens' sid.}
  - {path: device_signals_apply_to_user, label: Apply a device's state to its user, type: flag}
  - {path: clock_margin, label: Clock margin, help: "How far the sender's clock may be behind, such as 60s."}
  - {path: omit_data, label: Data to omit, type: list, help: Fields of an event's data that are never stored or published.}
  - {path: issuer_aliases, label: Other spellings of the issuer, type: list, only: [set]}
  - {path: jwks_uri, label: Key set URL, help: "Default: discovered."}
  - {path: discovery_url, label: Metadata URL, only: [set], help: "Default: the well-known URLs of the issuer."}
  - {path: critical_subject_members, label: Critical subject members, type: list, only: [set]}
  - {path: decryption_key, label: Decryption key, type: multiline, secret: true, only: [set], help: "PEM or a JWK. Default: the hub's own key."}
  - {path: verification, label: Verification of the 2017 draft, type: json, only: [set], help: Its confirm and nonce.}
  - {path: push_oauth.issuer, label: Issuer of push access tokens, only: [set], help: For a sender that pushes with an OAuth access token.}
  - {path: push_oauth.audience, label: Audience of push access tokens, type: list, only: [set]}
  - {path: push_oauth.client_id, label: Client of push access tokens, only: [set]}
  - {path: push_oauth.jwks_uri, label: Key set of push access tokens, only: [set]}
  - {path: subjects, label: Subjects to add, type: json, only: [auth], help: 'Such as [{"format": "email", "email": "alice@example.com"}].'}
  - {path: stream_id, label: Existing stream to take over, only: [auth]}
  - {path: stream_request, label: Changes to the create request, type: json, only: [auth], help: Fields to add and to omit.}
  - {path: verify_every, label: Verification interval, only: [auth], help: "Default: 15m."}
  - {path: poll_url, label: Poll URL, only: [auth], help: Polls a stream that was set up by hand.}
  - {path: long_poll, label: Long polling, type: choice, options: ["true", "false"], only: [auth]}
  - {path: management_url, label: Management URL, only: [google]}
  - {path: discover_resource_metadata, label: Look for protected resource metadata, type: choice, options: ["true", "false"], only: [auth]}
  - {path: max_concurrent_requests, label: Most concurrent requests, type: number, help: "From 1 to 100. Default: no limit."}
  - {path: auth.type, label: Credential type, type: choice, options: [client_credentials, authorization_code, bearer, service_account], only: [auth]}
  - {path: auth.key, label: Service account key, type: multiline, secret: true, only: [google], help: The content of the account's JSON key file.}
  - {path: auth.authorization_server, label: Authorization server, only: [auth], help: "Its issuer. Default: discovered."}
  - {path: auth.authorization_endpoint, label: Authorization endpoint, only: [auth], help: "Default: discovered."}
presets:
  - id: keycloak
    title: Keycloak
    summary: Logouts and password changes, by SSF.
    tags: [set, auth, network]
    values: {profile: keycloak, auth: {type: client_credentials}}
    main: [issuer!, auth.client_id!, auth.client_secret, delivery]
    steps:
      - Start Keycloak with --features=ssf, and set the realm attribute ssf.transmitterEnabled to true.
      - Create a confidential client with a service account and the optional scopes ssf.read and ssf.manage.
      - Set the client attributes ssf.enabled to true and ssf.defaultSubjects to ALL.
      - The issuer is the realm's URL, such as https://keycloak.example.com/realms/staff.
      - For push, also set the client attribute ssf.validPushUrls to {hub}/*
  - id: okta
    title: Okta
    summary: Logouts and credential changes, by SSF.
    tags: [set, auth, network]
    values: {profile: okta, auth: {type: client_credentials, method: private_key_jwt}}
    main: [issuer!, auth.client_id!, auth.dpop]
    steps:
      - Create an API Services application with the scopes ssf.read and ssf.manage.
      - Give it this URL for its public keys, and use DPoP here if it requires DPoP. {hub}/.well-known/jwks.json
      - The issuer is your organization's URL, such as https://example.okta.com.
      - Okta only pushes, so it must be able to reach {hub}
  - id: okta-hooks
    title: Okta Event Hooks
    summary: Also suspensions, deactivations and risk.
    tags: [custom, network]
    values: {template: okta-event-hooks}
    main: [issuer!, push_authorization]
    generate: push_authorization
    steps:
      - The issuer is your organization's URL, such as https://example.okta.com.
      - Create an event hook with the URL {hub}/events/custom/v1/{name}
      - Give it the header Authorization with this source's value, verify it, and subscribe to the session, credential and lifecycle events.
  - id: entra
    title: Microsoft Entra
    summary: User changes, through Event Grid.
    tags: [custom, network]
    values: {template: entra-event-grid}
    defaults: {effects: {Microsoft.Graph.UserUpdated: stale}}
    main: [issuer!, push_authorization, effects]
    generate: push_authorization
    steps:
      - The issuer is https://login.microsoftonline.com/TENANT_ID/v2.0.
      - Send Microsoft Graph's user notifications to an Event Grid partner topic.
      - Subscribe this webhook to the topic, in the CloudEvents schema. {hub}/events/custom/v1/{name}
      - Add this source's value as a static Authorization header among the delivery properties.
  - id: google
    title: Google
    summary: Cross-Account Protection.
    tags: [set, auth, google, network]
    values: {profile: google, auth: {type: service_account}}
    defaults: {issuer: "https://accounts.google.com"}
    main: [issuer!, audience!, auth.key!]
    steps:
      - Give a service account the role roles/riscconfigs.admin, and download its JSON key.
      - List every OAuth client ID of the project as an audience.
      - The hub's URL must use https and be in one of the project's authorized domains. It is {hub}
  - id: authentik
    title: authentik
    summary: Logouts and credential changes, by SSF.
    tags: [set, auth, network]
    values: {profile: authentik, auth: {type: bearer}}
    main: [issuer!, auth.token!]
    steps:
      - Add an SSF provider to the application, and give the application the scope email.
      - The issuer is the URL of that provider's metadata, and the bearer token is that provider's token.
      - authentik only pushes, so it must be able to reach {hub}
  - id: clerk
    title: Clerk
    summary: Sessions and bans, by webhook.
    tags: [custom, network]
    values: {template: clerk, signature: {type: standard_webhooks}}
    main: [issuer!, signature.secret!]
    steps:
      - Add this webhook endpoint, and subscribe to the session and user events. {hub}/events/custom/v1/{name}
      - Copy its signing secret. The issuer is the instance's Frontend API URL.
  - id: oauth
    title: Other SSF transmitter, with OAuth
    summary: The hub creates and manages the stream.
    tags: [set, auth, network]
    values: {auth: {type: client_credentials}}
    main: [issuer!, auth.client_id!, auth.client_secret, profile, delivery]
    steps:
      - Create an OAuth client with the scopes ssf.read and ssf.manage. The hub discovers the rest from the issuer.
  - id: bearer
    title: Other SSF transmitter, with a bearer token
    summary: The hub creates and manages the stream.
    tags: [set, auth, network]
    values: {auth: {type: bearer}}
    main: [issuer!, auth.token!, profile, delivery]
    steps:
      - Create a token that may manage streams. The hub discovers the rest from the issuer.
  - id: custom
    title: Custom JSON
    summary: A webhook without SSF, read by a template.
    tags: [custom, network]
    values: {delivery: custom}
    main: [template!, issuer, push_authorization, signature.type, signature.secret]
    steps:
      - Have the sender post to {hub}/events/custom/v1/{name}
      - It must send the Authorization header, a signature, or both.
  - id: push
    title: A stream that you set up yourself
    summary: For Login.gov, Apple, Kakao and other senders that only push.
    tags: [set, auth, network]
    values: {}
    main: [issuer!, audience, push_authorization, profile]
    steps:
      - Have the transmitter push to {hub}/ssf/push/{name}
      - Enter the audience of its events, and the Authorization header if it sends one.
