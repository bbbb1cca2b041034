package io.ssfhub.platform.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Compares the Kubernetes manifests with the manual's examples and commands. */
class ManifestsUnitTest {
    private final String manual = Files.readString(Path.of("docs/operations/deployment.md"))
            + Files.readString(Path.of("docs/operations/kubernetes.md"));
    private final String configuration = Files.readString(Path.of("deploy/kubernetes/ssf-hub.yaml"));
    private final JsonNode pod = manifest("deployment.yaml", "Deployment").at("/spec/template/spec");
    private final JsonNode policy = manifest("network.yaml", "NetworkPolicy").path("spec");

    ManifestsUnitTest() throws IOException {}

    @Test
    void everyFileThatTheExamplesReadIsMounted() {
        List<String> mounted = new ArrayList<>(pod.path("volumes").findValuesAsText("path"));
        mounted.add("ssf-hub.yaml");

        assertThat(find("(?:/etc/ssf-hub/|\\$\\{file:)([\\w./-]*\\w)", manual + configuration))
                .contains("ca.pem", "secrets/secret-key")
                .isSubsetOf(mounted);
    }

    @Test
    void theManualCreatesEveryKeyThatThePodReads() {
        assertThat(pod.findValuesAsText("key"))
                .contains("ca.pem", "other-secret-key")
                .isSubsetOf(find("(?:--from-file=|stringData: \\{)([\\w.-]+)", manual));
    }

    @Test
    void thePolicyAllowsThePortsOfTheExamplesAndTheLabelOfTheManual() throws IOException {
        String examples = manual + configuration + Files.readString(Path.of("docs/operations/monitoring.md"));

        assertThat(find("(?:example\\.com|collector):(\\d+)", examples))
                .contains("5432", "9093", "4318")
                .isSubsetOf(policy.path("egress").findValuesAsText("port"));
        assertThat(find("label namespace \\S+ ssf-hub/access=(\\w+)", manual))
                .isNotEmpty()
                .isEqualTo(policy.findValuesAsText("ssf-hub/access"));
    }

    @Test
    void aRolloutKeepsAnOldPodUntilANewOneHasReachedBothServices() throws IOException {
        assertThat(pod.at("/containers/0/startupProbe/httpGet/path").asText()).isEqualTo("/q/health/group/startup");
        assertThat(manifest("deployment.yaml", "Deployment")
                        .at("/spec/strategy/rollingUpdate/maxUnavailable")
                        .asText())
                .isEqualTo("0");
    }

    private static JsonNode manifest(String file, String kind) throws IOException {
        return Stream.of(Files.readString(Path.of("deploy/kubernetes", file)).split("\n---\n"))
                .map(document -> Yaml.parse(document.getBytes(UTF_8), scalar -> scalar))
                .filter(document -> document.path("kind").asText().equals(kind))
                .findFirst()
                .orElseThrow();
    }

    private static List<String> find(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
