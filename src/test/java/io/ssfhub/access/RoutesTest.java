package io.ssfhub.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.event.Json;
import io.ssfhub.support.HubTest;
import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.Path;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the routes in the code, the OpenAPI document and the access rules to each other. */
@QuarkusTest
class RoutesTest extends HubTest {
    private static final Set<String> PUBLIC = Set.of(
            "POST /ssf/push/{source}",
            "GET /.well-known/jwks.json",
            "GET /oauth/callback",
            "POST /events/custom/v1/{source}",
            "GET /events/custom/v1/{source}",
            "OPTIONS /events/custom/v1/{source}");

    private static Set<String> routes() {
        Set<String> routes = new TreeSet<>();
        for (JavaClass resource : new ClassFileImporter().importPath("target/classes")) {
            resource.tryGetAnnotationOfType(Path.class)
                    .ifPresent(base -> resource.getMethods()
                            .forEach(method -> method.getAnnotations().stream()
                                    .filter(annotation ->
                                            annotation.getRawType().isAnnotatedWith(HttpMethod.class))
                                    .forEach(verb ->
                                            routes.add(verb.getRawType().getSimpleName() + " "
                                                    + (base.value()
                                                                    + method.tryGetAnnotationOfType(Path.class)
                                                                            .map(path -> "/" + path.value())
                                                                            .orElse(""))
                                                            .replaceAll("/+", "/")))));
        }
        return routes;
    }

    @Test
    void theOpenApiDocumentHasEveryRouteAndNoOther() {
        JsonNode document =
                Json.parse(hub.anonymous().get("/q/openapi?format=json").asByteArray());
        Set<String> documented = new TreeSet<>();
        document.path("paths")
                .forEachEntry((path, operations) -> operations.fieldNames().forEachRemaining(verb -> {
                    if (!verb.equals("parameters")) {
                        documented.add(verb.toUpperCase(Locale.ROOT) + " " + path);
                    }
                }));

        assertThat(documented).isEqualTo(routes()).containsAll(PUBLIC);
        assertThat(document.findValuesAsText("$ref"))
                .allSatisfy(reference -> assertThat(
                                document.at(reference.substring(1)).isObject())
                        .as(reference)
                        .isTrue());
    }

    @Test
    void everyRouteThatIsNotPublicAsksForTheAdminToken() {
        assertThat(routes().stream().filter(route -> !PUBLIC.contains(route)))
                .isNotEmpty()
                .allSatisfy(route -> {
                    String[] parts = route.replaceAll("\\{\\w+}", "x").split(" ");
                    for (String authorization : List.of(
                            "", "Bearer wrong", "Bearer " + hub.adminToken() + "x", "Basic " + hub.adminToken())) {
                        var answer = hub.anonymous()
                                .header("Authorization", authorization)
                                .request(parts[0], parts[1]);
                        assertThat(answer.statusCode()).as(route).isEqualTo(401);
                        assertThat(answer.header("WWW-Authenticate")).startsWith("Bearer");
                        assertThat(answer.contentType()).isEqualTo("application/problem+json");
                    }
                });
    }

    @Test
    void everyRouteCanBeReached() {
        assertThat(routes()).allSatisfy(route -> {
            String[] parts = route.replaceAll("\\{\\w+}", "x").split(" ");
            var answer = hub.anonymous()
                    .header("Authorization", "Bearer " + hub.adminToken())
                    .body("[]")
                    .request(parts[0], parts[1]);
            assertThat(answer.statusCode()).as(route).isLessThan(500);
            assertThat(answer.asString()).as(route).doesNotContain("no route takes");
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/api;x/v1/sources",
                "//api/v1/sources",
                "/q/../api/v1/sources",
                "/%61pi/v1/sources",
                "/api/v1/sources;x",
                "/api%2Fv1/sources"
            })
    void noOtherSpellingOfAPathIsOpen(String path) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", URI.create(hub.url()).getPort())) {
            socket.getOutputStream().write(("GET " + path + " HTTP/1.0\r\nHost: localhost\r\n\r\n").getBytes(UTF_8));

            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .matches("(?s)HTTP/1.0 40[014] .*");
        }
    }

    @Test
    void healthIsOpen() {
        await().until(() -> hub.anonymous().get("/q/health/ready").statusCode() == 200);
        assertThat(hub.anonymous().get("/q/health/live").jsonPath().getString("status"))
                .isEqualTo("UP");
    }
}
