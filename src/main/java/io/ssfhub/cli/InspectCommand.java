package io.ssfhub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.cli.command.HubCommand;
import io.ssfhub.cli.terminal.Column;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.Table;
import io.ssfhub.platform.config.StartupException;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code inspect} command, which decodes a SET and lists each check with its result. */
@Command(
        name = "inspect",
        description = {
            "Decode a Security Event Token (SET) and list each check. Exits with 3 if one fails.",
            "Only --source needs a hub."
        },
        footer = {
            HubCommand.EXAMPLES,
            "  ssf-hub inspect token.jwt --source idp",
            "  ssf-hub inspect - --profile okta --jwks keys.json < token.jwt"
        })
final class InspectCommand extends HubCommand {
    @Parameters(paramLabel = "TOKEN", description = "The SET itself, a file, or - for standard input.")
    String token;

    @Option(
            names = "--source",
            paramLabel = "NAME",
            description = "Let the hub check it with this source's settings. Nothing is stored.")
    @Nullable
    String source;

    @Option(names = "--profile", paramLabel = "NAME", description = "Without --source. Default: ssf.")
    @Nullable
    String profile;

    @Option(names = "--issuer", paramLabel = "URL", description = "Without --source: the expected iss.")
    @Nullable
    String issuer;

    @Option(names = "--audience", paramLabel = "AUD", description = "Without --source: the expected aud.")
    @Nullable
    String audience;

    @Option(names = "--jwks", paramLabel = "FILE", description = "Without --source: the keys to verify it with.")
    @Nullable
    String jwks;

    @Override
    public Integer call() {
        if (source != null && Stream.of(profile, issuer, audience, jwks).anyMatch(Objects::nonNull)) {
            throw new StartupException("--source cannot be used with --profile, --issuer, --audience or --jwks");
        }
        String text = Input.readTokenOrJson(token);
        JsonNode result = source == null
                ? new LocalInspection(profile, issuer, audience, jwks).run(text)
                : hub().request(AdminRoute.INSPECT_SET, source)
                        .field("token", text)
                        .send();
        if (json) {
            Output.json(result);
        } else {
            Stream.of("header", "claims")
                    .flatMap(part -> JsonText.pretty(result.get(part)).lines())
                    .forEach(Output::line);
            Output.line("");
            Table.of(Column.of("CHECK", "/check"), Column.of("RESULT", "/result"), Column.of("DETAIL", "/detail"))
                    .print(result.path("checks"));
        }
        return result.path("valid").asBoolean() ? 0 : EXIT_NEGATIVE;
    }
}
