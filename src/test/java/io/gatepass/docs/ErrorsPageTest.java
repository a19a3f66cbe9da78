package io.gatepass.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.outside.FaultCode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.core.type.filter.AssignableTypeFilter;
import org.springframework.util.ClassUtils;

/** Keeps the table of error codes true. Run with -Ddocs.update to rewrite it from the code. */
class ErrorsPageTest {
    private static final Path PAGE = Path.of("docs/errors.md");
    private static final String HEAD = "| Code | Remedy |\n|---|---|\n";

    @Test
    void listsEveryCodeOnceWithItsRemedy() throws IOException {
        var scanner = new ClassPathScanningCandidateComponentProvider(false);
        scanner.addIncludeFilter(new AssignableTypeFilter(FaultCode.class));
        List<FaultCode> codes = scanner.findCandidateComponents("io.gatepass").stream()
                .map(found -> ClassUtils.resolveClassName(found.getBeanClassName(), null))
                .filter(type -> type.getProtectionDomain().equals(FaultCode.class.getProtectionDomain()))
                .filter(Class::isEnum)
                .flatMap(type -> Arrays.stream(type.getEnumConstants()))
                .map(FaultCode.class::cast)
                .sorted(Comparator.comparing(FaultCode::name))
                .toList();
        assertThat(codes).map(FaultCode::name).contains("API_UNPUBLISHED").doesNotHaveDuplicates();
        String page = Files.readString(PAGE);
        String wanted = page.substring(0, page.indexOf(HEAD))
                + codes.stream()
                        .map(code -> "| `" + code.name() + "` | " + code.remedy() + " |\n")
                        .collect(Collectors.joining("", HEAD, ""));
        if (Boolean.getBoolean("docs.update")) {
            Files.writeString(PAGE, wanted);
        }
        assertThat(Files.readString(PAGE))
                .as("Run: ./mvnw test -Dtest=ErrorsPageTest -Ddocs.update")
                .isEqualTo(wanted);
    }
}
