include: [auth, network]
fields:
  - {path: type, label: Type, type: choice, options_from: action_types, only: []}
  - {path: url, label: URL, only: [url]}
  - {path: issuer, label: Issuer, only: [keycloak, backchannel]}
  - {path: admin_url, label: Admin URL, only: [keycloak], help: "The server's URL, if the admin API is not at the issuer's host."}
  - {path: tenant, label: Tenant ID, only: [entra]}
  - {path: api_token, label: API token, secret: true, only: [okta]}
  - {path: topic, label: Topic, only: [kafka]}
  - {path: audience, label: Audience, only: [backchannel, ssf]}
  - {path: application, label: Application, only: [backchannel], help: Each of its registered sessions that an event ends gets a logout token.}
  - {path: client_id, label: Client ID of the hub, only: [revocation], help: The hub then signs a JWT as its credential.}
  - {path: profile, label: Profile, type: choice, options: [ssf, caep-interop, okta], only: [ssf]}
  - {path: events, label: Event types, type: list, options_from: event_types, help: "Default: all that the target can use."}
  - {path: sources, label: Sources, type: list, options_from: sources, help: "Default: all. _operator stands for what operators do."}
  - {path: min_risk, label: Lowest risk level, type: choice, options: [none, low, medium, high]}
  - {path: when, label: Condition, type: json, help: 'Such as {"credential_type": "password"}.'}
  - {path: dry_run, label: Dry run, type: flag, help: "Records what would be done, and calls nobody."}
  - {path: rate_limit, label: Rate limit, help: "For each source, such as 600/1m, or none."}
  - {path: echo_sources, label: Sources that report this action's work, type: list, options_from: sources, help: The hub skips the events that the action itself causes there.}
  - {path: subject_issuers, label: Issuers whose IDs the target shares, type: list, only: [logout]}
  - {path: whole_user, label: End all of the user's sessions, type: flag, only: [logout, ssf], help: Even if the event names one session.}
  - {path: secret, label: Signing secret, secret: true, only: [webhook], help: "In the format of Standard Webhooks: whsec_ and Base64."}
  - {path: old_secret, label: Previous signing secret, secret: true, only: [webhook], help: Both sign until you remove this one.}
  - {path: generate, label: Generate a new secret, type: choice, options: [secret], only: [webhook], help: The hub shows it once.}
  - {path: authorization, label: Authorization header, secret: true, only: [webhook, revocation, ssf]}
  - {path: method, label: HTTP method, type: choice, options: [POST, PUT, PATCH, DELETE, GET], only: [webhook]}
  - {path: headers, label: Headers, type: json, only: [webhook], help: Names and values. The values are masked once they are saved.}
  - {path: body, label: Body, type: multiline, only: [webhook], help: "JSON with placeholders. It is masked once it is saved, and so is the URL's path."}
  - {path: escape, label: Markup to escape, type: choice, options: [none, slack, html], only: [webhook]}
  - {path: auth.type, label: Credential type, type: choice, options: [client_credentials, bearer], only: [auth]}
presets:
  - id: keycloak
    title: Keycloak logout
    summary: Ends a user's sessions, or one session.
    tags: [keycloak, logout, auth, network]
    values: {type: keycloak}
    defaults: {auth: {type: client_credentials}}
    main: [issuer!, auth.client_id!, auth.client_secret, sources]
    steps:
      - Create a confidential client with a service account.
      - Give the service account the role manage-users of the client realm-management.
      - The issuer is the realm's URL, such as https://keycloak.example.com/realms/staff.
  - id: okta
    title: Okta logout
    summary: Ends a user's sessions and tokens.
    tags: [url, logout, auth, network]
    values: {type: okta, auth: {type: client_credentials, method: private_key_jwt}}
    main: [url!, auth.client_id!, auth.dpop, sources]
    steps:
      - Create an API Services application with an admin role and the scopes okta.users.manage and okta.sessions.manage.
      - Give it this URL for its public keys. {hub}/.well-known/jwks.json
      - The URL is your organization's, such as https://example.okta.com.
  - id: okta-token
    title: Okta logout, with an API token
    summary: The same, without an OAuth client.
    tags: [okta, url, logout, network]
    values: {type: okta}
    main: [url!, api_token!, sources]
    steps:
      - Create an API token as an administrator who may manage users.
      - The URL is your organization's, such as https://example.okta.com.
  - id: entra
    title: Microsoft Entra logout
    summary: Ends a user's sessions and refresh tokens.
    tags: [entra, url, logout, auth, network]
    values: {type: entra}
    defaults: {auth: {type: client_credentials}}
    main: [tenant!, auth.client_id!, auth.client_secret, sources]
    steps:
      - Register an application with a client secret.
      - Grant it the application permissions User.RevokeSessions.All and User.ReadBasic.All.
  - id: slack
    title: Slack message
    summary: Posts a line to a channel.
    tags: [webhook, url, network]
    values: {type: webhook, escape: slack}
    defaults:
      body: '{"text": "{{ type_name }} for {{ subject_key }} from {{ source }}", "mrkdwn": false, "unfurl_links": false}'
    main: [url!, body, events]
    steps:
      - Add an incoming webhook to a Slack app, and copy its URL.
  - id: webhook
    title: Webhook
    summary: Posts each event, signed.
    tags: [webhook, url, auth, network]
    values: {type: webhook}
    main: [url!, secret, sources]
    generate: secret
    steps:
      - Verify each request with a Standard Webhooks library and the signing secret, and answer with a 2xx status.
      - A delivery can be repeated. Recognise a repeat by its webhook-id header.
  - id: backchannel
    title: Back-Channel Logout
    summary: Sends OpenID logout tokens to an application.
    tags: [backchannel, url, logout, network]
    values: {type: backchannel_logout}
    main: [url!, audience!, application, subject_issuers]
    steps:
      - Have the application trust logout tokens of the issuer {hub} with the keys at {hub}/.well-known/jwks.json
      - The audience is the application's client ID. Enter either an application or the issuers whose IDs it shares.
  - id: revocation
    title: Global Token Revocation
    summary: Revokes all of a user's tokens at an authorization server.
    tags: [revocation, url, logout, auth, network]
    values: {type: global_token_revocation}
    main: [url!, authorization, client_id]
    steps:
      - Enter the server's revocation endpoint, and either an Authorization header or the hub's client ID there.
  - id: ssf
    title: Forward as a SET
    summary: Signs each event and pushes it to an SSF receiver.
    tags: [ssf, url, auth, network]
    values: {type: ssf}
    main: [url!, audience!, authorization, profile, sources]
    steps:
      - Have the receiver trust the issuer {hub}
      - If it can create its own stream, add it under Receivers instead.
  - id: kafka
    title: Kafka topic
    summary: Copies each event's record to another topic.
    tags: [kafka]
    values: {type: kafka}
    main: [topic!, events, sources]
    steps:
      - The topic is on the hub's own brokers. The hub needs the right to write to it.
