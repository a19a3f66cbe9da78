package io.gatepass.crash;

import io.gatepass.common.Secret;
import io.gatepass.crash.Inbox.Posted;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.Installation;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.gateway.aws.FakeApiGateway;
import io.gatepass.gateway.axway.FakeApiManager;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/** The two gateways with their APIs and shared targets. On Cognito a blind create makes a second client, and on API Manager a second application. */
final class Estate implements AutoCloseable {
    /**
     * Something to subscribe to.
     *
     * @param target null when Gatepass is to make one
     * @param targetOpen whether a shared target has the API, which it does not at first
     * @param passing whether all of its subscribers leave, so that the API has to leave the target too
     */
    record Offer(
            String externalId, String target, Predicate<Posted> accepts, BooleanSupplier targetOpen, boolean passing) {}

    final FakeApiGateway aws = new FakeApiGateway();
    final FakeApiManager axway = new FakeApiManager();
    final List<Offer> offers;

    Estate() {
        aws.pageSize(60);
        String plan = aws.makePlan("partners");
        String application = axway.makeApplication("partners");
        offers = List.of(
                awsClient("tokens"),
                awsClient("grants"),
                awsKey("orders", null, false),
                awsKey("stock", plan, false),
                awsKey("trial", plan, true),
                axwayKey("prices", null, false),
                axwayClient("billing"),
                axwayKey("parcels", application, false),
                axwayKey("preview", application, true));
    }

    /** Every credential by its secret, with a name that holds its subscription's id wherever the gateway has room for that. */
    Map<String, String> credentials() {
        Map<String, String> all = new HashMap<>(aws.credentialNames());
        all.putAll(axway.credentialPlaces());
        return all;
    }

    /** The names of the plans that Gatepass made. Each serves one stage and outlasts its subscribers. */
    List<String> ownPlans() {
        return aws.planNames().stream().filter(Installation::anyNamed).toList();
    }

    /** The names of the applications that Gatepass made. Each serves one subscription and ends with it. */
    List<String> ownApplications() {
        return axway.applicationNames().stream().filter(Installation::anyNamed).toList();
    }

    @Override
    public void close() {
        aws.close();
        axway.close();
    }

    private Offer awsKey(String name, String plan, boolean passing) {
        ApiRef api = aws.publish(name);
        return new Offer(
                api.externalId(),
                plan,
                key -> aws.accepts(key.secret(), api),
                () -> plan != null && aws.stagesOf(plan).contains(api),
                passing);
    }

    private Offer awsClient(String name) {
        ApiRef api = aws.publishBehindCognito(name, false);
        Predicate<Posted> accepts = client -> aws.acceptsClient(
                new IssuedCredential(Map.of(), null, client.clientId(), new Secret(client.secret())), api);
        return new Offer(api.externalId(), null, accepts, () -> false, false);
    }

    private Offer axwayKey(String name, String application, boolean passing) {
        String api = axway.publish(name);
        return new Offer(
                api,
                application,
                key -> axway.accepts(key.secret(), api),
                () -> application != null && axway.hasAccess(application, api),
                passing);
    }

    private Offer axwayClient(String name) {
        String api = axway.publishWithOAuth(name);
        return new Offer(
                api, null, client -> axway.acceptsClient(client.clientId(), client.secret(), api), () -> false, false);
    }
}
