# The endpoints whose form a specification fixes, and those that run outside JAX-RS. The build adds the admin API.
openapi: 3.1.0
info:
  title: ssf-hub
  version: 0.1.0
  description: A receiver and transmitter of OpenID Shared Signals. Errors under /api and /ssf/transmitter are RFC 9457 problem details.
  license: {name: Apache-2.0, identifier: Apache-2.0}
security: [{adminToken: []}]
paths:
  /ssf/push/{source}:
    post:
      tags: [delivery]
      summary: Push a Security Event Token (RFC 8935)
      description: Needs the source's push authorization, if it has one, as the Authorization header.
      security: []
      parameters: [{name: source, in: path, required: true, schema: {type: string}}]
      requestBody: {required: true, content: {application/secevent+jwt: {schema: {type: string}}}}
      responses:
        '202': {description: 'Committed, now or earlier.'}
        '400': {$ref: '#/components/responses/Rejected'}
        '401': {$ref: '#/components/responses/Rejected'}
        '404': {description: No source of this name takes pushes.}
        '413': {description: Larger than 256 KiB.}
        '503': {description: The hub cannot decide or store now. Send it again after Retry-After.}
  /events/custom/v1/{source}:
    parameters: [{name: source, in: path, required: true, schema: {type: string}}]
    post:
      tags: [delivery]
      summary: Post custom JSON, or Event Grid's validation event
      description: Needs the source's push authorization, its signature, or both.
      security: []
      requestBody: {required: true, content: {application/json: {schema: {type: [object, array]}}}}
      responses:
        '2XX': {description: 'Committed. The status is 202 unless the template says otherwise; then a body lists what was skipped.'}
        '400': {$ref: '#/components/responses/Rejected'}
        '401': {$ref: '#/components/responses/Rejected'}
        '404': {description: No source of this name takes custom JSON.}
        '503': {description: The hub cannot decide or store now. Send it again after Retry-After.}
    get:
      tags: [delivery]
      summary: Answer Okta's verification challenge
      security: []
      parameters: [{name: x-okta-verification-challenge, in: header, required: true, schema: {type: string}}]
      responses: {'200': {description: 'The challenge, under "verification".'}}
    options:
      tags: [delivery]
      summary: Answer the CloudEvents web hook validation
      security: []
      parameters: [{name: WebHook-Request-Origin, in: header, required: true, schema: {type: string}}]
      responses: {'200': {description: The origin is allowed.}}
  /api/v1/check:
    post:
      tags: [check]
      summary: Is this token still good? Are these?
      requestBody:
        required: true
        content:
          application/json:
            schema:
              oneOf:
                - {$ref: '#/components/schemas/Check'}
                - type: object
                  required: [checks]
                  properties:
                    checks: {type: array, maxItems: 1000, items: {$ref: '#/components/schemas/Check'}}
                    max_risk: {$ref: '#/components/schemas/Risk'}
                    policy: {type: string}
      responses:
        '200':
          description: The decision, or for a batch the decisions in order.
          content:
            application/json:
              schema:
                oneOf:
                  - {$ref: '#/components/schemas/Decision'}
                  - {type: object, required: [results], properties: {results: {type: array, items: {$ref: '#/components/schemas/Decision'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /forward-auth/{policy}:
    get:
      tags: [check]
      summary: Verify a user's bearer JWT and decide on it, for a proxy
      description: Any method, further path and query will do. A policy can allow CORS preflights without a token.
      security: [{userToken: []}]
      parameters: [{name: policy, in: path, required: true, schema: {type: string}}]
      responses:
        '200': {description: 'Allowed, with X-SSF-Subject, X-SSF-Issuer, X-SSF-Session, X-SSF-Risk and X-SSF-Caveats.'}
        '401': {description: The token is missing or invalid or has been revoked.}
        '403': {description: Blocked or too risky or failed closed.}
        default: {$ref: '#/components/responses/Problem'}
  /access/v1/evaluation:
    post:
      tags: [check]
      summary: AuthZEN access evaluation
      description: The body must be sent as application/json. context.ssf_policy, or else context.policy, names the policy.
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [subject, resource, action]}}}}
      responses: {'200': {description: The decision and its context.}, '400': {description: A message as text.}}
  /access/v1/evaluations:
    post:
      tags: [check]
      summary: AuthZEN access evaluations
      description: The body must be sent as application/json. context.ssf_policy, or else context.policy, names the policy.
      requestBody: {required: true, content: {application/json: {schema: {type: object}}}}
      responses: {'200': {description: The decisions in order.}, '400': {description: A message as text.}}
  /.well-known/authzen-configuration:
    get:
      tags: [check]
      summary: AuthZEN metadata
      security: []
      responses: {'200': {description: The two endpoints.}}
  /ping:
    get:
      summary: Does nothing
      security: []
      responses: {'204': {description: The process serves requests.}}
  /.well-known/ssf-configuration:
    get:
      tags: [transmitter]
      summary: The hub's metadata as a transmitter
      security: []
      responses: {'200': {description: Transmitter metadata as in SSF 1.0.}}
  /.well-known/oauth-protected-resource:
    get:
      tags: [transmitter]
      summary: The authorization servers and scopes for receivers
      security: []
      responses: {'200': {description: Protected resource metadata as in RFC 9728.}}
  /ssf/transmitter/streams:
    post:
      tags: [transmitter]
      summary: Create a stream
      security: [{receiverToken: []}]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/StreamConfiguration'}
      responses:
        '201': {description: The stream., content: {application/json: {schema: {$ref: '#/components/schemas/StreamConfiguration'}}}}
        '409': {description: The receiver has as many streams as it may.}
        default: {$ref: '#/components/responses/Problem'}
    get:
      tags: [transmitter]
      summary: Read a stream, or without stream_id list the receiver's streams
      security: [{receiverToken: []}]
      parameters: [{name: stream_id, in: query, required: false, schema: {type: string}}]
      responses:
        '200': {description: A stream or an array of streams.}
        default: {$ref: '#/components/responses/Problem'}
    patch:
      tags: [transmitter]
      summary: Change the given fields of a stream
      security: [{receiverToken: []}]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/StreamConfiguration'}
      responses:
        '200': {description: The stream., content: {application/json: {schema: {$ref: '#/components/schemas/StreamConfiguration'}}}}
        default: {$ref: '#/components/responses/Problem'}
    put:
      tags: [transmitter]
      summary: Replace a stream's configuration
      security: [{receiverToken: []}]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/StreamConfiguration'}
      responses:
        '200': {description: The stream., content: {application/json: {schema: {$ref: '#/components/schemas/StreamConfiguration'}}}}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      tags: [transmitter]
      summary: Delete a stream
      security: [{receiverToken: []}]
      parameters: [{name: stream_id, in: query, required: true, schema: {type: string}}]
      responses:
        '204': {description: Deleted.}
        default: {$ref: '#/components/responses/Problem'}
  /ssf/transmitter/status:
    get:
      tags: [transmitter]
      summary: Read a stream's status
      security: [{receiverToken: []}]
      parameters: [{name: stream_id, in: query, required: true, schema: {type: string}}]
      responses:
        '200': {$ref: '#/components/responses/StreamStatus'}
        default: {$ref: '#/components/responses/Problem'}
    post:
      tags: [transmitter]
      summary: Set a stream's status
      security: [{receiverToken: []}]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [stream_id, status]
              properties:
                stream_id: {type: string}
                status: {enum: [enabled, paused, disabled]}
                reason: {type: string}
      responses:
        '200': {$ref: '#/components/responses/StreamStatus'}
        default: {$ref: '#/components/responses/Problem'}
  /ssf/transmitter/subjects/add:
    post:
      tags: [transmitter]
      summary: Add a subject to a stream
      security: [{receiverToken: []}]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [stream_id, subject]
              properties:
                stream_id: {type: string}
                subject: {$ref: '#/components/schemas/SsfSubject'}
      responses:
        '200': {description: 'Added, whether or not the subject exists.'}
        default: {$ref: '#/components/responses/Problem'}
  /ssf/transmitter/subjects/remove:
    post:
      tags: [transmitter]
      summary: Remove a subject from a stream
      security: [{receiverToken: []}]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [stream_id, subject]
              properties:
                stream_id: {type: string}
                subject: {$ref: '#/components/schemas/SsfSubject'}
      responses:
        '204': {description: 'Removed, whether or not the subject exists.'}
        default: {$ref: '#/components/responses/Problem'}
  /ssf/transmitter/verify:
    post:
      tags: [transmitter]
      summary: Request a verification event
      security: [{receiverToken: []}]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [stream_id]
              properties:
                stream_id: {type: string}
                state: {type: string}
      responses:
        '204': {description: Queued.}
        '429': {description: Sooner than min_verification_interval.}
        default: {$ref: '#/components/responses/Problem'}
  /ssf/transmitter/poll/{id}:
    parameters: [{$ref: '#/components/parameters/id'}]
    post:
      tags: [transmitter]
      summary: Poll a stream (RFC 8936)
      security: [{receiverToken: []}]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                maxEvents: {type: integer, minimum: 0}
                returnImmediately: {type: boolean, default: false}
                ack: {type: array, items: {type: string}}
                setErrs: {type: object}
      responses:
        '200': {description: 'sets by their jti, and moreAvailable.'}
        '429': {description: The receiver has too many open polls.}
        default: {$ref: '#/components/responses/Problem'}
  /oauth/callback:
    get:
      tags: [sources]
      summary: The redirect URI of the authorization code grant
      security: []
      parameters:
        - {name: state, in: query, required: true, schema: {type: string}}
        - {name: code, in: query, schema: {type: string}}
        - {name: iss, in: query, schema: {type: string}}
        - {name: error, in: query, schema: {type: string}}
      responses: {'200': {description: The hub is authorized.}, default: {$ref: '#/components/responses/Problem'}}
  /.well-known/jwks.json:
    get:
      tags: [keys]
      summary: The hub's public keys
      security: []
      responses: {'200': {description: A JWK Set., content: {application/json: {schema: {type: object}}}}}
