package io.gatepass.gateway.azure;

import io.gatepass.common.Json;
import io.gatepass.gateway.Definition;
import java.net.URL;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.web.util.HtmlUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Makes an API's documents point at the gateway alone. An export keeps parts of what was imported, and those can name
 * the backend.
 *
 * @param addresses where consumers call the API; never empty
 * @param backend the API's serviceUrl, or empty
 */
record PublicFace(List<String> addresses, String backend) {
    private static final Pattern URL = Pattern.compile("\\w+://(?:[^/@]*@)?([^/:?#]+)(?::\\d+)?([^?#]*).*");
    private static final Pattern PORT_ADDRESS =
            Pattern.compile("(<(?:[\\w.-]+:)?address\\s[^<>]*?\\blocation\\s*=\\s*)(?:\"[^\"]*\"|'[^']*')");
    private static final Pattern EXTENSION =
            Pattern.compile("x-(servers|(ms|google)-backend.*|amazon-apigateway-.*|wso2-.*endpoints)");

    /** Callers must send namespaces and actions exactly as they are, even those that look like the backend's address. */
    private static final String OUTSIDE_XML_NAMES =
            "(?<!(?:xmlns(?::[\\w.-]{1,64})?|namespace|action)\\s{0,4}=\\s{0,4}[\"'])";

    Definition openApi(String text) {
        JsonNode parsed;
        try {
            parsed = Json.SHALLOW.readTree(text);
        } catch (JacksonException e) {
            throw Exports.unreadable("is not JSON, or is nested more than 100 deep.");
        }
        if (!(parsed instanceof ObjectNode document) || !(parsed.has("openapi") || parsed.has("swagger"))) {
            throw Exports.unreadable("is not an OpenAPI document.");
        }
        removeServers(document);
        boolean swagger = document.has("swagger");
        if (swagger) {
            String[] parts = addresses.get(0).split("/", 4);
            document.put("host", parts[2]).put("basePath", "/" + (parts.length > 3 ? parts[3] : ""));
            document.putArray("schemes").add(parts[0].replace(":", ""));
        } else {
            ArrayNode servers = document.putArray("servers");
            addresses.forEach(address -> servers.addObject().put("url", address));
        }
        return new Definition(
                swagger ? Definition.Kind.OAS2 : Definition.Kind.OAS3,
                "application/json",
                hideBackend(document.toString()));
    }

    Definition wsdl(String text) {
        if (!text.stripLeading().startsWith("<") || !text.contains("definitions")) {
            throw Exports.unreadable("is not a WSDL document.");
        }
        String location = Matcher.quoteReplacement('"' + HtmlUtils.htmlEscape(addresses.get(0), "UTF-8") + '"');
        return new Definition(
                Definition.Kind.WSDL,
                "application/xml",
                hideBackend(PORT_ADDRESS.matcher(text).replaceAll("$1" + location), OUTSIDE_XML_NAMES));
    }

    /** Puts the gateway's address in place of every address on the backend's host. */
    String hideBackend(String text) {
        return hideBackend(text, "");
    }

    private String hideBackend(String text, String where) {
        Matcher url = URL.matcher(backend.strip());
        if (!url.matches()
                || addresses.stream()
                        .map(URL::matcher)
                        .anyMatch(own -> own.matches() && own.group(1).equalsIgnoreCase(url.group(1)))) {
            return text;
        }
        String origin = "(?i)(?=https?:|wss?:)" + where + "\\w+://(?:[\\w.%:~-]+@)?" + Pattern.quote(url.group(1))
                + "(?![\\w-]|\\.\\w)(?::\\d+)?";
        String path = "(?:" + Pattern.quote(url.group(2).replaceAll("/+$", "")) + "(?![\\w-]))?";
        return text.replaceAll(origin + path, Matcher.quoteReplacement(addresses.get(0)));
    }

    /** A schema's property called servers is an object, and stays. */
    private static void removeServers(JsonNode node) {
        if (node instanceof ObjectNode object) {
            if (object.path("servers").path(0).has("url")) {
                object.remove("servers");
            }
            object.remove(object.propertyNames().stream()
                    .filter(EXTENSION.asMatchPredicate())
                    .toList());
        }
        node.forEach(PublicFace::removeServers);
    }
}
