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
        Output.line("Identifiers: " + Column.text(report.path("identifiers")));
        if (!report.path("seen").asBoolean(true)) {
            Output.line("Never seen: no access token, session or sender's event has had this identifier.");
        }
        Output.line("A new sign-in: " + newSignIn(report));
        // A real token can be denied through an identifier that no link connects to the subject.
        for (JsonNode user : report.path("observed_users")) {
            Output.line("A new sign-in as " + Column.text(user.path("user_ids")) + " at "
                    + Column.text(user.path("issuer")) + ": " + newSignIn(user));
        }
        if (!report.path("denied_by_policies").isEmpty()) {
            Output.line("Denied because of risk by the policies: " + Column.text(report.path("denied_by_policies")));
        }
        Tables.BLOCKS.printSection("Blocks", report.path("blocks"));
        Tables.FACTS.printSection("Risk levels", report.path("risk"));
        Tables.FACTS.printSection("Revocations", report.path("revocations"));
        DEVICES.printSection("Devices", report.path("devices"));
        OBSERVED_SESSIONS.printSection("Observed sessions", report.path("observed_sessions"));
        Tables.SESSIONS.printSection("Registered sessions", report.path("sessions"));
        Tables.EVENTS.printSection("Latest events", report.path("timeline"));
    }

    private static String newSignIn(JsonNode owner) {
        JsonNode decision = owner.path("new_sign_in");
        List<String> reasons = decision.path("reasons").findValuesAsText("code");
        return Explanation.summary(decision) + (reasons.isEmpty() ? "" : " (" + String.join(", ", reasons) + ")");
    }
}
