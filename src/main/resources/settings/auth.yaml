# The hub's credential at a transmitter or at an action's target.
presets: []
fields:
  - {path: auth.client_id, label: Client ID, only: [auth]}
  - {path: auth.client_secret, label: Client secret, secret: true, only: [auth]}
  - {path: auth.token, label: Bearer token, secret: true, only: [auth]}
  - {path: auth.method, label: Client authentication, type: choice, only: [auth], options: [client_secret_basic, client_secret_post, private_key_jwt, tls_client_auth, self_signed_tls_client_auth, none]}
  - {path: auth.private_key, label: Private key, type: multiline, secret: true, only: [auth], help: "For private_key_jwt, as PEM or a JWK. Default: the hub's own key."}
  - {path: auth.key_id, label: Key ID, only: [auth]}
  - {path: auth.dpop, label: Use DPoP, type: flag, only: [auth], help: Binds access tokens to a key of the hub.}
  - {path: auth.scopes, label: Scopes, type: list, only: [auth]}
  - {path: auth.assertion_audience, label: Audience of client assertions, only: [auth]}
  - {path: auth.token_endpoint, label: Token endpoint, only: [auth], help: "Default: discovered."}
