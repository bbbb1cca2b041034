# How the hub calls another system. All kinds of settings but policies have these fields.
presets: []
fields:
  - {path: allow_http, label: Allow HTTP, type: flag, only: [network], help: Allows http URLs beyond loopback addresses.}
  - {path: allow_private_addresses, label: Allow private IP addresses, type: flag, only: [network], help: "Lets the other side name loopback, link-local and private IP addresses."}
  - {path: ca_bundle, label: CA bundle, type: multiline, only: [network], help: PEM. The hub then trusts only these certificate authorities.}
  - {path: revocation_check, label: Certificate revocation check, type: choice, options: [soft, hard, "off"], only: [network]}
  - {path: client_certificate, label: Client certificate, type: multiline, only: [network], help: "PEM, for mutual TLS."}
  - {path: client_key, label: Client key, type: multiline, secret: true, only: [network], help: "PKCS #8 PEM, for mutual TLS."}
  - {path: proxy, label: Proxy, secret: true, only: [network], help: "Such as http://user:password@host:3128."}
