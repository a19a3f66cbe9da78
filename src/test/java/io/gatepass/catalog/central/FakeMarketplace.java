package io.gatepass.catalog.central;

import io.gatepass.common.Json;
import java.security.GeneralSecurityException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What the Marketplace does to an environment for its consumers. Everything that it creates is approved and Pending. */
public final class FakeMarketplace {
    /** A managed application, an access request or a credential. */
    public record Ref(String plural, String name) {}

    private final FakeResources resources;
    private final FakePlatform platform;

    FakeMarketplace(FakeResources resources, FakePlatform platform) {
        this.resources = resources;
        this.platform = platform;
    }

    public Ref application() {
        return application("RSA-OAEP", "SHA256");
    }

    public Ref application(String algorithm, String hash) {
        return application(algorithm, hash, FakeKeys.pem(FakeKeys.CONSUMER.getPublic()));
    }

    public Ref application(String algorithm, String hash, String publicKey) {
        return pending(
                "managedapplications",
                "app",
                Map.of(
                        "security",
                        Map.of("encryptionKey", publicKey, "encryptionAlgorithm", algorithm, "encryptionHash", hash)));
    }

    /** Whether the API has an instance that names its request definitions. */
    public boolean offers(String externalId) {
        return resources.ofApi("apiserviceinstances", externalId).stream()
                .anyMatch(each -> each.path("spec").has("accessRequestDefinition"));
    }

    public ObjectNode instance(String externalId) {
        return resources.ofApi("apiserviceinstances", externalId).stream()
                .reduce((older, newer) -> newer)
                .orElseThrow(() -> FakeRefusal.notFound("The instance of " + externalId));
    }

    public Ref access(Ref application, String externalId) {
        return access(application, externalId, Map.of());
    }

    public Ref access(Ref application, String externalId, long limit, String interval) {
        return access(application, externalId, Map.of("quota", Map.of("limit", limit, "interval", interval)));
    }

    /** With more fields of the spec, such as data, quota or the accessRequest that it replaces. */
    public Ref access(Ref application, String externalId, Map<String, ?> more) {
        ObjectNode instance = instance(externalId);
        var spec = new HashMap<String, Object>(Map.of(
                "managedApplication",
                application.name(),
                "apiServiceInstance",
                instance.path("name"),
                "data",
                Map.of()));
        spec.putAll(more);
        checkAnswers(
                "accessrequestdefinitions",
                instance.at("/spec/accessRequestDefinition").asString(""),
                spec);
        return pending("accessrequests", "access", spec);
    }

    /** A credential of the first definition that the API's instance names. */
    public Ref credentialFor(Ref application, String externalId) {
        return credential(
                application,
                instance(externalId).at("/spec/credentialRequestDefinitions/0").asString(""),
                Map.of());
    }

    /** With more fields of the spec, such as data or provision. */
    public Ref credential(Ref application, String definition, Map<String, ?> more) {
        var spec = new HashMap<String, Object>(Map.of(
                "managedApplication",
                application.name(),
                "credentialRequestDefinition",
                definition,
                "data",
                Map.of(),
                "state",
                Map.of("name", "active")));
        spec.putAll(more);
        checkAnswers("credentialrequestdefinitions", definition, spec);
        return pending("credentials", "credential", spec);
    }

    public void suspend(Ref credential) {
        ask(credential, Map.of("name", "inactive"));
    }

    public void enable(Ref credential) {
        ask(credential, Map.of("name", "active"));
    }

    public void rotate(Ref credential) {
        ask(credential, Map.of("name", "active", "rotate", true));
    }

    public void expire(Ref credential) {
        ask(credential, Map.of("name", "inactive", "reason", "Agent: CredentialExpired"));
    }

    /** Changes the resource without any check, and makes it Pending again. */
    public void change(Ref ref, Consumer<ObjectNode> change) {
        resources.edit(
                ref.plural(),
                ref.name(),
                change.andThen(resource ->
                        resource.putObject("status").put("level", "Pending").putArray("reasons")));
    }

    /** An application takes its access requests and credentials along. */
    public void delete(Ref ref) {
        resources.delete(ref.plural(), ref.name());
    }

    public boolean exists(Ref ref) {
        return resources.find(ref.plural(), ref.name()).isPresent();
    }

    public ObjectNode get(Ref ref) {
        return resources.get(ref.plural(), ref.name());
    }

    /** Pending, Success or Error. */
    public String level(Ref ref) {
        return get(ref).at("/status/level").asString("");
    }

    /** The details of the status's reasons, a line each. */
    public String detail(Ref ref) {
        return FakeFilter.values(get(ref), "status.reasons.detail").collect(Collectors.joining("\n"));
    }

    public List<String> finalizers(Ref ref) {
        return FakeFilter.values(get(ref), "finalizers.name").toList();
    }

    /** The credential's data in clear. Throws when it does not fit the definition, or a secret field is not encrypted. */
    public Map<String, String> decrypt(Ref credential) {
        ObjectNode resource = get(credential);
        JsonNode schema = resources
                .get(
                        "credentialrequestdefinitions",
                        resource.at("/spec/credentialRequestDefinition").asString())
                .at("/spec/provision/schema");
        JsonNode security = resources
                .get(
                        "managedapplications",
                        resource.at("/spec/managedApplication").asString())
                .at("/spec/security");
        FakeForm.check(schema, resource.path("data"));
        var clear = new HashMap<String, String>();
        for (var field : resource.path("data").properties()) {
            String value = field.getValue().asString();
            try {
                clear.put(
                        field.getKey(),
                        schema.path("properties").path(field.getKey()).has("x-axway-encrypted")
                                ? FakeDecryption.decrypt(value, security)
                                : value);
            } catch (GeneralSecurityException e) {
                throw new AssertionError("The application cannot decrypt " + field.getKey(), e);
            }
        }
        return clear;
    }

    private void ask(Ref credential, Map<String, ?> state) {
        change(credential, resource -> resource.withObject("/spec").set("state", Json.MAPPER.valueToTree(state)));
    }

    private void checkAnswers(String definitions, String name, Map<String, Object> spec) {
        FakeForm.check(resources.get(definitions, name).at("/spec/schema"), Json.MAPPER.valueToTree(spec.get("data")));
    }

    private Ref pending(String plural, String prefix, Map<String, ?> spec) {
        var ref = new Ref(plural, prefix + "-" + FakeResources.newId().substring(0, 12));
        synchronized (resources) {
            resources.create(plural, Map.of("name", ref.name(), "title", ref.name(), "spec", spec));
            change(
                    ref,
                    resource -> resource.withObject("/metadata/audit")
                            .put("createUserId", platform.user("consumer@example.com")));
        }
        return ref;
    }
}
