package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Table;
import java.util.List;

/** Prints the report about one subject for people. */
final class SubjectReport {
    private static final Table DEVICES = Table.of(
            Column.of("DEVICE", "/id"),
            Column.of("ISSUER", "/issuer"),
            Column.of("BLOCKED", "/blocked"),
            Column.of("RISK", "/risk/0/value"));
    private static final Table OBSERVED_SESSIONS = Table.of(
            Column.of("SESSION", "/sid"),
            Column.of("ISSUER", "/issuer"),
            Column.time("STARTED", "/started_at"),
            Column.time("LAST SEEN", "/last_seen_at"));

    private SubjectReport() {}

    static void print(JsonNode report) {
        JsonNode decision = report.path("new_sign_in");
        List<String> reasons = decision.path("reasons").findValuesAsText("code");
        Output.line("Identifiers: " + Column.text(report.path("identifiers")));
        if (!report.path("seen").asBoolean(true)) {
            Output.line("Never seen: no access token, session or sender's event has had this identifier.");
        }
        Output.line("A new sign-in: " + Explanation.summary(decision)
                + (reasons.isEmpty() ? "" : " (" + String.join(", ", reasons) + ")"));
        Tables.BLOCKS.printSection("Blocks", report.path("blocks"));
        Tables.FACTS.printSection("Risk levels", report.path("risk"));
        Tables.FACTS.printSection("Revocations", report.path("revocations"));
        DEVICES.printSection("Devices", report.path("devices"));
        OBSERVED_SESSIONS.printSection("Observed sessions", report.path("observed_sessions"));
        Tables.SESSIONS.printSection("Registered sessions", report.path("sessions"));
        Tables.EVENTS.printSection("Latest events", report.path("timeline"));
    }
}
