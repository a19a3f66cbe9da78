package io.gatepass.settings;

import io.gatepass.common.Secret;
import io.gatepass.common.StartupFailure;
import io.gatepass.common.Text;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The variables whose value is {@code @Secret.<name>.<key>}. */
final class SecretReferences {
    private static final String MARK = "@Secret.";
    private static final Pattern FORM = Pattern.compile("@Secret\\.([^.\\s]+)\\.(\\S+)");

    private SecretReferences() {}

    /** For a reading that must not connect: what is wrong with a reference taken as a value says nothing about the value. */
    static void excuse(Variables variables, Findings findings) {
        inUse(variables, findings).forEach((name, reference) -> {
            findings.problems.remove(name);
            if (FORM.matcher(reference).matches()) {
                findings.warnings.add(name + " refers to a secret, which is not looked up without a connection.");
            } else {
                findings.problems.put(name, name + " is not a whole reference. Write it like @Secret.name.key.");
            }
        });
    }

    /** Reads the settings again with each reference replaced by its value, which is then shown nowhere. */
    static LoadedSettings resolve(Variables variables, LoadedSettings offline) {
        Findings first = offline.findings();
        Map<String, String> references = inUse(variables, first);
        offline.find(SecretSource.class)
                .ifPresent(
                        source -> references.keySet().stream()
                                .filter(source::connectsWith)
                                .forEach(
                                        name -> first.problems.put(
                                                name,
                                                name
                                                        + " is needed to look secrets up, so it cannot refer to one. Give the value itself.")));
        if (references.isEmpty() || !first.problems.isEmpty()) {
            return offline;
        }
        SecretSource.Lookup lookup = offline.find(SecretSource.class)
                .map(SecretSource::secrets)
                .orElse((name, key) -> {
                    throw new StartupFailure(
                            "Secrets come from Amplify Central, which is off. Set CENTRAL_ORGANIZATIONID, or give the value itself.");
                });
        Map<String, String> values = new HashMap<>(variables.values());
        references.forEach((name, reference) -> {
            try {
                values.put(
                        name,
                        lookup.find(
                                        FORM.matcher(reference).replaceFirst("$1"),
                                        FORM.matcher(reference).replaceFirst("$2"))
                                .value());
            } catch (StartupFailure failure) {
                first.problems.put(
                        name,
                        name + " refers to " + Text.line(reference, 200) + ", which cannot be resolved. "
                                + failure.getMessage());
            }
        });
        if (!first.problems.isEmpty()) {
            first.warnings.removeIf(warning -> warning.contains(" refers to a secret, "));
            return offline;
        }
        LoadedSettings loaded = LoadedSettings.from(
                new Variables(values, variables.inFile(), variables.problems(), variables.warnings()));
        references.forEach((name, reference) -> {
            loaded.findings().values.replace(name, Secret.MASK);
            loaded.findings()
                    .problems
                    .replace(
                            name,
                            name + " refers to " + Text.line(reference, 200)
                                    + ", whose value does not suit it. Correct the secret in Amplify Central.");
        });
        return loaded;
    }

    private static Map<String, String> inUse(Variables variables, Findings findings) {
        Map<String, String> references = new TreeMap<>();
        for (String name : findings.used) {
            String value = variables.get(name);
            if (value != null && value.startsWith(MARK)) {
                references.put(name, value);
            }
        }
        return references;
    }
}
