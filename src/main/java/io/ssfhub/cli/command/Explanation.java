package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.client.ApiRequest;
import io.ssfhub.cli.client.HubClient;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Details;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Table;
import io.ssfhub.platform.config.Secret;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The hub's explanation of its decision about an access token. */
record Explanation(JsonNode response) {
    private static final Table REASONS = Table.of(
            Column.of("CODE", "/code"),
            Column.of("SOURCE", "/event/source"),
            Columns.eventType("/event/type"),
            Column.of("EVENT", "/event/id"),
            Column.of("EXPLANATION", "/explanation"));
    private static final Table CAVEATS = Table.of(Column.of("CODE", "/code"), Column.of("EXPLANATION", "/explanation"));
    private static final Table IDENTIFIERS =
            Table.of(Column.of("PART", "/part"), Column.of("VALUE", "/value"), Column.of("CLAIMS", "/claims"));
    private static final List<String> DETAILS =
            List.of("policy", "issuer", "provider", "signed_in_at", "issued_at", "linked_identifiers");

    static Explanation request(HubClient hub, AccessTokenArgument token, @Nullable String policy) {
        ApiRequest request = hub.request(AdminRoute.EXPLAIN_CHECK).field("policy", policy);
        Secret jwt = token.jwt();
        return new Explanation(
                (jwt == null ? request.field("claims", token.claims()) : request.field("token", jwt.value())).send());
    }

    /** Returns the first line of the output for a check's answer. */
    static String summary(JsonNode decision) {
        return (decision.path("allow").asBoolean() ? "allowed" : "denied") + ", risk "
                + decision.path("risk").asText();
    }

    /** Prints the explanation. The exit status is 0 only if forward auth would let the access token pass. */
    int print(boolean asJson) {
        JsonNode decision = response.path("decision");
        JsonNode verification = response.path("verification");
        boolean isRejected = !verification.path("ok").asBoolean(true);
        if (asJson) {
            Output.json(response);
        } else {
            if (isRejected) {
                Output.line("rejected: " + verification.path("detail").asText(""));
                Output.line("By its claims alone: " + summary(decision));
            } else {
                Output.line(summary(decision));
            }
            Output.line("");
            Details.print(response.<ObjectNode>deepCopy()
                    .retain(DETAILS)
                    .put("verified", verification.path("ok").asBoolean() ? "yes" : "no"));
            REASONS.printSection("Reasons", response.path("reasons"));
            CAVEATS.printSection("Caveats", response.path("caveats"));
            IDENTIFIERS.printSection("Identifiers that were compared", response.path("identifiers"));
        }
        return decision.path("allow").asBoolean() && !isRejected ? 0 : HubCommand.EXIT_NEGATIVE;
    }
}
