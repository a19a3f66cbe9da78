package io.gatepass.deployment;

import io.gatepass.common.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;

/** Reads a shipped YAML file. */
final class YamlFile {
    private YamlFile() {}

    static JsonNode firstDocument(String path) throws IOException {
        Object document =
                new Yaml().loadAll(Files.readString(Path.of(path))).iterator().next();
        return Json.MAPPER.valueToTree(document);
    }
}
