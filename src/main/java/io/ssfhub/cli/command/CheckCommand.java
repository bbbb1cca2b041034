package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Table;
import io.ssfhub.cli.terminal.TimeArguments;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code check} command, which asks whether an access token's claims are allowed. */
@Command(
        name = "check",
        description = "Ask whether an access token is allowed. Exits with 3 if it is denied.",
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub check --email alice@example.com --signed-in 2h",
            "  ssf-hub check --explain - < token.jwt"
        })
public final class CheckCommand extends HubCommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "TOKEN",
            description = AccessTokenArgument.HELP + " Only --explain verifies its signature.")
    @Nullable
    String token;

    @Option(names = "--iss", paramLabel = "URL", description = "The issuer.")
    @Nullable
    String iss;

    @Option(names = "--sub", paramLabel = "ID", description = "The user.")
    @Nullable
    String sub;

    @Option(names = "--email", paramLabel = "ADDRESS", description = "The user's email address.")
    @Nullable
    String email;

    @Option(names = "--sid", paramLabel = "ID", description = "The session.")
    @Nullable
    String sid;

    @Option(names = "--device-id", paramLabel = "ID", description = "The device.")
    @Nullable
    String device;

    @Option(
            names = "--signed-in",
            paramLabel = "TIME",
            description = TimeArguments.FORMS + " Without TOKEN, the default is now.")
    @Nullable
    String signedIn;

    @Option(names = "--max-risk", paramLabel = "LEVEL", description = "Deny above none, low or medium.")
    @Nullable
    String maxRisk;

    @Option(names = "--policy", paramLabel = "NAME", description = "The policy to apply.")
    @Nullable
    String policy;

    @Option(names = "--explain", description = "Also show the event behind each reason, and what was compared.")
    boolean explain;

    @Override
    public Integer call() {
        if (explain && maxRisk != null) {
            throw usageError("--explain takes the maximum risk from --policy, not from --max-risk");
        }
        AccessTokenArgument given = token == null
                ? new AccessTokenArgument(
                        null, JsonText.object().put("iat", Instant.now().getEpochSecond()))
                : AccessTokenArgument.read(token);
        AccessTokenArgument asked = given.with(claimsFromOptions());
        return explain ? Explanation.request(hub(), asked, policy).print(json) : check(asked.claims());
    }

    private ObjectNode claimsFromOptions() {
        ObjectNode claims = JsonText.object()
                .put("iss", iss)
                .put("sub", sub)
                .put("email", email)
                .put("sid", sid)
                .put("device_id", device)
                .removeNulls();
        if (signedIn != null) {
            long epochSecond =
                    Math.max(0, TimeArguments.parse(signedIn, Instant.now()).getEpochSecond());
            claims.put("iat", epochSecond).put("auth_time", epochSecond);
        }
        return claims;
    }

    private int check(ObjectNode claims) {
        JsonNode decision = hub().request(AdminRoute.CHECK)
                .field("max_risk", maxRisk)
                .field("policy", policy)
                .field("claims", claims)
                .send();
        boolean allows = decision.path("allow").asBoolean();
        printDone(decision, Explanation.summary(decision));
        if (!json && !allows) {
            Table.of(Column.of("REASON", "/code"), Column.of("SOURCE", "/source"), Column.of("EVENT", "/event_id"))
                    .print(decision.path("reasons"));
        }
        if (!json && decision.has("caveats")) {
            Output.warning("caveats: " + Column.text(decision.get("caveats")) + "; --explain describes them");
        }
        return allows ? 0 : EXIT_NEGATIVE;
    }
}
