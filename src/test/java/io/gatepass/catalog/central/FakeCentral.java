package io.gatepass.catalog.central;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import org.springframework.util.FileSystemUtils;
import tools.jackson.core.JacksonException;

/** A stand-in for Amplify Central with one environment. Sign-in, the platform and Central share one loopback origin. */
public final class FakeCentral implements AutoCloseable {
    public static final String ORGANIZATION = "123456789012345";
    public static final String ENVIRONMENT = "test-env";
    public static final String ENVIRONMENT_ID = "e4e0a1b2c3d4e5f60718293a4b5c6d7e";

    private static final String USERS = "/platform/api/v1/user/";

    public final FakePlatform platform = new FakePlatform();
    public final FakeTrouble trouble = new FakeTrouble();
    public final FakeLogin login;
    public final FakeResources resources;
    public final FakeUnifiedCatalog unified;
    public final FakeMarketplace marketplace;

    private final FakeApiServer apiServer;
    private final HttpServer server;
    private final Path keys;

    /** Tokens and assertions end by this clock. */
    public FakeCentral(Clock clock) {
        try {
            keys = Files.createTempDirectory("gatepass-central");
            Files.writeString(keys.resolve("private_key.pem"), FakeKeys.pem(FakeKeys.SERVICE_ACCOUNT.getPrivate()));
            Files.writeString(keys.resolve("public_key.pem"), FakeKeys.pem(FakeKeys.SERVICE_ACCOUNT.getPublic()));
            server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        login = new FakeLogin(clock, url());
        resources = new FakeResources(clock, platform);
        apiServer = new FakeApiServer(resources);
        unified = new FakeUnifiedCatalog(resources, platform);
        marketplace = new FakeMarketplace(resources, platform);
        server.createContext("/", exchange -> {
            try (exchange) {
                trouble.around(FakeCall.of(exchange), this::answer).send(exchange);
            }
        });
        server.start();
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    /** The variables that point Gatepass at this stand-in and at nothing else. */
    public Map<String, String> settings() {
        return Map.of(
                "CENTRAL_URL",
                url(),
                "CENTRAL_PLATFORMURL",
                url() + "/platform",
                "CENTRAL_AUTH_URL",
                url() + "/auth",
                "CENTRAL_ORGANIZATIONID",
                ORGANIZATION,
                "CENTRAL_ENVIRONMENT",
                ENVIRONMENT,
                "CENTRAL_AUTH_CLIENTID",
                FakeLogin.CLIENT_ID,
                "CENTRAL_AUTH_PRIVATEKEY",
                keys.resolve("private_key.pem").toString(),
                "CENTRAL_AUTH_PUBLICKEY",
                keys.resolve("public_key.pem").toString());
    }

    public List<FakeCall> calls() {
        return trouble.calls();
    }

    public List<FakeCall> writes() {
        return calls().stream().filter(FakeCall::isWrite).toList();
    }

    /** Empties the tenant, ends all trouble and forgets the calls. Tokens stay valid. */
    public void reset() {
        trouble.mend();
        synchronized (resources) {
            resources.reset();
            unified.reset();
            platform.reset();
        }
        trouble.forget();
    }

    @Override
    public void close() {
        server.stop(0);
        FileSystemUtils.deleteRecursively(keys.toFile());
    }

    private FakeReply answer(FakeCall call) {
        if (call.isSignIn()) {
            return login.handle(call);
        }
        try {
            login.authenticate(call);
            if (!call.body().isEmpty()
                    && !call.headers().getOrDefault("content-type", "").startsWith("application/json")) {
                throw new FakeRefusal(415, "The body must be application/json.");
            }
            synchronized (resources) {
                return route(call);
            }
        } catch (FakeRefusal refusal) {
            return refusal.reply();
        } catch (JacksonException e) {
            return FakeRefusal.invalid(e.getOriginalMessage()).reply();
        }
    }

    private FakeReply route(FakeCall call) {
        if (call.path().startsWith(FakeApiServer.PREFIX)) {
            return apiServer.handle(call);
        }
        if (call.path().startsWith(FakeUnifiedCatalog.PREFIX)) {
            return unified.handle(call);
        }
        if (call.path().startsWith(USERS)) {
            return platform.lookUp(call.below(USERS).get(0));
        }
        if (call.path().equals("/api/v1/platformTeams")) {
            return platform.teams(call);
        }
        throw FakeRefusal.notFound(call.path());
    }
}
