package io.ssfhub.action.connector;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.SecretMasks;
import io.ssfhub.platform.httpclient.OutboundRequest;
import io.ssfhub.platform.rest.HeaderValues;
import io.vertx.core.http.HttpMethod;
import java.net.URI;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A webhook's own method, headers and body. The hub cannot tell which parts are credentials, so it treats the URL's
 * path, each header's value and the whole body as secrets.
 */
final class WebhookTemplate {
    private static final Pattern HEADER_NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    private static final Pattern RESERVED_HEADER =
            Pattern.compile("(?i)host|connection|content-length|expect|keep-alive"
                    + "|te|trailer|transfer-encoding|upgrade|proxy-.*|webhook-(id|timestamp|signature)");
    private static final Pattern WORD_SEPARATOR = Pattern.compile("[\\s/?&=:;,\"]+");
    /** Masking shorter text, such as " for ", would make a target's error messages unreadable. */
    private static final int MIN_SECRET_LENGTH = 4;

    private static final int MIN_SECRET_WORD_LENGTH = 8;

    private enum Method {
        POST,
        PUT,
        PATCH,
        DELETE,
        GET
    }

    private final URI url;
    private final Method method;
    private final Map<String, TextTemplate> headers;
    private final @Nullable BodyTemplate body;

    private WebhookTemplate(Fields action, URI url) {
        this.url = url;
        this.method = requireNonNullElse(action.choice("method", Method.class, Method::name), Method.POST);
        this.headers = action.has("headers") ? readHeaders(action) : Map.of();
        this.body = readBody(action, url);
        if (method == Method.GET && body != null) {
            throw action.invalid("body", "cannot be sent with the method GET");
        }
    }

    /** Returns null if the action has no method, headers or body of its own. The URL must have been read. */
    static @Nullable WebhookTemplate read(Fields action, URI url) {
        if (url.getRawPath().equals("/" + Secret.MASK)) {
            throw action.invalid("url", "expected the path itself, found its mask");
        }
        if (action.has("escape") && !action.has("body")) {
            throw action.invalid("escape", "applies to a body, and the action has none");
        }
        if (SecretMasks.FIELDS_WITH_SECRET_PATH.stream().noneMatch(action::has)) {
            return null;
        }
        action.masked().put("url", SecretMasks.maskPath(url.toString()));
        return new WebhookTemplate(action, url);
    }

    private static Map<String, TextTemplate> readHeaders(Fields action) {
        Fields given = action.mapping("headers");
        Map<String, TextTemplate> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (String name : given.names()) {
            // The name is not quoted, because it may be a whole header line with its secret.
            if (!HEADER_NAME.matcher(name).matches()) {
                throw action.invalid("headers", "a header's name cannot have a space, a colon or other punctuation");
            }
            if (RESERVED_HEADER.matcher(name).matches()) {
                throw given.invalid(name, "is a header that only the hub can set");
            }
            if (name.equalsIgnoreCase("Authorization") && (action.has("auth") || action.has("authorization"))) {
                throw given.invalid(name, "cannot be given beside 'auth' or 'authorization'");
            }
            Secret value = given.required(name, given.headerValue(name), "the header's value");
            TextTemplate template = given.parsed(name, value.value(), TextTemplate::parse);
            if (template.hasJsonPlaceholder()) {
                throw given.invalid(name, "a header is text, so it cannot have a json placeholder");
            }
            if (headers.put(name, template) != null) {
                throw given.invalid(name, "is given twice");
            }
        }
        return headers;
    }

    private static @Nullable BodyTemplate readBody(Fields action, URI url) {
        if (action.raw("body").isObject()) {
            action.parsed("body", action.raw("body"), BodyTemplate::requireUnambiguous);
        }
        Secret json = action.secretJson("body");
        MarkupEscape escape = requireNonNullElse(
                action.choice("escape", MarkupEscape.class, Json::label), MarkupEscape.defaultFor(url));
        return json == null ? null : action.parsed("body", json.value(), text -> new BodyTemplate(text, escape));
    }

    /** Builds the request. Without a body of its own, any method but GET sends {@code defaultBody}. */
    OutboundRequest render(JsonNode values, String defaultBody) {
        OutboundRequest request = OutboundRequest.of(HttpMethod.valueOf(method.name()), url);
        if (method != Method.GET) {
            request = request.withBody("application/json", body == null ? defaultBody : body.render(values));
        }
        for (Map.Entry<String, TextTemplate> header : headers.entrySet()) {
            request = request.withHeader(header.getKey(), header.getValue().render(values, HeaderValues::escape));
        }
        return request;
    }

    /** Describes the request by the values of its placeholders, which are all of it that is not secret. */
    String describe(JsonNode values) {
        return "send " + method + " " + SecretMasks.maskPath(url.toString())
                + strings()
                        .flatMap(text -> text.placeholders().stream())
                        .map(placeholder -> "; " + placeholder.path() + " is " + Text.quoted(placeholder.text(values)))
                        .distinct()
                        .collect(Collectors.joining());
    }

    /** Returns the fixed text and its longer words, longest first. A target may quote any of them in a response. */
    List<Secret> secrets() {
        return Stream.of(
                        Stream.of(url.getRawPath(), url.getPath(), url.getRawQuery(), url.getQuery()),
                        strings().flatMap(text -> text.literals().stream()))
                .flatMap(texts -> texts.filter(Objects::nonNull).map(String::strip))
                .filter(text -> text.length() >= MIN_SECRET_LENGTH)
                .flatMap(text -> Stream.concat(
                        Stream.of(text),
                        WORD_SEPARATOR.splitAsStream(text).filter(word -> word.length() >= MIN_SECRET_WORD_LENGTH)))
                .distinct()
                .sorted(Comparator.comparingInt(String::length).reversed())
                .map(Secret::new)
                .toList();
    }

    private Stream<TextTemplate> strings() {
        return Stream.concat(headers.values().stream(), body == null ? Stream.empty() : body.strings().stream());
    }
}
