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
        '400': {$ref: '#/components/responses/Refusal'}
        '401': {$ref: '#/components/responses/Refusal'}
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
        '400': {$ref: '#/components/responses/Refusal'}
        '401': {$ref: '#/components/responses/Refusal'}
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
  /api/v1/templates/dry-run:
    post:
      tags: [sources]
      summary: Show what a template makes of a payload
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [payload]
              properties:
                template: {type: string, description: "YAML text, or a built-in's name."}
                issuer: {type: string}
                source: {type: string, description: In place of template and issuer.}
                payload: {type: [object, array]}
      responses:
        '200':
          description: Nothing is stored.
          content:
            application/json:
              schema:
                type: object
                properties:
                  events: {type: array, items: {$ref: '#/components/schemas/Event'}}
                  skipped: {$ref: '#/components/schemas/Faults'}
                  warnings: {$ref: '#/components/schemas/Faults'}
        default: {$ref: '#/components/responses/Problem'}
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
  /api/v1/sessions:
    post:
      tags: [sessions]
      summary: Register a session, or repeat its registration
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [claims]
              properties:
                claims: {type: object}
                key: {type: string, description: The application's own id for it.}
                application: {type: string, description: The caller's name unless an admin gives another.}
                expires_at: {type: [string, number]}
      responses:
        '200': {$ref: '#/components/responses/Session'}
        '201': {$ref: '#/components/responses/Session'}
        default: {$ref: '#/components/responses/Problem'}
    get:
      tags: [sessions]
      summary: Search sessions, newest first
      parameters:
        - {name: application, in: query, schema: {type: string}}
        - {name: subject, in: query, schema: {type: string}}
        - {name: state, in: query, schema: {enum: [active, ended, expired]}}
        - {$ref: '#/components/parameters/since'}
        - {$ref: '#/components/parameters/limit'}
        - {$ref: '#/components/parameters/cursor'}
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/sessions/{id}:
    parameters: [{$ref: '#/components/parameters/id'}]
    get:
      tags: [sessions]
      summary: Read a session
      responses: {'200': {$ref: '#/components/responses/Session'}, default: {$ref: '#/components/responses/Problem'}}
    delete:
      tags: [sessions]
      summary: Forget a session; nothing is revoked
      responses: {'204': {description: Forgotten.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/subjects:
    get:
      tags: [subjects]
      summary: All that is known of a subject
      parameters:
        - {name: subject, in: query, required: true, description: Any identifier's value., schema: {type: string}}
        - {name: issuer, in: query, schema: {type: string}}
      responses:
        '200': {description: 'identifiers, seen, new_sign_in, risk, blocks, revocations, devices, sessions, observed_sessions and timeline.'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/subjects/search:
    get:
      tags: [subjects]
      summary: Find people whose tokens or sessions the hub has seen
      parameters:
        - {name: prefix, in: query, required: true, description: 'The beginning of an ID, address or user name.', schema: {type: string}}
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/subjects/erase:
    post:
      tags: [subjects]
      summary: Erase one person's data from the database and the state topics
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subject]
              properties: {subject: {type: [string, object]}, issuer: {type: string}, dry_run: {type: boolean}}
      responses:
        '200': {description: 'identifiers; the numbers of events, facts, sessions, observations, rejections, audit_entries and receiver_subjects; remains; warnings.'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/blocks:
    get:
      tags: [subjects]
      summary: List the blocks in force, as facts with their cause
      parameters:
        - {name: source, in: query, schema: {type: string}}
        - {name: since, in: query, schema: {type: string, format: date-time}}
        - {name: limit, in: query, schema: {type: integer}}
        - {name: cursor, in: query, schema: {type: string}}
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/links:
    get:
      tags: [subjects]
      summary: List links and address changes, as facts
      parameters:
        - {name: subject, in: query, description: Any identifier's value., schema: {type: string}}
        - {name: source, in: query, schema: {type: string}}
        - {name: since, in: query, schema: {type: string, format: date-time}}
        - {name: limit, in: query, schema: {type: integer}}
        - {name: cursor, in: query, schema: {type: string}}
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/links/{id}:
    delete:
      tags: [subjects]
      summary: Delete a link or an address change
      parameters: [{name: id, in: path, required: true, schema: {type: string, format: uuid}}]
      responses: {'204': {description: Deleted.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/token-issuers:
    get:
      tags: [check]
      summary: List the token issuers, with what their tokens lack
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/token-issuers/{name}:
    get:
      tags: [check]
      summary: Read one token issuer
      parameters: [{name: name, in: path, required: true, schema: {type: string}}]
      responses:
        '200': {description: 'name, issuer, provider, audience, and a status with last_seen_at, lacks and warnings.'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/sources/{name}/withdraw:
    post:
      tags: [sources]
      summary: Withdraw the effects of the events received from a source in a time window
      parameters: [{name: name, in: path, required: true, description: The source may have been deleted., schema: {type: string}}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [since]
              properties:
                since: {type: string, format: date-time}
                until: {type: string, format: date-time, description: 'Default, and at most: now.'}
                dry_run: {type: boolean}
                reason: {type: string}
      responses:
        '200': {description: 'The window; the numbers of events, blocks, revocations, risk_levels, other_facts and restored facts; warnings.'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/subjects/revoke:
    post:
      tags: [subjects]
      summary: Deny the sign-ins up to now
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Order'}}}}
      responses: {'202': {$ref: '#/components/responses/Ordered'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/subjects/block:
    post:
      tags: [subjects]
      summary: Block a user or a device
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Order'}}}}
      responses: {'202': {$ref: '#/components/responses/Ordered'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/subjects/recycle:
    post:
      tags: [subjects]
      summary: Say that an address has a new owner
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Order'}}}}
      responses: {'202': {$ref: '#/components/responses/Ordered'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/subjects/lift:
    post:
      tags: [subjects]
      summary: Lift blocks or risk levels
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Lift'}}}}
      responses: {'202': {$ref: '#/components/responses/Ordered'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/tokens:
    get:
      tags: [access]
      summary: List the API tokens
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
    post:
      tags: [access]
      summary: Make an API token
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name, role]
              properties: {name: {type: string}, role: {enum: [admin, viewer, checker]}, expires_in: {type: string, examples: [90d]}, issuers: {$ref: '#/components/schemas/Texts'}}
      responses: {'201': {description: With the token; it is not shown again.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/tokens/{id}:
    parameters: [{$ref: '#/components/parameters/id'}]
    delete:
      tags: [access]
      summary: Revoke an API token
      responses: {'204': {description: Revoked.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/events:
    get:
      tags: [events]
      summary: Search events, newest first
      parameters:
        - {name: source, in: query, schema: {type: string}}
        - {name: type, in: query, description: A URI or a short name., schema: {type: string}}
        - {name: jti, in: query, schema: {type: string}}
        - {name: subject, in: query, description: "Any identifier's value, or the subject key.", schema: {type: string}}
        - {$ref: '#/components/parameters/since'}
        - {$ref: '#/components/parameters/limit'}
        - {$ref: '#/components/parameters/cursor'}
      responses:
        '200':
          description: A page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties: {items: {type: array, items: {$ref: '#/components/schemas/Event'}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/events/{id}:
    parameters: [{$ref: '#/components/parameters/id'}]
    get:
      tags: [events]
      summary: Read an event, with its deliveries
      responses:
        '200':
          description: The event.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Event'
                properties: {deliveries: {type: array, items: {$ref: '#/components/schemas/Delivery'}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/events/replay:
    post:
      tags: [events]
      summary: Publish a page of stored events again, oldest first
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [since]
              properties:
                since: {type: string, format: date-time}
                until: {type: string, format: date-time}
                source: {type: string}
                type: {type: string}
                actions: {$ref: '#/components/schemas/Texts', description: The actions to fire. None by default.}
                cursor: {type: string}
      responses:
        '200': {description: 'The counts events and deliveries, the time reached, and next_cursor until the end.'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/events/recover:
    post:
      tags: [events]
      summary: Store and apply a page of the events that Kafka has and the database lacks
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [since]
              properties:
                since: {type: string, format: date-time, description: The time of the first Kafka record to read.}
                cursor: {type: string}
      responses:
        '200': {description: 'The numbers of recovered events and withdrawals, warnings, and next_cursor until the end.'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/state/republish:
    post:
      tags: [events]
      summary: Publish a page of the stored facts on the state topics again
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                cursor: {type: string}
      responses:
        '200': {description: 'The number of facts, and next_cursor until the end.'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/sources/{name}/suspend:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      tags: [streams]
      summary: Suspend stream management; events are still received
      responses: {'204': {description: Suspended.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/sources/{name}/resume:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      tags: [streams]
      summary: Resume stream management
      responses: {'204': {description: Resumed.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/actions:
    get:
      tags: [actions]
      summary: List the actions
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/actions/{name}:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      tags: [actions]
      summary: Read an action and its status
      responses: {'200': {$ref: '#/components/responses/Action'}, default: {$ref: '#/components/responses/Problem'}}
    put:
      tags: [actions]
      summary: Add or replace an action
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Action'}}}}
      responses:
        '200': {$ref: '#/components/responses/Action'}
        '201': {$ref: '#/components/responses/Action'}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      tags: [actions]
      summary: Delete an action, and drop its open deliveries
      responses: {'204': {description: Deleted.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/actions/{name}/retry:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      tags: [actions]
      summary: Make its failed and waiting deliveries due now
      responses: {'200': {$ref: '#/components/responses/Changed'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/actions/{name}/release:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      tags: [actions]
      summary: Send what its rate limit holds
      responses: {'200': {$ref: '#/components/responses/Changed'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/actions/{name}/drop:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      tags: [actions]
      summary: Drop its deliveries in one state
      requestBody: {content: {application/json: {schema: {type: object, properties: {state: {enum: [held, pending, failed], default: held}}}}}}
      responses: {'200': {$ref: '#/components/responses/Changed'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/deliveries:
    get:
      tags: [actions]
      summary: Search deliveries, newest event first
      parameters:
        - {name: action, in: query, schema: {type: string}}
        - {name: event_id, in: query, schema: {type: string, format: uuid}}
        - {name: state, in: query, schema: {$ref: '#/components/schemas/DeliveryState'}}
        - {$ref: '#/components/parameters/since'}
        - {$ref: '#/components/parameters/limit'}
        - {$ref: '#/components/parameters/cursor'}
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/deliveries/{id}:
    parameters: [{$ref: '#/components/parameters/id'}]
    get:
      tags: [actions]
      summary: Read a delivery
      responses: {'200': {$ref: '#/components/responses/Delivery'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/deliveries/{id}/retry:
    parameters: [{$ref: '#/components/parameters/id'}]
    post:
      tags: [actions]
      summary: Make a delivery due now, whatever became of it
      responses: {'202': {$ref: '#/components/responses/Delivery'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/deliveries/{id}/drop:
    parameters: [{$ref: '#/components/parameters/id'}]
    post:
      tags: [actions]
      summary: Drop a pending, held or failed delivery
      responses: {'200': {$ref: '#/components/responses/Delivery'}, default: {$ref: '#/components/responses/Problem'}}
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
                subject: {$ref: '#/components/schemas/Subject'}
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
                subject: {$ref: '#/components/schemas/Subject'}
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
  /api/v1/receivers:
    get:
      tags: [receivers]
      summary: List the receivers
      responses:
        '200': {$ref: '#/components/responses/List'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/receivers/{name}:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      tags: [receivers]
      summary: Read a receiver and its streams
      responses:
        '200': {description: The receiver., content: {application/json: {schema: {$ref: '#/components/schemas/Receiver'}}}}
        default: {$ref: '#/components/responses/Problem'}
    put:
      tags: [receivers]
      summary: Add or replace a receiver
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Receiver'}
      responses:
        '200': {description: The receiver., content: {application/json: {schema: {$ref: '#/components/schemas/Receiver'}}}}
        '201': {description: The receiver., content: {application/json: {schema: {$ref: '#/components/schemas/Receiver'}}}}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      tags: [receivers]
      summary: Delete a receiver and its streams
      responses:
        '204': {description: Deleted.}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/receivers/{name}/token:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      tags: [receivers]
      summary: Replace a receiver's bearer token
      responses:
        '200': {description: The receiver., content: {application/json: {schema: {$ref: '#/components/schemas/Receiver'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/receivers/{name}/streams/{id}:
    parameters: [{$ref: '#/components/parameters/name'}, {$ref: '#/components/parameters/id'}]
    delete:
      tags: [receivers]
      summary: Delete a receiver's stream
      responses:
        '204': {description: Deleted.}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/receivers/{name}/streams/{id}/status:
    parameters: [{$ref: '#/components/parameters/name'}, {$ref: '#/components/parameters/id'}]
    put:
      tags: [receivers]
      summary: Set a stream's status, and send stream-updated
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/StreamStatus'}
      responses:
        '200': {description: The stream., content: {application/json: {schema: {$ref: '#/components/schemas/ReceiverStream'}}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/receivers/{name}/streams/{id}/test-event:
    parameters: [{$ref: '#/components/parameters/name'}, {$ref: '#/components/parameters/id'}]
    post:
      tags: [receivers]
      summary: Send an event on this stream alone
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [type, subject]
              properties:
                type: {type: string}
                subject: {type: [string, object]}
                data: {type: object}
      responses:
        '202': {description: Its delivery_id.}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/receivers/{name}/streams/{id}/retry:
    parameters: [{$ref: '#/components/parameters/name'}, {$ref: '#/components/parameters/id'}]
    post:
      tags: [receivers]
      summary: Send the SETs that the receiver rejected again
      responses:
        '200': {$ref: '#/components/responses/Changed'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/overview:
    get:
      tags: [events]
      summary: How the hub is doing
      parameters: [{name: span, in: query, schema: {enum: [hour, day], default: hour}}]
      responses:
        '200': {description: 'backlog, stale_seconds, kafka, the riskiest facts, and sixty counts of accepted and refused events.'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/audit:
    get:
      tags: [access]
      summary: Operators' changes, newest first
      parameters:
        - {name: operator, in: query, schema: {type: string}}
        - {$ref: '#/components/parameters/since'}
        - {$ref: '#/components/parameters/limit'}
        - {$ref: '#/components/parameters/cursor'}
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/test-tokens:
    post:
      tags: [events]
      summary: Sign a test event with the hub's key, for the audience ssf-hub-test
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [type, subject]
              properties: {type: {type: string}, subject: {type: [string, object]}, data: {type: object}}
      responses: {'200': {description: 'issuer, audience and set.'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/sources/{name}/test:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      tags: [sources]
      summary: Read the source's keys and stream now, and give each step's result
      responses: {'200': {description: state and steps.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/sources/{name}/inspect:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      tags: [sources]
      summary: Run every check of the source on a token, and store nothing
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [token], properties: {token: {type: string}}}}}
      responses: {'200': {description: 'valid, header, claims and checks.'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/rejections:
    get:
      tags: [events]
      summary: What was refused, newest first
      parameters:
        - {name: source, in: query, schema: {type: string}}
        - {name: err, in: query, schema: {type: string}}
        - {name: jti, in: query, schema: {type: string}}
        - {$ref: '#/components/parameters/since'}
        - {$ref: '#/components/parameters/limit'}
        - {$ref: '#/components/parameters/cursor'}
      responses:
        '200':
          description: A page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties: {items: {type: array, items: {$ref: '#/components/schemas/Rejection'}}}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/rejections/revalidate:
    post:
      tags: [events]
      summary: Validate a source's refused tokens again, or one of them
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [source], properties: {source: {type: string}, id: {type: string}}}
      responses:
        '200': {description: 'The counts accepted and refused, and the cause of one refusal.'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/sources:
    get:
      tags: [sources]
      summary: List the sources
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/sources/{name}:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      tags: [sources]
      summary: Read a source and its status
      responses: {'200': {$ref: '#/components/responses/Source'}, default: {$ref: '#/components/responses/Problem'}}
    put:
      tags: [sources]
      summary: Add or replace a source
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Source'}}}}
      responses:
        '200': {$ref: '#/components/responses/Source'}
        '201': {$ref: '#/components/responses/Source'}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      tags: [sources]
      summary: Delete a source and its stream
      responses: {'204': {description: Deleted. Its events stay.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/sources/{name}/streams:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      tags: [streams]
      summary: List every stream that the source's credential can see
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/sources/{name}/stream:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      tags: [streams]
      summary: Read the stream from the transmitter
      responses: {'200': {$ref: '#/components/responses/Stream'}, default: {$ref: '#/components/responses/Problem'}}
    patch:
      tags: [streams]
      summary: Update the stream
      requestBody: {$ref: '#/components/requestBodies/StreamChange'}
      responses:
        '200': {$ref: '#/components/responses/Stream'}
        '202': {$ref: '#/components/responses/Pending'}
        default: {$ref: '#/components/responses/Problem'}
    put:
      tags: [streams]
      summary: Replace the stream; what is left out is taken from the source
      requestBody: {$ref: '#/components/requestBodies/StreamChange'}
      responses:
        '200': {$ref: '#/components/responses/Stream'}
        '202': {$ref: '#/components/responses/Pending'}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      tags: [streams]
      summary: Delete the stream; upkeep then makes another
      responses: {'204': {description: Deleted.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/sources/{name}/stream/status:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      tags: [streams]
      summary: Read the stream's status from the transmitter
      responses: {'200': {$ref: '#/components/responses/StreamStatus'}, default: {$ref: '#/components/responses/Problem'}}
    put:
      tags: [streams]
      summary: Enable, pause or disable the stream
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/StreamStatus'}}}}
      responses:
        '200': {$ref: '#/components/responses/StreamStatus'}
        '202': {$ref: '#/components/responses/Pending'}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/sources/{name}/subjects:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      tags: [streams]
      summary: List the subjects that the hub has added or removed
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/sources/{name}/subjects/add:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      tags: [streams]
      summary: Add a subject to the stream
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subject]
              properties: {subject: {$ref: '#/components/schemas/Subject'}, verified: {type: boolean}}
      responses: {'204': {description: Added.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/sources/{name}/subjects/remove:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      tags: [streams]
      summary: Remove a subject from the stream
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [subject], properties: {subject: {$ref: '#/components/schemas/Subject'}}}
      responses: {'204': {description: Removed.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/sources/{name}/verify:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      tags: [streams]
      summary: Ask for a verification event
      responses:
        '202': {description: Asked. The source's status shows when it has come.}
        default: {$ref: '#/components/responses/Problem'}
  /api/v1/sources/{name}/authorization:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      tags: [sources]
      summary: Begin the authorization code grant
      responses:
        '200':
          description: The address to open in a browser within ten minutes.
          content: {application/json: {schema: {type: object, properties: {authorization_url: {type: string}}}}}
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
  /api/v1/keys:
    get:
      tags: [keys]
      summary: List the hub's keys
      responses: {'200': {$ref: '#/components/responses/List'}, default: {$ref: '#/components/responses/Problem'}}
    post:
      tags: [keys]
      summary: Rotate to a generated or a supplied key
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                use: {enum: [sig, enc], default: sig}
                private_key: {type: string, writeOnly: true, description: PEM or a JWK. Generated when absent.}
                active_in: {type: string, examples: [15m, 0s]}
      responses: {'201': {description: The new key.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/keys/{kid}:
    delete:
      tags: [keys]
      summary: Withdraw a key that is not in use
      parameters: [{name: kid, in: path, required: true, schema: {type: string}}]
      responses: {'204': {description: Withdrawn and erased.}, default: {$ref: '#/components/responses/Problem'}}
  /api/v1/reseal:
    post:
      tags: [keys]
      summary: Encrypt under HUB_SECRET_KEY what is stored under HUB_OTHER_SECRET_KEY
      responses:
        '200': {description: 'How many values were `resealed`, and how many are `unreadable` with either key.'}
        default: {$ref: '#/components/responses/Problem'}
components:
  securitySchemes:
    adminToken: {type: http, scheme: bearer, description: 'The admin token, an API token, or an OIDC access token.'}
    receiverToken: {type: http, scheme: bearer, description: "A receiver's token, or an access token with ssf.read or ssf.manage."}
    userToken: {type: http, scheme: bearer, bearerFormat: JWT, description: Of one of hub.token-issuers.}
  parameters:
    id: {name: id, in: path, required: true, schema: {type: string, format: uuid}}
    name: {name: name, in: path, required: true, schema: {type: string, pattern: '^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$'}}
    since: {name: since, in: query, description: Received at or after., schema: {type: string, format: date-time}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
    cursor: {name: cursor, in: query, description: The next_cursor of the page before., schema: {type: string}}
  requestBodies:
    StreamChange:
      required: true
      content:
        application/json:
          schema:
            type: object
            properties: {events_requested: {type: array, items: {type: string}}, description: {type: string}}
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
    Refusal:
      description: The token is invalid, or the Authorization header is wrong.
      content:
        application/json:
          schema: {type: object, properties: {err: {$ref: '#/components/schemas/ErrorCode'}, description: {type: string}}}
    List: {description: All of them., content: {application/json: {schema: {$ref: '#/components/schemas/Page'}}}}
    Source: {description: The source., content: {application/json: {schema: {$ref: '#/components/schemas/Source'}}}}
    Stream: {description: The stream's configuration as in SSF 1.0., content: {application/json: {schema: {type: object}}}}
    StreamStatus: {description: The status., content: {application/json: {schema: {$ref: '#/components/schemas/StreamStatus'}}}}
    Session: {description: The session., content: {application/json: {schema: {$ref: '#/components/schemas/Session'}}}}
    Ordered: {description: 'The event that was stored. A revocation or block of someone never seen also has warnings.', content: {application/json: {schema: {$ref: '#/components/schemas/Event'}}}}
    Action: {description: The action., content: {application/json: {schema: {$ref: '#/components/schemas/Action'}}}}
    Delivery: {description: The delivery., content: {application/json: {schema: {$ref: '#/components/schemas/Delivery'}}}}
    Changed: {description: How many., content: {application/json: {schema: {type: object, properties: {deliveries: {type: integer}}}}}}
    Pending: {description: The transmitter has not finished. Repeat the request for the result.}
  schemas:
    Page:
      type: object
      required: [items, next_cursor]
      properties: {items: {type: array}, next_cursor: {type: [string, 'null']}}
    Texts: {type: [string, array], items: {type: string}}
    Faults: {type: array, items: {type: object, properties: {position: {type: integer}, cause: {type: string}}}}
    Risk: {enum: [none, low, medium, high]}
    Effect: {enum: [none, revoke, stale, block, unblock, block_device, unblock_device, set_risk]}
    Condition:
      description: Fields of the event's data and their values, or a list of such objects of which one must hold.
      oneOf: [{type: object}, {type: array, items: {type: object}}]
      examples: [{credential_type: password}]
    EffectRule:
      oneOf:
        - {$ref: '#/components/schemas/Effect'}
        - type: object
          required: [when, effect, otherwise]
          properties:
            when: {$ref: '#/components/schemas/Condition'}
            effect: {$ref: '#/components/schemas/Effect'}
            otherwise: {oneOf: [{const: default}, {$ref: '#/components/schemas/EffectRule'}]}
    ErrorCode: {enum: [invalid_request, invalid_key, invalid_issuer, invalid_audience, authentication_failed, invalid_state]}
    Subject: {type: object, description: A subject identifier of RFC 9493 or SSF 1.0., required: [format], properties: {format: {type: string}}}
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
        reasons: {type: array, items: {$ref: '#/components/schemas/Reason'}}
        caveats: {type: array, items: {enum: [no_sign_in_time, no_user, no_device, no_address]}, description: Absent when there is none.}
        stale_seconds: {type: [integer, 'null'], description: Present above 5; null when it is unknown.}
    Reason:
      type: object
      properties:
        code: {enum: [revoked, stale, sign_in_too_old, account_blocked, device_blocked, risk_too_high, state_too_stale, no_sign_in_time, no_user, no_device, no_address]}
        event_id: {type: [string, 'null'], format: uuid}
        source: {type: [string, 'null']}
    Session:
      type: object
      properties:
        id: {type: string, format: uuid}
        application: {type: string}
        key: {type: [string, 'null']}
        state: {enum: [active, ended, expired]}
        signed_in_at: {type: string, format: date-time}
        registered_at: {type: string, format: date-time}
        expires_at: {type: string, format: date-time}
        ended_at: {type: [string, 'null'], format: date-time}
        reason: {oneOf: [{$ref: '#/components/schemas/Reason'}, {type: 'null'}]}
        claims: {type: object}
    Order:
      type: object
      required: [subject]
      properties:
        subject: {oneOf: [{type: string}, {$ref: '#/components/schemas/Subject'}]}
        issuer: {type: string, description: Required with an opaque id.}
        reason: {type: string}
    Lift:
      allOf:
        - {$ref: '#/components/schemas/Order'}
        - {required: [what], properties: {what: {enum: [block, risk]}, source: {type: string}}}
    Event:
      type: object
      properties:
        id: {type: string, format: uuid}
        source: {type: string}
        issuer: {type: string}
        jti: {type: string}
        txn: {type: [string, 'null']}
        type: {type: string}
        subject: {oneOf: [{$ref: '#/components/schemas/Subject'}, {type: 'null'}]}
        subject_key: {type: string}
        effect: {$ref: '#/components/schemas/Effect'}
        observe_only: {type: boolean}
        all_sessions: {type: boolean}
        token_issuers: {type: array, items: {type: string}}
        occurred_at: {type: string, format: date-time}
        issued_at: {type: string, format: date-time}
        received_at: {type: string, format: date-time}
        data: {type: object}
        set: {type: [string, 'null']}
    Rejection:
      type: object
      properties:
        id: {type: string}
        source: {type: string}
        delivery: {type: string}
        received_at: {type: string, format: date-time}
        err: {$ref: '#/components/schemas/ErrorCode'}
        check: {type: string}
        description: {type: string}
        expected: {type: [string, 'null']}
        received: {type: [string, 'null']}
        jti: {type: [string, 'null']}
    Source:
      type: object
      description: Secrets are answered as ********.
      properties:
        issuer: {type: string, description: Required unless the delivery is custom.}
        issuer_aliases: {$ref: '#/components/schemas/Texts'}
        max_concurrent_requests: {type: integer, minimum: 1, maximum: 100}
        long_poll: {type: boolean, description: 'Default: true, unless max_concurrent_requests is 1.'}
        discover_resource_metadata: {type: boolean, default: true}
        stream_request: {type: object, properties: {add: {type: object}, omit: {$ref: '#/components/schemas/Texts'}}}
        push_oauth:
          type: object
          required: [issuer, audience, client_id]
          properties: {issuer: {type: string}, audience: {$ref: '#/components/schemas/Texts'}, client_id: {type: string}, jwks_uri: {type: string}}
        generate: {enum: [push_authorization, signature.secret], writeOnly: true, description: The credential that the hub should create.}
        credential: {type: string, readOnly: true, description: The generated credential. Only the response to that PUT has it.}
        profile: {enum: [ssf, caep-interop, keycloak, okta, google, login-gov, authentik, kakao, apple, legacy, draft-2017], default: ssf}
        delivery: {enum: [push, poll, custom]}
        template: {type: string}
        signature:
          type: object
          required: [type]
          properties:
            type: {enum: [hmac, standard_webhooks, jws]}
            secret: {type: string}
            header: {type: string}
            prefix: {type: string}
            algorithm: {enum: [sha256, sha512, sha1]}
        decryption_key: {type: string}
        verification: {type: object, properties: {confirm: {type: string}, nonce: {type: string}}}
        poll_url: {type: string}
        management_url: {type: string}
        omit_data: {$ref: '#/components/schemas/Texts'}
        auth: {$ref: '#/components/schemas/Auth'}
        audience: {$ref: '#/components/schemas/Texts'}
        jwks_uri: {type: string}
        discovery_url: {type: string}
        push_authorization: {type: string}
        sent_by_issuer: {type: boolean, description: 'For custom JSON: the issuer itself sends the events. The default is true for a built-in template only.'}
        critical_subject_members: {$ref: '#/components/schemas/Texts'}
        events: {$ref: '#/components/schemas/Texts'}
        subjects: {type: array, items: {$ref: '#/components/schemas/Subject'}}
        stream_id: {type: string}
        verify_every: {type: string, default: 15m}
        effects: {type: object, additionalProperties: {$ref: '#/components/schemas/EffectRule'}}
        observe_only: {type: boolean}
        allowed_events: {$ref: '#/components/schemas/Texts'}
        allowed_email_domains: {$ref: '#/components/schemas/Texts'}
        allowed_issuers: {$ref: '#/components/schemas/Texts'}
        widen_to_user: {type: boolean}
        device_signals_apply_to_user: {type: boolean}
        clock_margin: {type: string, examples: [60s]}
        token_issuers: {$ref: '#/components/schemas/Texts'}
        allow_http: {type: boolean}
        allow_private_addresses: {type: boolean}
        ca_bundle: {type: string}
        revocation_check: {enum: [soft, hard, 'off']}
        client_certificate: {type: string}
        client_key: {type: string}
        proxy: {type: string}
        name: {type: string, readOnly: true}
        origin: {enum: [api, file], readOnly: true}
        push_url: {type: string, readOnly: true}
        status: {$ref: '#/components/schemas/SourceStatus'}
    Auth:
      type: object
      required: [type]
      properties:
        type: {enum: [client_credentials, authorization_code, bearer, service_account]}
        key: {type: [string, object]}
        token: {type: string}
        client_id: {type: string}
        client_secret: {type: string}
        method: {enum: [client_secret_basic, client_secret_post, private_key_jwt, tls_client_auth, self_signed_tls_client_auth, none]}
        private_key: {type: string}
        key_id: {type: string}
        assertion_audience: {type: string}
        authorization_server: {type: string}
        token_endpoint: {type: string}
        authorization_endpoint: {type: string}
        scopes: {$ref: '#/components/schemas/Texts'}
        dpop: {type: boolean}
    SourceStatus:
      type: object
      readOnly: true
      properties:
        state: {enum: [connecting, verifying, active, paused, disabled, failing, suspended]}
        management_suspended_at: {type: [string, 'null'], format: date-time}
        detail: {type: string}
        stream_id: {type: [string, 'null']}
        last_event_at: {type: [string, 'null'], format: date-time}
        last_verified_at: {type: [string, 'null'], format: date-time}
        events_delivered: {type: array, items: {type: string}}
        events_not_delivered: {type: array, items: {type: string}}
        failure: {type: [object, 'null'], properties: {step: {type: string}, answer: {type: string}, advice: {type: string}}}
        warnings: {type: array, items: {type: string}}
    Action:
      type: object
      description: Each type has further fields; docs/targets.md lists them.
      required: [type]
      properties:
        type: {enum: [webhook, backchannel_logout, global_token_revocation, keycloak, okta, entra, ssf, kafka]}
        events: {$ref: '#/components/schemas/Texts'}
        sources: {$ref: '#/components/schemas/Texts'}
        min_risk: {$ref: '#/components/schemas/Risk'}
        when: {$ref: '#/components/schemas/Condition'}
        dry_run: {type: boolean}
        rate_limit: {type: string, description: Counted for each source. Skipped deliveries do not count., examples: [600/1m, none]}
        echo_sources: {$ref: '#/components/schemas/Texts'}
        method: {enum: [POST, PUT, PATCH, DELETE, GET], description: For a webhook.}
        headers: {type: object, additionalProperties: {type: string}, description: 'For a webhook. Values can have placeholders, and are masked.'}
        body: {type: [string, object], description: 'For a webhook: JSON with placeholders. It is masked, and so is the path of the url.'}
        escape: {enum: [none, slack, html], description: The markup for which values in a webhook's body are escaped.}
        status:
          type: object
          readOnly: true
          properties:
            state: {enum: [active, dry_run, holding, paused, failing]}
            detail: {type: [string, 'null']}
            since: {type: string, format: date-time}
            paused_until: {type: [string, 'null'], format: date-time}
            pending: {type: integer}
            held: {type: integer}
            failed: {type: integer}
    Receiver:
      type: object
      description: It also takes a source's network fields, such as allow_private_addresses and ca_bundle.
      required: [audience]
      properties:
        audience: {type: string}
        events: {$ref: '#/components/schemas/Texts'}
        sources: {$ref: '#/components/schemas/Texts'}
        min_risk: {$ref: '#/components/schemas/Risk'}
        when: {$ref: '#/components/schemas/Condition'}
        allowed_email_domains: {$ref: '#/components/schemas/Texts'}
        oauth:
          type: object
          required: [issuer, client_id]
          properties: {issuer: {type: string}, client_id: {type: string}, audience: {$ref: '#/components/schemas/Texts'}, jwks_uri: {type: string}}
        max_streams: {type: integer, default: 25}
        max_subjects: {type: integer, default: 100000}
        max_open_polls: {type: integer, default: 32}
        max_backlog: {type: integer, default: 100000}
        max_age: {type: string, default: 7d}
        min_verification_interval: {type: string, default: 5s}
        token: {type: string, readOnly: true, description: Only in the response that generated it.}
        status:
          type: object
          readOnly: true
          properties:
            since: {type: string, format: date-time}
            warnings: {type: array, items: {type: string}}
            streams: {type: array, items: {$ref: '#/components/schemas/ReceiverStream'}}
    ReceiverStream:
      type: object
      properties:
        stream_id: {type: string}
        action: {type: string, description: The name under which /api/v1/deliveries lists its SETs.}
        description: {type: [string, 'null']}
        delivery: {enum: [push, poll]}
        push_url: {type: [string, 'null']}
        events_delivered: {type: array, items: {type: string}}
        status: {enum: [enabled, paused, disabled]}
        reason: {type: [string, 'null']}
        set_by_operator: {type: boolean}
        created_at: {type: string, format: date-time}
        last_delivered_at: {type: [string, 'null'], format: date-time}
        failure: {type: [string, 'null']}
        pending: {type: integer}
        failed: {type: integer}
        dropped: {type: integer}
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
    DeliveryState: {enum: [pending, held, delivered, failed, dropped, dry_run, skipped]}
    Delivery:
      type: object
      properties:
        id: {type: string, format: uuid}
        action: {type: string}
        event_id: {type: string, format: uuid}
        event_type: {type: string}
        source: {type: string}
        state: {$ref: '#/components/schemas/DeliveryState'}
        detail: {type: [string, 'null']}
        attempts: {type: integer}
        received_at: {type: string, format: date-time}
        created_at: {type: string, format: date-time}
        next_attempt_at: {type: [string, 'null'], format: date-time}
        finished_at: {type: [string, 'null'], format: date-time}
        history: {type: array, description: 'The last ten attempts: attempt, at, outcome, detail, status and answer.', items: {type: object}}
