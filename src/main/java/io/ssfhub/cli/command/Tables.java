package io.ssfhub.cli.command;

import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Table;

/** The tables that more than one command prints. */
final class Tables {
    static final Table EVENTS = Table.of(
            Column.time("RECEIVED", "/received_at"),
            Column.of("SOURCE", "/source"),
            Columns.eventType("/type"),
            new Column(
                    "EFFECT",
                    event -> event.path("observe_only").asBoolean()
                            ? "observed"
                            : event.path("effect").asText()),
            Column.of("SUBJECT", "/subject_key"));

    static final Table FACTS = Table.of(
            Columns.factSubject(),
            Column.of("SIGNAL", "/signal"),
            Column.of("VALUE", "/value"),
            Column.time("SINCE", "/at"),
            Column.of("SOURCE", "/source"),
            Column.of("EVENT", "/event_id"));

    static final Table BLOCKS = Table.of(
            Columns.factSubject(),
            Column.time("SINCE", "/at"),
            Column.of("SOURCE", "/source"),
            Columns.eventType("/cause/type"),
            Column.of("OPERATOR", "/cause/operator"),
            Column.of("REASON", "/cause/reason"));

    static final Table SESSIONS = Table.of(
            Column.of("ID", "/id"),
            Column.of("APPLICATION", "/application"),
            Column.of("USER", "/claims/sub"),
            Column.of("STATE", "/state"),
            Column.time("SIGNED IN", "/signed_in_at"),
            Column.of("REASON", "/reason/code"));

    private Tables() {}
}
