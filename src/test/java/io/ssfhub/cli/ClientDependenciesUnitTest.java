package io.ssfhub.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;

/** {@code bin/ssf-hub} runs client commands with only picocli and Jackson on the class path. */
class ClientDependenciesUnitTest {
    @Test
    void clientCommandsUseOnlyCoreAndSmallHelpers() {
        classes()
                .that()
                .doNotHaveSimpleName("OwnKeySigner")
                .should()
                .onlyDependOnClassesThat()
                .haveNameMatching("(\\[+L?)?(java\\..*|picocli\\..*|org\\.jspecify\\..*|[A-Z]"
                        + "|com\\.fasterxml\\.jackson\\.(core|databind)\\..*"
                        + "|io\\.ssfhub\\.(core|cli\\.(command|client|terminal))\\..*"
                        + "|io\\.ssfhub\\.platform\\.(config\\.(Secret|StartupException)|httpclient\\.Urls))")
                .check(new ClassFileImporter()
                        .importPaths(
                                "target/classes/io/ssfhub/cli/command",
                                "target/classes/io/ssfhub/cli/client",
                                "target/classes/io/ssfhub/cli/terminal"));
    }
}
