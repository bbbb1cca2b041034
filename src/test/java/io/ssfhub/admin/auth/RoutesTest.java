package io.ssfhub.admin.auth;

import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.unique;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.action.connector.TargetType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.ApiDocument;
import io.ssfhub.support.CookieClient;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.TestReceiver;
import io.ssfhub.validation.token.Profile;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import jakarta.inject.Inject;
import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.Path;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks that the routes in the code, the OpenAPI document and the access rules agree. */
@QuarkusTest
class RoutesTest extends HubTest {
    private static final Set<String> PUBLIC = Set.of(
            "POST /ssf/push/{source}",
            "GET /.well-known/jwks.json",
            "GET /oauth/callback",
            "GET /.well-known/authzen-configuration",
            "GET /ping",
            "GET /",
            "GET /console/signin",
            "POST /console/signin",
            "GET /console/oidc/start",
            "POST /console/oidc/start",
            "GET /console/oidc/callback",
            "GET /console/assets/{file}",
            "GET /.well-known/ssf-configuration",
            "GET /.well-known/oauth-protected-resource",
            "POST /events/custom/v1/{source}",
            "GET /events/custom/v1/{source}",
            "OPTIONS /events/custom/v1/{source}");

    /** Paths in the router that are not JAX-RS resources and need no API token. */
    private static final Set<String> OTHER_PUBLIC = Set.of("/q/health", "/q/metrics", "/q/openapi", "/q/swagger-ui");

    private static final String FORWARD_AUTH = "GET /forward-auth/{policy}";
    private static final Set<String> FOR_EVERY_ROLE = Set.of(
            "POST /api/v1/check",
            "POST /access/v1/evaluation",
            "POST /access/v1/evaluations",
            "GET /api/v1/whoami",
            "GET /api/v1/sessions",
            "GET /api/v1/sessions/{id}");
    private static final Set<String> FOR_CHECKERS = Set.of("POST /api/v1/sessions", "DELETE /api/v1/sessions/{id}");

    private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

    @Inject
    Router router;

