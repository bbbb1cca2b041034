package io.ssfhub.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Secret;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Calls one hub. */
public final class HubClient {
    private final HubUrl url;
    private final Function<HubUrl, BearerToken> tokens;
    private @Nullable BearerToken token;

    /** {@code tokens} is asked once, on the first call of the admin API, because it may read standard input. */
    public HubClient(HubUrl url, Function<HubUrl, BearerToken> tokens) {
        this.url = url;
        this.tokens = tokens;
    }

    public HubUrl url() {
        return url;
    }

    /** Begins a call of the admin API. The values replace the parameters in the route's path. */
    public ApiRequest request(AdminRoute route, String... pathValues) {
        return new ApiRequest(this, route.method(), route.expand(pathValues));
    }

    /** Pushes a SET to the endpoint that transmitters use. The API token is not sent. */
    public Reply push(String source, Secret set, @Nullable String authorization) {
        Map<String, String> headers = new HashMap<>(Map.of("Content-Type", "application/secevent+jwt"));
        if (authorization != null) {
            headers.put("Authorization", BearerToken.headerValue(authorization, "HUB_PUSH_AUTHORIZATION"));
        }
        return exchange("POST", "/ssf/push/" + AdminRoute.encode(source), headers, set.value());
    }

    Reply call(String method, String pathAndQuery, @Nullable JsonNode body) {
        if (token == null) {
            token = tokens.apply(url);
        }
        Reply reply = exchange(
                method,
                pathAndQuery,
                Map.of("Authorization", "Bearer " + token.secret().value(), "Content-Type", "application/json"),
                body == null ? "" : JsonText.compact(body));
        int status = reply.status();
        if (status == 202 || status == 204 || (status / 100 == 2 && reply.json().isObject())) {
            return reply;
        }
        String advice = reply.json().path("advice").asText("");
        throw new HubException(
                status,
                "the hub answered " + status + ": "
                        + reply.json().path("detail").asText("no ssf-hub seems to be at " + url)
                        + (advice.isEmpty() ? "" : " (" + advice + ")")
                        + (status == 401 ? " (the API token came from " + token.origin() + ")" : ""));
    }

    private Reply exchange(String method, String pathAndQuery, Map<String, String> headers, String body) {
        Map<String, String> allHeaders = new HashMap<>(headers);
        // The default of HttpURLConnection prefers HTML.
        allHeaders.put("Accept", "*/*");
        try {
            return Http.call(method, URI.create(url + pathAndQuery), allHeaders, body.getBytes(UTF_8));
        } catch (IOException e) {
            String cause = e instanceof ConnectException
                    ? "cannot connect"
                    : e instanceof UnknownHostException ? "unknown host" : Text.rootCauseMessage(e);
            throw new HubException(
                    HubException.NO_RESPONSE,
                    "no hub answers at " + url + " (" + cause + "); start one, or give --url");
        }
    }
}
