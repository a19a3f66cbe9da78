package io.gatepass.settings;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The raw variables that Gatepass was started with.
 *
 * @param inFile the names that an env file mentions
 * @param problems what is wrong with that file
 */
public record Variables(Map<String, String> values, Set<String> inFile, List<String> problems, List<String> warnings) {
    private static final String FILE = "_FILE";

    public static Variables of(Map<String, String> environment) {
        return new Variables(Map.copyOf(environment), Set.of(), List.of(), List.of());
    }

    /** A variable of the process wins over the file, also when one of the two gives a secret as NAME_FILE. */
    public static Variables of(Map<String, String> environment, Path envFile) {
        EnvFile file = EnvFile.read(envFile, environment);
        Map<String, String> values = new HashMap<>(file.values());
        values.keySet()
                .removeIf(name -> environment.containsKey(name + FILE)
                        || environment.containsKey(name.replaceFirst(FILE + "$", "")));
        values.putAll(environment);
        return new Variables(values, Set.copyOf(file.values().keySet()), file.problems(), file.warnings());
    }

    /** The trimmed value. A blank one counts as unset. */
    @Nullable
    String get(String name) {
        String value = values.get(name);
        return value == null || value.isBlank() ? null : value.strip();
    }

    @Override
    public String toString() {
        return values.size() + " variables";
    }
}
