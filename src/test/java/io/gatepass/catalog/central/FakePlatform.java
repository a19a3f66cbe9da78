package io.gatepass.catalog.central;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.common.Json;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import tools.jackson.databind.node.ObjectNode;

/** The organization's teams and users. */
public final class FakePlatform {
    public static final String DEFAULT_TEAM = "Default Team";
    public static final String DEFAULT_TEAM_ID = "d9120f39-88d1-4977-bc56-5dd7d7335a18";

    private final List<ObjectNode> teams = new CopyOnWriteArrayList<>();
    private final Map<String, String> emails = new ConcurrentHashMap<>();

    FakePlatform() {
        reset();
    }

    /** Returns the new team's guid. It is listed ahead of the default team. */
    public String addTeam(String name) {
        String guid = UUID.randomUUID().toString();
        teams.add(0, team(guid, name, false));
        return guid;
    }

    /** The guid of the user with this address, who is made when missing. */
    public String user(String email) {
        String guid = UUID.nameUUIDFromBytes(email.getBytes(UTF_8)).toString();
        emails.put(guid, email);
        return guid;
    }

    public void removeUser(String email) {
        emails.values().remove(email);
    }

    boolean hasTeam(String guid) {
        return teams.stream().anyMatch(team -> team.path("guid").asString().equals(guid));
    }

    FakeReply teams(FakeCall call) {
        return FakeReply.of(
                200,
                teams.stream()
                        .filter(FakeFilter.parse(call.query().get("query")))
                        .toList());
    }

    FakeReply lookUp(String guid) {
        String email = emails.get(guid);
        if (email == null) {
            return FakeReply.of(404, Map.of("success", false, "description", "Resource Not Found", "code", 404));
        }
        return FakeReply.of(
                200,
                Map.of(
                        "success",
                        true,
                        "result",
                        Map.of("guid", guid, "email", email, "firstname", "Test", "lastname", "User")));
    }

    void reset() {
        emails.clear();
        teams.clear();
        teams.add(team(DEFAULT_TEAM_ID, DEFAULT_TEAM, true));
    }

    private static ObjectNode team(String guid, String name, boolean isDefault) {
        return Json.MAPPER
                .createObjectNode()
                .put("guid", guid)
                .put("name", name)
                .put("default", isDefault);
    }
}
