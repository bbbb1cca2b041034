package io.ssfhub.cli.command;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * The options with which {@code send} simulates a transmitter. Signing needs more libraries than the other commands do,
 * so {@code bin/ssf-hub} uses the whole class path when it sees {@code --key}.
 */
@Command
final class OwnKeyOptions {
    @Option(names = "--key", required = true, paramLabel = "FILE", description = "A private key, as PEM or JWK.")
    String file;

    @Option(names = "--issuer", required = true, paramLabel = "URL", description = "The iss.")
    String issuer;

    @Option(names = "--audience", required = true, paramLabel = "AUD", description = "The aud.")
    String audience;

    @Option(names = "--kid", paramLabel = "ID", description = "The key ID. Default: the JWK's, or its thumbprint.")
    @Nullable
    String kid;
}
