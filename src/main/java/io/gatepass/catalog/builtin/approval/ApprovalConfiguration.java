package io.gatepass.catalog.builtin.approval;

import io.gatepass.approval.ApprovalSettings;
import io.gatepass.gateway.Installation;
import io.gatepass.notification.Channel;
import io.gatepass.outside.OutsideSystems;
import io.gatepass.outside.WebhookEndpoint;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@Configuration(proxyBeanMethods = false)
class ApprovalConfiguration {
    @Bean
    @Nullable
    Channel approvalWebhook(
            ApprovalSettings settings,
            OutsideSystems systems,
            ApprovalLinks links,
            Installation installation,
            Clock clock) {
        WebhookEndpoint endpoint = settings.webhook();
        return endpoint == null
                ? null
                : new ApprovalWebhook(endpoint, settings.webhookSecret(), systems, links, installation, clock);
    }
}
