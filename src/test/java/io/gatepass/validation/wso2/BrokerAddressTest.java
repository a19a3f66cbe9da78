package io.gatepass.validation.wso2;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class BrokerAddressTest {
    private static final String JMS =
            "amqp://admin:secret@client/carbon?brokerlist='tcp://one:5673?retries='5';ssl://two'";

    @Property(seed = "7", tries = 200)
    void bothFormsNameTheSameBroker(
            @ForAll @CharRange(from = ' ', to = 'ÿ') @StringLength(min = 1, max = 20) String password,
            @ForAll @IntRange(min = 1, max = 65_535) int port) {
        String login = "amqp://admin:" + URLEncoder.encode(password, UTF_8).replace("+", "%20") + "@";
        for (String rest :
                List.of("hub:" + port + "/carbon?retries='10'", "client/carbon?brokerlist='tcp://hub:" + port + "'")) {
            assertThat(BrokerAddress.parse(login + rest)).singleElement().satisfies(broker -> {
                assertThat(List.of(
                                broker.host(),
                                broker.virtualHost(),
                                broker.username(),
                                broker.password().value()))
                        .containsExactly("hub", "carbon", "admin", password);
                assertThat(broker.port()).isEqualTo(port);
            });
        }
    }

    @Property(seed = "7", tries = 1000)
    void aDamagedAddressIsRefusedOrUsable(
            @ForAll @IntRange(max = 80) int at,
            @ForAll @Chars({'%', ':', '@', '/', '?', ',', '9', '[', ' '}) @StringLength(max = 4) String noise) {
        assertThat(BrokerAddress.parse(new StringBuilder(JMS).insert(at, noise).toString()))
                .allSatisfy(broker -> {
                    assertThat(broker.host()).isNotBlank();
                    assertThat(broker.port()).isBetween(1, 65_535);
                    assertThat(broker.toString()).doesNotContain("secret");
                });
    }

    @Test
    void readsEveryBrokerOfAList() {
        assertThat(BrokerAddress.parse(JMS + ",amqp://a:b@three"))
                .extracting(broker -> broker.host() + ":" + broker.port() + " " + broker.secure())
                .containsExactly("one:5673 false", "two:5671 true", "three:5672 false");
    }

    @Test
    void refusesWhatNamesNoBroker() {
        assertThat(List.of(
                        "",
                        "tcp://hub:5672",
                        JMS.replace("two", "two:port"),
                        "amqp://a:b@hub:70000",
                        "amqp://a:b@client/carbon?brokerlist=''",
                        "amqp://a:b@client/carbon?brokerlist='tcp://hub:567200'",
                        "amqp://a:b@client/carbon?brokerlist='tcp://hub:port'"))
                .allSatisfy(
                        text -> assertThat(BrokerAddress.parse(text)).as(text).isEmpty());
    }
}
