package io.ssfhub.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.source.settings.SourceUpdates;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code sources} command, which lists sources and works on a single source. */
@Command(
        name = "sources",
        description = "List the sources and their state, or work on one. Exits with 3 if one is failing.",
        footer = {Main.EXAMPLES, "  ssf-hub sources", "  ssf-hub sources put idp idp.json", "  ssf-hub sources test idp"
        })
final class SourcesCommand implements Callable<Integer> {
    enum Verb {
        LIST,
        SHOW,
        PUT,
        TEST,
        SUSPEND,
        RESUME,
        DELETE
    }

    @Spec
    CommandSpec spec;

    @Mixin
    HubClient hub;

    @Parameters(
            index = "0",
            defaultValue = "list",
            arity = "0..1",
            paramLabel = "VERB",
            description = "list (the default), show, put, test, suspend or resume (stream management), or delete.")
    Verb verb;

    @Parameters(index = "1", arity = "0..1", paramLabel = "NAME", description = "The source.")
    @Nullable
    String name;

    @Parameters(
            index = "2",
            arity = "0..1",
            paramLabel = "FILE",
            description = "For put: its settings as JSON, or - for standard input.")
    @Nullable
    String file;

    @Override
    public Integer call() {
        if ((verb == Verb.LIST) != (name == null) || (verb == Verb.PUT) != (file != null)) {
            throw new CommandLine.ParameterException(
                    spec.commandLine(),
                    "Expected: list, show NAME, put NAME FILE, test NAME, suspend NAME, resume NAME or delete NAME");
        }
        String path = "sources/" + HubClient.urlEncode(String.valueOf(name));
        return switch (verb) {
            case LIST -> printSources(hub.get("sources").get("items"));
            case SHOW -> {
                Output.json(hub.get(path));
                yield 0;
            }
            case PUT ->
                printSaved(hub.call(
                        "PUT",
                        path,
                        Input.parseOrFail(
                                requireNonNull(file), () -> Json.parseObject(Input.readText(requireNonNull(file))))));
            case TEST -> printTestResult(hub.get(path + "/test"));
            case SUSPEND, RESUME -> {
                hub.call("POST", path + "/" + Json.label(verb), null);
                yield printSources(Json.array().add(hub.get(path)));
            }
            case DELETE -> {
                hub.call("DELETE", path, null);
                yield 0;
            }
        };
    }

    private int printSaved(JsonNode source) {
        int exitCode = printSources(Json.array().add(source));
        if (!hub.json && source.has(SourceUpdates.CREDENTIAL)) {
            Output.line("Give the sender this credential. It is not shown again:");
            Output.line(source.get(SourceUpdates.CREDENTIAL).asText());
        }
        return exitCode;
    }

    private int printSources(JsonNode sources) {
        if (hub.json) {
            Output.json(sources);
        } else {
            Output.table(
                    List.of("NAME", "STATE", "LAST EVENT", "DETAIL"),
                    sources,
                    "/name",
                    "/status/state",
                    "/status/last_event_at",
                    "/status/detail");
        }
        return sources.valueStream()
                        .anyMatch(source -> source.at("/status/state").asText().equals("failing"))
                ? HubClient.EXIT_NEGATIVE
                : 0;
    }

    private int printTestResult(JsonNode result) {
        if (hub.json) {
            Output.json(result);
        } else {
            Output.table(
                    List.of("STEP", "RESULT", "ANSWER", "ADVICE"),
                    result.get("steps"),
                    "/step",
                    "/result",
                    "/answer",
                    "/advice");
        }
        return result.path("state").asText().equals("failing") ? HubClient.EXIT_NEGATIVE : 0;
    }
}
