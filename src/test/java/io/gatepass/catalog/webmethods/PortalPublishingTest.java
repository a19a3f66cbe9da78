package io.gatepass.catalog.webmethods;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.catalog.webmethods.FakeEvents.User;
import io.gatepass.catalog.webmethods.Site.Asked;
import io.gatepass.catalog.webmethods.Site.Listed;
import io.gatepass.common.Secret;
import io.gatepass.testing.Logs;
import io.gatepass.work.Job;
import io.gatepass.work.Jobs;
import java.net.URLEncoder;
import org.junit.jupiter.api.Test;

class PortalPublishingTest extends OnSite {
    @Test
    void aChangedApiKeepsItsIdUnlessThePortalLostIt() {
        Listed api = site.publish();
        site.offer(api.name(), "second", Site.key());
        site.gatepass.scan();
        site.await(() -> assertThat(site.portal.apis.get(api.portalId())).contains("second"));
        site.portal.apis.remove(api.portalId());
        site.offer(api.name(), "third", Site.key());
        site.active(User.withoutAddress(), site.listed(api.name()));
    }

    @Test
    void aMappedApiIsLinkedAndNotOverwritten() {
        assertThat(site.portal.links).containsKey(MAPPED);
        assertThat(site.portal.apis.values())
                .filteredOn(text -> text.contains("legacy"))
                .containsExactly("legacy, written by hand");
    }

    @Test
    void aGoneApiIsUnlinkedAndItsApplicationsGo() {
        Asked asked = site.active(User.withoutAddress(), site.publish());
        site.gateway.unpublish(asked.api().name());
        site.gatepass.scan();
        site.awaitNothingLeft(asked);
        site.await(() ->
                assertThat(site.portal.links).doesNotContainKey(asked.api().portalId()));
        site.pollUntil(site.ask(asked.user(), asked.api()).event(), "REJECTED");
    }

    @Test
    void aLostReplyToAnUploadLeavesOneLinkedCopyAndAWarning() {
        site.portal.fail("POST /v1/apis", true, 0, 1);
        site.portal.fail("PUT /providers/*/apis/*", true, 0, 1);
        Listed api = site.publish();
        site.active(User.withoutAddress(), api);
        assertThat(Logs.with(api.portalId(), "may have left a copy")).hasSize(1);
    }

    @Test
    void aProviderThatWasDeletedIsRegisteredOnceAndLinkedAgain() {
        Listed api = site.publish();
        site.portal.fail("POST /providers", true, 503, 1);
        site.portal.providers.clear();
        site.gatepass.bean(Jobs.class).wake(Registration.JOB, Job.ONLY);
        site.await(() -> assertThat(site.portal.providers).containsOnlyKeys(site.portal.links.get(api.portalId())));
        assertThat(Logs.with("Registering as a provider", "secret=" + Secret.MASK))
                .isNotEmpty();
        assertThat(Logs.with(URLEncoder.encode(Site.SECRET, UTF_8))).isEmpty();
        assertThat(Logs.with(Site.SECRET)).isEmpty();
    }
}
