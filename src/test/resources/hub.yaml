# The file of the hub that the tests share. The word in capitals becomes the address of the mock issuers.
hub:
  effects:
    recovery-activated: stale
  token-issuers:
    main:
      issuer: ISSUERS/main
      audience: [api, payments]
    entra:
      issuer: ISSUERS/entra
      audience: api
      jwks-uri: ISSUERS/entra/jwks
      claims: {user: oid, tenant: org, device: "https://claims.example/device.id", email: upn}
    unreachable:
      issuer: ISSUERS/unreachable
      audience: api
    # These have the form of real issuers, and are never called: their keys come from the mock.
    okta: {issuer: "https://tests.okta.com/oauth2/default", audience: api, jwks-uri: ISSUERS/main/jwks}
    entra-v1: {issuer: "https://sts.windows.net/11111111-2222-3333-4444-555555555555/", audience: api, jwks-uri: ISSUERS/main/jwks}
    entra-v2: {issuer: "https://login.microsoftonline.com/11111111-2222-3333-4444-555555555555/v2.0", audience: api, jwks-uri: ISSUERS/main/jwks}
    keycloak: {issuer: "https://keycloak.test/realms/tests", audience: api, jwks-uri: ISSUERS/main/jwks}
    auth0: {issuer: "https://tests.eu.auth0.com/", audience: api, jwks-uri: ISSUERS/main/jwks}
    cognito: {issuer: "https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_Tests", audience: api, jwks-uri: ISSUERS/main/jwks}
    google: {issuer: "https://accounts.google.com", audience: api, jwks-uri: ISSUERS/main/jwks}
    authentik: {issuer: "https://authentik.test/application/o/app/", audience: api, jwks-uri: ISSUERS/main/jwks}
    adfs: {issuer: "https://adfs.test/adfs", audience: api, jwks-uri: ISSUERS/main/jwks}
    adfs-access: {issuer: "http://adfs.test/adfs/services/trust", audience: api, jwks-uri: ISSUERS/main/jwks}
    portal: {issuer: ISSUERS/portal, audience: api, shares-ids-with: "urn:directory"}
  policies:
    default: {allow-preflights-by: x-forwarded-method}
    envoy: {allow-preflights-by: request-method}
    ingress: {allow-preflights-by: x-original-method}
    certain: {deny-on-caveats: true, sign-in-challenge: true}
    devices: {deny-on-caveats: no_device}
    undated: {without-times: blocks_and_risk}
    strict: {max-risk: low}
    payments: {token-issuers: main, audience: payments}
  oidc:
    issuer: ISSUERS/staff
    audience: ssf-hub
    roles-claim: realm_access.roles
    name-claim: email
    roles: {admin: Hub Admins, viewer: [soc, audit]}