components:
  securitySchemes:
    adminToken: {type: http, scheme: bearer, description: 'The admin token, an API token, or an OIDC access token.'}
    receiverToken: {type: http, scheme: bearer, description: "A receiver's token, or an access token with ssf.read or ssf.manage."}
    userToken: {type: http, scheme: bearer, bearerFormat: JWT, description: An access token of a token issuer.}
  parameters:
    id: {name: id, in: path, required: true, schema: {type: string, format: uuid}}
    since: {name: since, in: query, description: 'The earliest time, such as 2h, 2026-01-05 or 2026-01-05T10:00:00Z.', schema: {type: string}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
    cursor: {name: cursor, in: query, description: The next_cursor of the page before., schema: {type: string}}
  responses:
    Problem:
      description: The request failed. With 429 and 502, a call to the transmitter did.
      content:
        application/problem+json:
          schema:
            type: object
            properties:
              type: {type: string}
              title: {type: string}
              status: {type: integer}
              detail: {type: string}
              field: {type: string}
              step: {type: string}
              advice: {type: string}
    Rejected:
      description: The token is invalid, or the Authorization header is wrong.
      content:
        application/json:
          schema: {type: object, properties: {err: {$ref: '#/components/schemas/ErrorCode'}, description: {type: string}}}
    StreamStatus: {description: The status., content: {application/json: {schema: {$ref: '#/components/schemas/StreamStatus'}}}}
  schemas:
    Risk: {enum: [none, low, medium, high]}
    ErrorCode: {enum: [invalid_request, invalid_key, invalid_issuer, invalid_audience, authentication_failed, invalid_state]}
    SsfSubject: {type: object, description: A subject identifier of RFC 9493 or SSF 1.0., required: [format], properties: {format: {type: string}}}
    StreamStatus:
      type: object
      required: [status]
      properties: {stream_id: {type: string, readOnly: true}, status: {enum: [enabled, paused, disabled]}, reason: {type: string}}
    Check:
      type: object
      required: [claims]
      properties:
        claims: {type: object, description: The claims of a token that the caller has verified.}
        max_risk: {$ref: '#/components/schemas/Risk'}
        policy: {type: string}
    Decision:
      type: object
      required: [allow, risk, reasons]
      properties:
        allow: {type: boolean}
        risk: {$ref: '#/components/schemas/Risk'}
        reasons: {type: array, items: {$ref: '#/components/schemas/CheckReason'}}
        caveats: {type: array, items: {enum: [no_sign_in_time, no_user, no_device, no_address]}, description: Absent when there is none.}
        stale_seconds: {type: [integer, 'null'], description: Present above 5; null when it is unknown.}
    CheckReason:
      type: object
      properties:
        code: {enum: [revoked, stale, sign_in_too_old, account_blocked, device_blocked, risk_too_high, state_too_stale, no_sign_in_time, no_user, no_device, no_address]}
        event_id: {type: [string, 'null'], format: uuid}
        source: {type: [string, 'null']}
    StreamConfiguration:
      type: object
      description: As in SSF 1.0, section 8.1.1.
      properties:
        stream_id: {type: string}
        iss: {type: string, readOnly: true}
        aud: {type: string, readOnly: true}
        events_supported: {type: array, readOnly: true, items: {type: string}}
        events_delivered: {type: array, readOnly: true, items: {type: string}}
        min_verification_interval: {type: integer, readOnly: true}
        events_requested: {type: array, items: {type: string}}
        description: {type: string}
        delivery:
          type: object
          required: [method]
          properties:
            method: {enum: ['urn:ietf:rfc:8935', 'urn:ietf:rfc:8936']}
            endpoint_url: {type: string}
            authorization_header: {type: string, description: Masked in responses.}
