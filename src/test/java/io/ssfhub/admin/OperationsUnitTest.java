package io.ssfhub.admin;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.ssfhub.cli.client.AdminRoute;
import io.ssfhub.enforcement.check.CheckResource;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.QueryRecord;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.HttpMethod;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Checks that every operation of the admin API has its roles and its audit, and is in the console and the CLI. */
class OperationsUnitTest {
    private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

    private static final Map<String, String> NOT_IN_CONSOLE = Map.of(
            "POST /api/v1/sessions", "Applications register sessions; operators do not.",
            "GET /api/v1/sessions", "A subject's page lists its registered sessions.",
            "GET /api/v1/sessions/{id}", "A subject's page lists its registered sessions.",
            "GET /api/v1/whoami", "Every page shows the operator's name and role.",
            "GET /api/v1/events/feed", "The list of events refreshes itself.",
            "POST /api/v1/test-tokens", "It returns a signed SET, which only a program can push.",
            "PATCH /api/v1/sources/{name}/stream", "Editing the source changes its stream.",
            "PUT /api/v1/sources/{name}/stream", "Editing the source changes its stream.");

    private static final Map<String, String> NOT_IN_CLI =
            Map.of("POST /api/v1/sessions", "Applications register sessions; operators do not.");

    /** The service method of each route. The check API has none, because applications call it on every request. */
    private static final Map<String, JavaMethod> OPERATIONS = new TreeMap<>();

    static {
        for (JavaClass resource : CLASSES) {
            String base = pathOf(resource.reflect());
            if (base.startsWith("/api/") && resource.getPackageName().contains(".admin.")) {
                resource.getMethods()
                        .forEach(method -> method.getAnnotations().stream()
                                .filter(annotation -> annotation.getRawType().isAnnotatedWith(HttpMethod.class))
                                .forEach(verb -> OPERATIONS.put(
                                        verb.getRawType().getSimpleName() + " "
                                                + (base + "/" + pathOf(method.reflect())).replaceFirst("/$", ""),
                                        serviceMethodOf(method))));
            }
        }
    }

    private static String pathOf(java.lang.reflect.AnnotatedElement element) {
        return Optional.ofNullable(element.getAnnotation(jakarta.ws.rs.Path.class))
                .map(path -> path.value())
                .orElse("");
    }

    private static JavaMethod serviceMethodOf(JavaMethod endpoint) {
        List<JavaMethod> called = endpoint.getMethodCallsFromSelf().stream()
                .filter(call -> call.getTargetOwner().getSimpleName().endsWith("Service"))
                .map(call -> call.getTarget().resolveMember().orElseThrow())
                .toList();
        assertThat(called).as("the service methods that %s calls", endpoint).hasSize(1);
        return called.get(0);
    }

    @Test
    void everyOperationHasItsRolesOnTheService() {
        assertThat(OPERATIONS)
                .hasSizeGreaterThan(80)
                .allSatisfy((route, method) -> assertThat(method.isAnnotatedWith(RolesAllowed.class))
                        .as(route)
                        .isTrue());
    }

    @Test
    void everyOperationThatChangesSomethingIsAudited() {
        assertThat(routesWhere(method -> !method.isAnnotatedWith(Audited.class)))
                .filteredOn(route -> !route.startsWith("GET "))
                .as("questions, and the registration of a session")
                .containsExactlyInAnyOrder(
                        "POST /api/v1/check/explain",
                        "POST /api/v1/templates/dry-run",
                        "POST /api/v1/sources/{name}/inspect",
                        "POST /api/v1/tokens/test",
                        "POST /api/v1/sessions");
    }

    @Test
    void everyOperationIsInTheConsoleOrHasAReasonNotToBe() {
        assertThat(routesWhere(method -> !isCalledByConsole(method)))
                .containsExactlyInAnyOrderElementsOf(NOT_IN_CONSOLE.keySet());
    }

    @Test
    void everyOperationIsInTheCommandLineOrHasAReasonNotToBe() {
        Set<String> expected = new TreeSet<>(OPERATIONS.keySet());
        expected.add("POST " + CheckResource.PATH);
        assertThat(expected.removeAll(NOT_IN_CLI.keySet())).isTrue();

        assertThat(Stream.of(AdminRoute.values())
                        .filter(route ->
                                CLASSES.get(AdminRoute.class).getField(route.name()).getAccessesToSelf().stream()
                                        .anyMatch(access ->
                                                !access.getOriginOwner().isEquivalentTo(AdminRoute.class)))
                        .map(route -> route.method() + " " + route.path()))
                .containsExactlyInAnyOrderElementsOf(expected);
    }

    @Test
    void theConsoleCallsNoRestResource() {
        noClasses()
                .that()
                .resideInAPackage("..admin.console")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("io\\.ssfhub\\..*(?<!Browser)Resource")
                .check(CLASSES);
    }

    @Test
    void theNativeExecutableCanReadEveryQueryRecord() {
        assertThat(CLASSES.stream()
                        .flatMap(type -> type.getMethods().stream())
                        .flatMap(method -> method.tryGetAnnotationOfType(QueryRecord.class).stream()))
                .isNotEmpty()
                .allSatisfy(query -> assertThat(query.value()).hasAnnotation(RegisterForReflection.class));
    }

    private static List<String> routesWhere(Predicate<JavaMethod> condition) {
        return OPERATIONS.keySet().stream()
                .filter(route -> condition.test(OPERATIONS.get(route)))
                .toList();
    }

    /** The forms call the five kinds of settings through their common interface. */
    private static boolean isCalledByConsole(JavaMethod method) {
        return CLASSES.stream()
                .filter(type -> type.getPackageName().endsWith(".admin.console"))
                .flatMap(type -> type.getAccessesFromSelf().stream())
                .anyMatch(access -> access.getName().equals(method.getName())
                        && method.getOwner()
                                .isAssignableTo(access.getTargetOwner().getName()));
    }
}
