# Okta Event Hooks. Each element is a System Log record. The record's actor performed the operation and is often an
# administrator. The affected user is the record's target of type User.
pushEventsPath: $.data.events[*]
ssfHub:
  status: 200

# This section only defines YAML anchors for the entities below.
shared:
  entity: &entity
    pushExternalId: $.eventType
    attributes:
      - {name: id, externalId: $.uuid, uniqueId: true}
      - {name: eventType, externalId: $.eventType}
      - {name: published, externalId: $.published}
      - {name: displayMessage, externalId: $.displayMessage}
      - {name: outcome, externalId: $.outcome.result}
      - {name: outcomeReason, externalId: $.outcome.reason}
      - {name: actorId, externalId: $.actor.id}
      - {name: actorAlternateId, externalId: $.actor.alternateId}
      - {name: ipAddress, externalId: $.client.ipAddress}
      - {name: credential_type, externalId: $.debugContext.debugData.factor}
  target: &target
    format: aliases
    identifiers:
      - {format: iss_sub, sub: "$.target[?(@.type == 'User')].id"}
      - {format: email, email: "$.target[?(@.type == 'User')].alternateId"}
  actor: &actor
    format: aliases
    identifiers:
      - {format: iss_sub, sub: "$.actor[?(@.type == 'User')].id"}
      - {format: email, email: "$.actor[?(@.type == 'User')].alternateId"}
  # An operation that failed, was denied or was skipped changed nothing at Okta, so it gets no standard event type.
  signal: &signal
    when:
      - outcome.result: {not: [FAILURE, DENY, SKIPPED]}
      - outcome.result: {present: false}
    subject: *target
    time: $.published
  # An operation that users perform on their own account may have no target. The actor is then the subject.
  byUser: &byUser
    <<: *signal
    subject: [*target, *actor]
  risk: &risk
    <<: *signal
    type: risk-level-change
    level: $.debugContext.debugData.risk
    levelPattern: '\blevel"?\s*[=:]\s*"?(\w+)'
    data: {principal: USER}
  device: &device
    <<: *signal
    type: device-compliance-change
    subject:
      - {format: complex, user: *target, device: &deviceId {format: opaque, id: "$.target[?(@.type == 'UDDevice')].id"}}
      - {format: complex, device: *deviceId}
  blockedDevice: &blockedDevice {<<: *device, data: {previous_status: compliant, current_status: not-compliant}}
  allowedDevice: &allowedDevice {<<: *device, data: {previous_status: not-compliant, current_status: compliant}}
  logout: &logout {<<: *signal, type: session-revoked}
  added: &added {<<: *byUser, type: credential-change, data: {change_type: create}}
  password: &password {<<: *signal, type: credential-change, data: {credential_type: password, change_type: update}}
  compromise: &compromise {<<: *byUser, type: credential-compromise, data: {credential_type: password}}
  lostAccess: &lostAccess {<<: *signal, type: token-claims-change}

