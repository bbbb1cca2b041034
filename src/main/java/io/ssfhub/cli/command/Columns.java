package io.ssfhub.cli.command;

import static java.util.stream.Collectors.joining;

import io.ssfhub.cli.terminal.Column;
import io.ssfhub.core.event.EventType;

/** The columns and texts that several commands share. */
final class Columns {
    private Columns() {}

    static Column eventType(String pointer) {
        return new Column("TYPE", row -> shortName(row.at(pointer).asText("")));
    }

    static String shortName(String eventType) {
        EventType known = EventType.ofUri(eventType);
        return known == null ? eventType : known.shortName();
    }

    /** The identifiers of a fact. Those of a device, a session or a tenant begin with that word. */
    static Column factSubject() {
        return new Column(
                "SUBJECT",
                fact -> fact.path("names")
                        .valueStream()
                        .map(name -> {
                            String role = name.path("role").asText();
                            return (role.equals("user") ? "" : role + " ")
                                    + name.path("value").asText();
                        })
                        .collect(joining(", ")));
    }
}