    private static Set<String> routes() {
        Set<String> routes = new TreeSet<>();
        for (JavaClass resource : CLASSES) {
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
                                                            .replaceAll("/+", "/")
                                                            .replace(":.+", "")))));
        }
        routes.addAll(List.of(FORWARD_AUTH, "POST /ssf/push/{source}"));
        assertThat(routes).containsAll(PUBLIC);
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

        assertThat(documented)
                .containsExactlyInAnyOrderElementsOf(routes().stream()
                        .filter(route -> !route.contains(" /console") && !route.equals("GET /"))
                        .toList());
        assertThat(Json.texts(document.at("/components/schemas/SourceSettings/properties/profile/enum")))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(Profile.values()).map(Profile::label).toList());
        assertThat(Json.texts(document.at("/components/schemas/ActionSettings/properties/type/enum")))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(TargetType.values()).map(Json::label).toList());
        assertThat(document.findValuesAsText("$ref"))
                .allSatisfy(reference -> assertThat(
                                document.at(reference.substring(1)).isObject())
                        .as(reference)
                        .isTrue());
    }

    @Test
    void everyNonPublicRouteRequiresAToken() {
        assertThat(routes().stream().filter(route -> !PUBLIC.contains(route)))
                .isNotEmpty()
                .allSatisfy(route -> {
                    String[] parts = request(route);
                    for (String authorization : List.of(
                            "",
                            "Bearer wrong",
                            "Bearer ssfhub_wrong",
                            "Bearer " + hub.adminToken() + "x",
                            "Basic " + hub.adminToken())) {
                        var answer = hub.anonymous()
                                .header("Authorization", authorization)
                                .request(parts[0], parts[1]);
                        assertThat(answer.statusCode()).as(route).isEqualTo(401);
                        assertThat(answer.header("WWW-Authenticate")).startsWith("Bearer");
                        assertThat(answer.contentType()).isEqualTo("application/problem+json");
                    }
                });
    }

    private static String[] request(String route) {
        return route.replace("{policy}", "default").replaceAll("\\{\\w+}", "x").split(" ");
    }

    @Test
    void routerHasNoUnexpectedRoutes() {
        assertThat(router.getRoutes().stream()
                        .map(Route::getPath)
                        .filter(Objects::nonNull)
                        .filter(path -> OTHER_PUBLIC.stream().noneMatch(path::startsWith))
                        .distinct())
                .as("two mount points, and the echo of request ids")
                .containsExactlyInAnyOrder("/", "/q/", "/access/v1/");
    }

    @Test
    void eachRoleCanCallOnlyItsPermittedRoutes() {
        // The admin's request to /keys schedules a new signing key, which other tests on this hub do not expect.
        closeAfterTest(() -> hub.items("keys").stream()
                .filter(key -> key.path("state").asText().equals("next"))
                .forEach(key -> hub.api("DELETE", "keys/" + key.path("kid").asText(), null)
                        .expect(204)));
        Map<String, Predicate<String>> rights = Map.of(
                "admin", route -> true,
                "viewer",
                        route -> FOR_EVERY_ROLE.contains(route)
                                || Set.of("POST /console/signout", "POST /console/check", "POST /api/v1/check/explain")
                                        .contains(route)
                                || (route.startsWith("GET ") && !route.contains("/tokens")),
                "checker", route -> FOR_EVERY_ROLE.contains(route) || FOR_CHECKERS.contains(route));
        rights.forEach((role, mayCall) -> {
            String token = hub.as(unique(role), role).adminToken();
            assertThat(routes())
                    .filteredOn(
                            route -> !PUBLIC.contains(route) && !route.equals(FORWARD_AUTH) && !isForReceivers(route))
                    .allSatisfy(route -> {
                        var answer = hub.anonymous()
                                .header("Authorization", "Bearer " + token)
                                .body("{}")
                                .request(request(route)[0], request(route)[1] + requiredQuery(route));
                        assertThat(answer.statusCode()).as(role + " " + route).isNotEqualTo(401);
                        assertThat(answer.statusCode() != 403)
                                .as(role + " " + route)
                                .isEqualTo(mayCall.test(route));
                    });
        });
    }

    /** A service checks the role, so a request must be well-formed to get that far. */
    private static String requiredQuery(String route) {
        return ApiDocument.shared()
                .json()
                .path("paths")
                .path(route.split(" ")[1])
                .at("/get/parameters")
                .valueStream()
                .filter(parameter -> parameter.path("in").asText().equals("query")
                        && parameter.path("required").asBoolean())
                .map(parameter -> "?" + parameter.get("name").asText() + "=x")
                .findFirst()
                .orElse("");
    }

    private static boolean isForReceivers(String route) {
        return route.contains(" /ssf/transmitter/");
    }

    @Test
    void receiversAndOperatorsCannotUseEachOthersRoutes() {
        TestReceiver receiver = closeAfterTest(TestReceiver.register(List.of(hub), Json.object()));
        assertThat(routes())
                .filteredOn(route -> !PUBLIC.contains(route))
                .allSatisfy(route -> assertThat(hub.anonymous()
                                .header(
                                        "Authorization",
                                        "Bearer " + (isForReceivers(route) ? hub.adminToken() : receiver.token()))
                                .request(request(route)[0], request(route)[1])
                                .statusCode())
                        .as(route)
                        .isEqualTo(401));
    }

    @Test
    void everyConsoleFormRequiresTheCsrfToken() {
        CookieClient admin = CookieClient.signedIn(hub);
        assertThat(routes())
                .filteredOn(route -> route.startsWith("POST /console") && !PUBLIC.contains(route))
                .hasSizeGreaterThan(7)
                .allSatisfy(route -> assertThat(admin.post(request(route)[1], Map.of("csrf", "guess"))
                                .asString())
                        .as(route)
                        .contains("from another session"));
    }

    @Test
    void aResponseThatDiffersFromTheDocumentIsNoticed() {
        ApiDocument document = ApiDocument.shared();

        assertThat(document.violations("GET", "/api/v1/whoami", 200, "{\"name\": \"a\", \"roles\": []}"))
                .isEmpty();
        assertThat(List.of("{'name': 'a'}", "{'name': null, 'roles': []}", "{'name': 'a', 'roles': [], 'more': 1}"))
                .allSatisfy(body -> assertThat(document.violations(
                                "GET", "/api/v1/whoami", 200, json(body).toString()))
                        .isNotEmpty());
        assertThat(document.violations("GET", "/api/v1/whoami", 201, "{}")).isNotEmpty();
    }

    @Test
    void theApiAnswersWhateverTheClientSendsAsContentTypeAndAccepts() {
        assertThat(hub.anonymous()
                        .headers("Authorization", "Bearer " + hub.adminToken(), "Accept", "text/plain")
                        .contentType("application/x-www-form-urlencoded")
                        .body("{\"subject\": \"" + source + "@example.com\"}")
                        .post("/api/v1/subjects/revoke")
                        .jsonPath()
                        .getString("effect"))
                .isEqualTo("revoke");
    }

    @Test
    void everyRouteCanBeReached() {
        assertThat(routes()).allSatisfy(route -> {
            String[] parts = request(route);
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
    void alternativePathSpellingsDoNotBypassAuthentication(String path) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", URI.create(hub.url()).getPort())) {
            socket.getOutputStream().write(("GET " + path + " HTTP/1.0\r\nHost: localhost\r\n\r\n").getBytes(UTF_8));

            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .matches("(?s)HTTP/1.0 40[014] .*");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/ssf/push/../../api/v1/sources",
                "/ssf/push/%2e%2E/.%2e/q/metrics",
                "/events/custom/v1/../../../console",
                "/ssf/push/..?a"
            })
    void aPathCannotLeaveThePrefixThatAnIngressExposes(String path) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", URI.create(hub.url()).getPort())) {
            socket.getOutputStream().write(("GET " + path + " HTTP/1.0\r\nHost: localhost\r\n\r\n").getBytes(UTF_8));

            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.0 400")
                    .contains("'..' segment");
        }
    }

    @Test
    void healthEndpointsNeedNoToken() {
        await().until(() -> hub.anonymous().get("/q/health/ready").statusCode() == 200);
        assertThat(hub.anonymous().get("/q/health/live").jsonPath().getString("status"))
                .isEqualTo("UP");
    }
}
