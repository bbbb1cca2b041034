# Microsoft Entra ID's user and group events, as Event Grid delivers them in the CloudEvents schema. They name an object
# and say nothing of what changed, so only a permanent deletion has a meaning by itself. The clientState is a secret,
# and is not kept.
ssfHub:
  status: 200
  eventGrid: true

# Only for the anchors.
shared:
  entity: &entity
    pushExternalId: $.type
    attributes:
      - {name: id, externalId: $.id, uniqueId: true}
      - {name: changeType, externalId: $.data.changeType}
      - {name: resource, externalId: $.data.resource}
      - {name: tenantId, externalId: $.data.tenantId}
  user: &user
    subject: {format: iss_sub, sub: $.data.resourceData.id}
    time: $.data.resourceData.eventTime
  group: &group
    subject: {format: complex, group: {format: opaque, id: $.data.resourceData.id}}
    time: $.data.resourceData.eventTime

entities:
  UserUpdated: {<<: *entity, externalId: Microsoft.Graph.UserUpdated, signal: *user}
  UserDeleted: {<<: *entity, externalId: Microsoft.Graph.UserDeleted, signal: {<<: *user, type: account-purged}}
  GroupUpdated: {<<: *entity, externalId: Microsoft.Graph.GroupUpdated, signal: *group}
  GroupDeleted: {<<: *entity, externalId: Microsoft.Graph.GroupDeleted, signal: *group}
