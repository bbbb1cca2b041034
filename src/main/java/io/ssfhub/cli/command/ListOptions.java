package io.ssfhub.cli.command;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.client.ApiRequest;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.cli.terminal.TimeArguments;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The options that choose how much of a long list to read. */
@Command
public final class ListOptions {
    private static final int DEFAULT_LIMIT = 20;

    @Option(names = "--since", paramLabel = "TIME", description = TimeArguments.FORMS)
    @Nullable
    String since;

    @Option(
            names = {"-n", "--limit"},
            paramLabel = "N",
            description = "Only the newest N.")
    @Nullable
    Integer limit;

    /** Reads a log, newest first. The default is the latest entries, or all entries since {@code --since}. */
    ApiRequest.Newest readLatest(ApiRequest request) {
        return read(request, since == null ? DEFAULT_LIMIT : Integer.MAX_VALUE);
    }

    /** Like {@link #readLatest}, but says so on standard error if the default has left entries out. */
    JsonNode readLatestWithNote(ApiRequest request) {
        ApiRequest.Newest latest = readLatest(request);
        if (latest.hasMore() && limit == null) {
            Output.note("Only the latest " + DEFAULT_LIMIT + " are shown. Use --limit or --since for more.");
        }
        return latest.items();
    }

    /** Reads a list of what is in force, newest first. The default is the whole list. */
    JsonNode readAll(ApiRequest request) {
        return read(request, Integer.MAX_VALUE).items();
    }

    private ApiRequest.Newest read(ApiRequest request, int defaultLimit) {
        return request.query("since", TimeArguments.resolve(since)).newest(requireNonNullElse(limit, defaultLimit));
    }
}
