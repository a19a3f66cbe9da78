package io.gatepass.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.atlassian.oai.validator.OpenApiInteractionValidator;
import com.atlassian.oai.validator.model.Request;
import com.atlassian.oai.validator.model.SimpleRequest;
import com.atlassian.oai.validator.model.SimpleResponse;
import com.atlassian.oai.validator.report.ValidationReport;
import java.net.URLDecoder;
import java.util.List;
import java.util.Map;
import org.springframework.web.util.UriComponentsBuilder;

/** An OpenAPI file, usually a vendor's, against which our requests and replies are checked. */
public final class VendorSpec {
    private final OpenApiInteractionValidator validator;

    private VendorSpec(OpenApiInteractionValidator.Builder builder) {
        this.validator = builder.build();
    }

    /** A file below ../shared whose references are all local. */
    public static VendorSpec of(String sharedFile) {
        return new VendorSpec(OpenApiInteractionValidator.createForSpecificationUrl(
                Extras.shared(sharedFile).toAbsolutePath().normalize().toString()));
    }

    /** For a specification that a test has to put together or mend first. */
    public static VendorSpec ofText(String specification) {
        return new VendorSpec(OpenApiInteractionValidator.createForInlineApiSpecification(specification));
    }

    /** What the specification has against a request, each as "key: message". The body is empty when there is none. */
    public List<String> objections(String method, String pathAndQuery, Map<String, String> headers, String body) {
        var address = UriComponentsBuilder.fromUriString(pathAndQuery).build();
        var request = new SimpleRequest.Builder(method, address.getPath());
        address.getQueryParams()
                .forEach((name, values) -> request.withQueryParam(
                        URLDecoder.decode(name, UTF_8),
                        values.stream()
                                .map(value -> URLDecoder.decode(requireNonNullElse(value, ""), UTF_8))
                                .toList()));
        headers.forEach(request::withHeader);
        if (!body.isEmpty()) {
            request.withBody(body);
        }
        return errors(validator.validateRequest(request.build()));
    }

    /** The same for the reply to a request. A field that the specification does not declare is an objection. */
    public List<String> objections(String method, String path, Reply reply) {
        var response = new SimpleResponse.Builder(reply.status());
        reply.headers().map().forEach(response::withHeader);
        if (!reply.body().isEmpty()) {
            response.withBody(reply.body());
        }
        return errors(validator.validateResponse(path, Request.Method.valueOf(method), response.build()));
    }

    private static List<String> errors(ValidationReport report) {
        return report.getMessages().stream()
                .filter(message -> message.getLevel() == ValidationReport.Level.ERROR)
                .map(message -> message.getKey() + ": " + message.getMessage())
                .toList();
    }
}
