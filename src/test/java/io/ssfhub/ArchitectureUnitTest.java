package io.ssfhub;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureUnitTest {
    private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

    /** An area may use only those before it. */
    static final List<String> ORDER = List.of(
            "core",
            "platform",
            "validation",
            "source",
            "ingest",
            "enforcement",
            "action",
            "transmitter",
            "admin",
            "cli");

    @Test
    void areasDependInOneDirectionWithoutCycles() {
        assertThat(CLASSES.stream()
                        .map(type -> type.getPackageName().split("\\.")[2])
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(ORDER);
        for (int i = 0; i < ORDER.size() - 1; i++) {
            noClasses()
                    .that()
                    .resideInAPackage(named(ORDER.get(i)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(ORDER.stream()
                            .skip(i + 1)
                            .map(ArchitectureUnitTest::named)
                            .toArray(String[]::new))
                    .check(CLASSES);
        }
        slices().matching("io.ssfhub.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void enforcementDoesNotDependOnHowEventsAreReceived() {
        noClasses()
                .that()
                .resideInAPackage(named("enforcement"))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        named("ingest.receive"),
                        named("ingest.push"),
                        named("ingest.poll"),
                        named("ingest.custom"),
                        named("source.connection"))
                .check(CLASSES);
    }

    @Test
    void everyAreaSaysWhichClassToReadFirst() {
        assertThat(ORDER)
                .allSatisfy(area -> assertThat(Path.of("src/main/java/io/ssfhub", area, "package-info.java"))
                        .content()
                        .contains("{@link"));
    }

    @Test
    void coreNeedsNoFramework() {
        noClasses()
                .that()
                .resideInAPackage(named("core"))
                .should()
                .dependOnClassesThat()
                .resideOutsideOfPackages(named("core"), "java..", "com.fasterxml.jackson..", "org.jspecify..")
                .check(CLASSES);
    }

    @Test
    void onlyTheGuardedClientCallsOut() {
        noClasses()
                .that()
                .resideOutsideOfPackages(named("platform.httpclient"), named("cli"))
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.net\\.(http\\..*|URLConnection)|io\\.vertx\\..*\\.(HttpClient|WebClient)")
                .check(CLASSES);
    }

    @Test
    void onlyTheDatabasePackageUsesThePoolOrOpensSessions() {
        noClasses()
                .that()
                .resideOutsideOfPackage(named("platform.database"))
                .should()
                .dependOnClassesThat()
                .haveNameMatching("io\\.vertx\\..*Pool|.*\\.panache\\.(Panache|common\\.With\\w+)|.*\\.Mutiny\\$.*")
                .check(CLASSES);
    }

    /** {@code Database.withEntities} explains why. */
    @Test
    void entitiesAreDeletedOnlyByQueries() {
        noClasses()
                .should()
                .callMethodWhere(DescribedPredicate.describe(
                        "it removes an entity",
                        (JavaMethodCall call) -> call.getTargetOwner()
                                        .isAssignableTo("io.quarkus.hibernate.reactive.panache.PanacheEntityBase")
                                && (call.getName().equals("deleteById")
                                        || (call.getName().equals("delete")
                                                && call.getTarget()
                                                        .getRawParameterTypes()
                                                        .isEmpty()))))
                .check(CLASSES);
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(CLASSES.stream().map(JavaClass::getPackage).distinct())
                .allSatisfy(each -> assertThat(each.isAnnotatedWith("org.jspecify.annotations.NullMarked"))
                        .as(each.getName())
                        .isTrue());
    }

    private static String named(String name) {
        return "io.ssfhub." + name + "..";
    }
}
