package io.ssfhub.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.httpclient.Urls;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The HTTP client and the shared options of every command that calls a running hub. */
@Command
public final class HubClient {
    /** The exit status of a command that ran correctly but has a negative result, such as a denied token. */
    static final int EXIT_NEGATIVE = 3;

    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(60);

    /** Thrown when the hub cannot be reached or is temporarily unavailable. */
    static final class UnreachableException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        UnreachableException(String message) {
            super(message, new StartupException(message), false, false);
        }
    }

    /** The status and JSON body of a response from the hub. */
    record Reply(int status, JsonNode json) {}

    @Option(
            names = "--url",
            paramLabel = "URL",
            defaultValue = "${env:HUB_URL:-http://127.0.0.1:8080}",
            description = "The hub. Default: HUB_URL, else http://127.0.0.1:8080.")
    String url = "";

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "Default: the token in HUB_TOKEN or HUB_ADMIN_TOKEN, else data/admin-token.")
    @Nullable
    Path tokenFile;

    @Option(names = "--json", description = "Print JSON, for scripts.")
    boolean json;

    private @Nullable HttpClient http;

    JsonNode get(String path) {
        return call("GET", path, null);
    }

    /**
     * Calls the admin API. Throws {@link StartupException} with the hub's error message if the hub rejects the request.
     */
    JsonNode call(String method, String path, @Nullable JsonNode body) {
        Reply reply = send(request("/api/v1/" + path)
                .header("Authorization", "Bearer " + token())
                .header("Content-Type", "application/json")
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofByteArray(Json.bytes(body))));
        String detail = reply.json().path("detail").asText("no ssf-hub seems to be at " + url);
        if (reply.status() > 502) {
            throw new UnreachableException("the hub answered " + reply.status() + ": " + detail);
        }
        if (reply.status() >= 300 || (reply.status() != 204 && !reply.json().isObject())) {
            throw new StartupException("the hub answered " + reply.status() + ": " + detail);
        }
        return reply.json();
    }

    /**
     * Posts the request once for each page, until a response has no {@code next_cursor}. Returns the responses.
     *
     * @param progress describes the responses so far. It is printed on standard error between two pages.
     */
    List<JsonNode> postPages(String path, ObjectNode request, Function<List<JsonNode>, String> progress) {
        List<JsonNode> pages = new ArrayList<>();
        while (true) {
            JsonNode page = call("POST", path, request);
            pages.add(page);
            if (!page.hasNonNull("next_cursor")) {
                return pages;
            }
            request.set("cursor", page.get("next_cursor"));
            System.err.println(progress.apply(pages));
        }
    }

    static long sum(List<JsonNode> pages, String field) {
        return pages.stream().mapToLong(page -> page.path(field).asLong()).sum();
    }

    Reply push(String source, Secret token, @Nullable String authorization) {
        HttpRequest.Builder request = request("/ssf/push/" + urlEncode(source))
                .header("Content-Type", "application/secevent+jwt")
                .POST(HttpRequest.BodyPublishers.ofString(token.value()));
        return send(
                authorization == null
                        ? request
                        : request.header("Authorization", checkedHeaderValue(authorization, "HUB_PUSH_AUTHORIZATION")));
    }

    static String urlEncode(String value) {
        return URLEncoder.encode(value, UTF_8).replace("+", "%20");
    }

    /** Builds a query string from the fields that are not null. */
    static String queryString(ObjectNode parameters) {
        return parameters
                .propertyStream()
                .filter(field -> !field.getValue().isNull())
                .map(field -> field.getKey() + "=" + urlEncode(field.getValue().asText()))
                .collect(Collectors.joining("&", "?", ""));
    }

    private HttpRequest.Builder request(String path) {
        URI base = Input.parseOrFail("--url", () -> Urls.parse(url));
        return HttpRequest.newBuilder(URI.create(Urls.withoutTrailingSlash(Urls.withoutQuery(base)) + path))
                .timeout(REQUEST_TIMEOUT);
    }

    private Reply send(HttpRequest.Builder request) {
        if (http == null) {
            http = HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .connectTimeout(Duration.ofSeconds(5))
                    .build();
        }
        try {
            HttpResponse<byte[]> response = http.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
            boolean isJson =
                    response.headers().firstValue("Content-Type").orElse("").contains("json");
            return new Reply(response.statusCode(), isJson ? Json.parse(response.body()) : MissingNode.getInstance());
        } catch (IOException e) {
            throw new UnreachableException("no hub answers at " + url + " ("
                    + (e instanceof ConnectException ? "cannot connect" : Text.rootCauseMessage(e))
                    + "); start one, or give --url");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StartupException("interrupted");
        }
    }

    private String token() {
        Optional<String> variable = Stream.of("HUB_TOKEN", "HUB_ADMIN_TOKEN")
                .map(System::getenv)
                .filter(value -> value != null && !value.isBlank())
                .findFirst();
        Path file = requireNonNullElse(tokenFile, Path.of("data", Installation.ADMIN_TOKEN_FILE));
        if (tokenFile == null && variable.isEmpty() && !Files.exists(file)) {
            throw new StartupException("a token is needed: set HUB_TOKEN, or give --token-file");
        }
        return checkedHeaderValue(
                tokenFile == null && variable.isPresent() ? variable.get() : Input.readText(file.toString()),
                "the token");
    }

    /**
     * Validates a header value here, because the HTTP client would quote an invalid value, a secret, in its exception.
     */
    private static String checkedHeaderValue(String value, String what) {
        if (!value.strip().matches("[ -~]+")) {
            throw new StartupException(what + " is not one line of ASCII");
        }
        return value.strip();
    }
}
