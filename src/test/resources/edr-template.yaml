displayName: An endpoint tool
type: EventStreams-1.0.0
deliveryMethod: eventPush
pushType: Custom
pushEventsPath: $.body.events[*]
entities:
  Login:
    displayName: Login
    externalId: login
    pushExternalId: $.kind
    pageSize: 1000
    attributes:
      - {name: id, externalId: $.id, type: String, uniqueId: true}
      - {name: subject, externalId: $.user.mail, type: String}
      - {name: tries, externalId: $.tries, type: Int64}
      - {name: mfa, externalId: mfa, type: Bool}
      - {name: at, externalId: $.at, type: DateTime}
      - {name: tags, externalId: $.tags, type: String, list: true}
  Host:
    parent: login
    externalId: $.hosts
    pushExternalId: $.hosts
    entityAlias: hosts
    attributes:
      - {name: name, externalId: $.name, type: String}
  Port:
    parent: $.hosts
    externalId: $.ports
    attributes:
      - {name: number, externalId: $.number, type: Int64}
  Stolen: &stolen
    externalId: stolen
    pushExternalId: $.kind
    attributes:
      - {name: id, externalId: $.id, uniqueId: true}
    signal:
      type: session-revoked
      subject: {format: email, email: $.user.mail}
      time: $.at
  Phished:
    <<: *stolen
    externalId: phished
  Detection:
    externalId: detection
    pushExternalId: $.kind
    attributes:
      - {name: id, externalId: $.id, uniqueId: true}
    signal:
      type: risk-level-change
      subject: {format: complex, device: {format: opaque, id: $.device}}
      level: $.severity
      levels: {critical: high}
      data: {principal: DEVICE}
