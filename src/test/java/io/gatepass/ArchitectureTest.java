package io.gatepass;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** The package boundaries. An adapter is a package below one of the ports. */
class ArchitectureTest {
    private static final Pattern ADAPTER = Pattern.compile(
            "io\\.gatepass\\.((?:gateway|catalog|validation)\\.\\w+|notification\\.(?:mail|webhook))(\\..*)?");
    private static final JavaClasses MAIN = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.gatepass");

    @Test
    void nothingOutsideAnAdapterKnowsIt() {
        assertThat(MAIN.stream().map(ArchitectureTest::adapter))
                .contains("gateway.aws", "gateway.local", "catalog.builtin");
        assertThat(MAIN.stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .filter(use -> !adapter(use.getTargetClass()).isEmpty()
                                && !adapter(use.getTargetClass()).equals(adapter(use.getOriginClass()))))
                .isEmpty();
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("io.gatepass.(**)").should().beFreeOfCycles().check(MAIN);
    }

    @Test
    void vendorTypesStayInTheirAdapter() {
        Map.of(
                        "software.amazon..",
                        "..gateway.aws..",
                        "jakarta.mail..",
                        "..notification.mail..",
                        "com.github.kagkarlsson..",
                        "..work..")
                .forEach((library, home) -> noClasses()
                        .that()
                        .resideOutsideOfPackage(home)
                        .should()
                        .dependOnClassesThat()
                        .resideInAPackage(library)
                        .check(MAIN));
    }

    @Test
    void aGatewayKnowsNothingOfSubscriptions() {
        noClasses()
                .that()
                .resideInAPackage("..gateway..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..subscription..", "..provisioning..", "io.gatepass.notification..")
                .check(MAIN);
    }

    @Test
    void timeComesFromTheClock() {
        noClasses()
                .should()
                .callMethod(Instant.class, "now")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .check(MAIN);
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(MAIN.stream().map(JavaClass::getPackage).distinct())
                .allSatisfy(inPackage -> assertThat(inPackage.isAnnotatedWith(NullMarked.class))
                        .as(inPackage.getName())
                        .isTrue());
    }

    private static String adapter(JavaClass type) {
        Matcher name = ADAPTER.matcher(type.getPackageName());
        return name.matches() ? name.group(1) : "";
    }
}
