package io.ssfhub.ingest.senders;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Yaml;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The configurations in docs/guides/providers, joined into one, with a mock in the place of each host. */
final class SenderPages implements AutoCloseable {
    private static final Pattern CONFIGURATION = Pattern.compile("(?s)```yaml\n(hub:.*?)```");

    /** Event types are never called. Nor are Entra's issuers, by which the hub recognises a tenant's tokens. */
    private static final Pattern HOST =
            Pattern.compile("(?!(?<=issuer: )https://(?:login\\.microsoftonline\\.com|sts\\.windows\\.net))"
                    + "https?://(?!schemas\\.)[\\w.:-]+");

    final ObjectNode sources = Json.object();
    final ObjectNode tokenIssuers = Json.object();

    private final Map<String, MockHost> byDocumentedHost = new HashMap<>();

    SenderPages() throws IOException {
        try (Stream<Path> pages = Files.list(Path.of("docs/guides/providers"))) {
            for (Path page : pages.toList()) {
                add(page);
            }
        }
        for (JsonNode source : sources) {
            if (!source.has("template")) {
                hostOf(source).transmitter = source.path("issuer").asText();
            }
        }
        Stream.concat(tokenIssuers.valueStream(), sources.findValues("push-oauth").stream())
                .filter(issuer -> !issuer.has("jwks-uri"))
                .forEach(issuer ->
                        hostOf(issuer).tokenIssuers.add(issuer.path("issuer").asText()));
    }

    private void add(Path page) throws IOException {
        List<String> blocks = CONFIGURATION
                .matcher(Files.readString(page))
                .results()
                .map(block -> block.group(1))
                .toList();
        assertThat(blocks).as("the configurations in " + page).hasSize(1);
        String yaml = HOST.matcher(blocks.get(0))
                .replaceAll(host -> byDocumentedHost
                        .computeIfAbsent(host.group(), first -> new MockHost())
                        .origin());
        JsonNode hub = Yaml.parse(yaml.getBytes(UTF_8), scalar -> scalar).path("hub");
        assertThat(hub.fieldNames()).toIterable().as(page.toString()).containsExactly("sources", "token-issuers");
        Map.of("sources", sources, "token-issuers", tokenIssuers)
                .forEach((section, all) -> hub.path(section)
                        .forEachEntry((name, entry) -> assertThat(all.replace(name, entry))
                                .as("another page's " + name)
                                .isNull()));
    }

    /** Returns the mock of an entry's issuer, and fails if that issuer is a real host. */
    MockHost hostOf(JsonNode entry) {
        URI issuer = URI.create(entry.path("issuer").asText());
        return byDocumentedHost.values().stream()
                .filter(host -> host.origin().equals(issuer.getScheme() + "://" + issuer.getAuthority()))
                .findFirst()
                .orElseThrow();
    }

    /** JSON is also YAML. */
    String asConfigurationFile() {
        ObjectNode file = Json.object();
        file.putObject("hub").<ObjectNode>set("sources", sources).set("token-issuers", tokenIssuers);
        return file.toPrettyString();
    }

    @Override
    public void close() {
        byDocumentedHost.values().forEach(MockHost::close);
    }
}
