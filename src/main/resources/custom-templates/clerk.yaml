# Clerk's webhooks, which Svix delivers. A body holds one event and no event ID, so the ID is made of the object's ID
# and the event's time.

# This section only defines YAML anchors for the entities below.
shared:
  entity: &entity
    pushExternalId: $.type
    attributes:
      - {name: id, externalId: '$.concat($.data.id, $.timestamp, $.data.updated_at)', uniqueId: true}
      - {name: eventType, externalId: $.type}
  user: &user
    subject: {format: iss_sub, sub: $.data.id}
    time: $.timestamp
  session: &session
    type: session-revoked
    subject:
      - {format: complex, user: {format: iss_sub, sub: $.data.user_id}, session: &id {format: opaque, id: $.data.id}}
      - {format: complex, session: *id}
    time: $.timestamp

entities:
  SessionEnded: {<<: *entity, externalId: session.ended, signal: *session}
  SessionRemoved: {<<: *entity, externalId: session.removed, signal: *session}
  SessionRevoked: {<<: *entity, externalId: session.revoked, signal: *session}
  UserDeleted: {<<: *entity, externalId: user.deleted, signal: {<<: *user, type: account-purged}}
  # The field locked is ignored, because anyone can lock an account by entering wrong passwords.
  UserUpdated:
    <<: *entity
    externalId: user.updated
    signal:
      - {<<: *user, when: {data.banned: true}, type: account-disabled}
      - {<<: *user, when: {data.banned: false}, type: account-enabled}