entities:
  SessionClear: {<<: *entity, externalId: user.session.clear, signal: *logout}
  UniversalLogout: {<<: *entity, externalId: user.authentication.universal_logout, signal: *logout}
  UniversalLogoutScheduled: {<<: *entity, externalId: user.authentication.universal_logout.scheduled, signal: *logout}
  SessionEnd:
    <<: *entity
    externalId: user.session.end
    signal:
      <<: *logout
      # The session in authenticationContext is the actor's, so it is the ended one only if the actor is the user.
      subject:
        - {format: complex, user: *target, session: &ended {format: opaque, id: $.debugContext.debugData.endedSessionId}}
        - {format: complex, user: *target, session: {format: opaque, id: $.debugContext.debugData.EndedSessionId}}
        - *target
        - {format: complex, user: *actor, session: *ended}
        - {format: complex, user: *actor, session: {format: opaque, id: $.authenticationContext.externalSessionId}}
        - *actor
  SessionStart: {<<: *entity, externalId: user.session.start, signal: {<<: *byUser, type: session-established}}
  SessionContextChange:
    <<: *entity
    externalId: user.session.context.change
    signal:
      <<: *risk
      when:
        - {debugContext.debugData.risk: {present: true}, target.type: {present: true, is: Session}}
        - {debugContext.debugData.risk: {present: true}, debugContext.debugData.externalSessionId: {present: true}}
      subject:
        - {format: complex, user: *target, session: &own {format: opaque, id: $.debugContext.debugData.externalSessionId}}
        - {format: complex, user: *target, session: &named {format: opaque, id: "$.target[?(@.type == 'Session')].id"}}
        - {format: complex, session: *own}
        - {format: complex, session: *named}
        - *target
        - *actor
      data: {principal: SESSION}
  # If Okta enforces the violated policy, it reports the end of the session separately.
  PolicyViolation: {<<: *entity, externalId: policy.auth_reevaluate.fail, signal: *byUser}
  # Anyone can lock an account by entering wrong passwords, so this event does not end any session.
  AccountLock: {<<: *entity, externalId: user.account.lock, signal: *byUser}
  # An unlocked account may still be suspended, so these events do not unblock it.
  AccountUnlock: {<<: *entity, externalId: user.account.unlock, signal: *byUser}
  AccountUnlockByAdmin: {<<: *entity, externalId: user.account.unlock_by_admin, signal: *signal}

  Suspend: {<<: *entity, externalId: user.lifecycle.suspend, signal: {<<: *signal, type: account-disabled}}
  Deactivate: {<<: *entity, externalId: user.lifecycle.deactivate, signal: {<<: *signal, type: account-disabled}}
  Unsuspend: {<<: *entity, externalId: user.lifecycle.unsuspend, signal: {<<: *signal, type: account-enabled}}
  Reactivate: {<<: *entity, externalId: user.lifecycle.reactivate, signal: {<<: *signal, type: account-enabled}}
  Activate: {<<: *entity, externalId: user.lifecycle.activate, signal: {<<: *signal, type: account-enabled}}
  Delete: {<<: *entity, externalId: user.lifecycle.delete.initiated, signal: {<<: *signal, type: account-purged}}

  UpdatePassword: {<<: *entity, externalId: user.account.update_password, signal: *password}
  ResetPassword: {<<: *entity, externalId: user.account.reset_password, signal: *password}
  BreachedCredential: {<<: *entity, externalId: security.breached_credential.detected, signal: *compromise}
  SuspiciousActivity: {<<: *entity, externalId: user.account.report_suspicious_activity_by_enduser, signal: *compromise}
  CertificateEnroll:
    <<: *entity
    externalId: user.credential.enroll
    signal: {<<: *added, data: {credential_type: x509, change_type: create}}

  FactorActivate: {<<: *entity, externalId: user.mfa.factor.activate, signal: *added}
  FactorUnsuspend: {<<: *entity, externalId: user.mfa.factor.unsuspend, signal: *added}
  FactorUpdate:
    <<: *entity
    externalId: user.mfa.factor.update
    signal: {<<: *byUser, type: credential-change, data: {change_type: update}}
  FactorSuspend:
    <<: *entity
    externalId: user.mfa.factor.suspend
    signal: {<<: *signal, type: credential-change, data: {change_type: revoke}}
  FactorDeactivate:
    <<: *entity
    externalId: user.mfa.factor.deactivate
    signal: {<<: *byUser, type: credential-change, data: {change_type: delete}}
  FactorResetAll:
    <<: *entity
    externalId: user.mfa.factor.reset_all
    signal: {<<: *signal, type: credential-change, data: {credential_type: ALL_FACTORS, change_type: revoke}}

  RiskDetect: {<<: *entity, externalId: user.risk.detect, signal: *risk}
  RiskChange: {<<: *entity, externalId: user.risk.change, signal: *risk}

  DeviceSuspend: {<<: *entity, externalId: device.lifecycle.suspend, signal: *blockedDevice}
  DeviceDeactivate: {<<: *entity, externalId: device.lifecycle.deactivate, signal: *blockedDevice}
  DeviceDelete: {<<: *entity, externalId: device.lifecycle.delete, signal: *blockedDevice}
  DeviceUnsuspend: {<<: *entity, externalId: device.lifecycle.unsuspend, signal: *allowedDevice}
  DeviceActivate: {<<: *entity, externalId: device.lifecycle.activate, signal: *allowedDevice}
  DeviceUserRemove:
    <<: *entity
    externalId: device.user.remove
    signal: {<<: *signal, type: credential-change, data: {credential_type: app, change_type: delete}}

  # Tokens that were issued earlier may still state the lost access. Okta decides what a refreshed token holds.
  PrivilegeRevoke: {<<: *entity, externalId: user.account.privilege.revoke, signal: *lostAccess}
  GroupRemove: {<<: *entity, externalId: group.user_membership.remove, signal: *lostAccess}
  ApplicationRemove: {<<: *entity, externalId: application.user_membership.remove, signal: *lostAccess}
  ConsentRevoke: {<<: *entity, externalId: app.oauth2.as.consent.revoke.user, signal: *lostAccess}
  ConsentRevokeClient: {<<: *entity, externalId: app.oauth2.as.consent.revoke.user.client, signal: *lostAccess}
  ConsentRevokeImplicit: {<<: *entity, externalId: app.oauth2.as.consent.revoke.implicit.user, signal: *lostAccess}
