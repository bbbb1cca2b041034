package io.ssfhub.cli;

import io.ssfhub.config.HubConfig;
import io.ssfhub.config.StartupException;
import io.ssfhub.database.SecretBox;
import io.ssfhub.event.MalformedException;
import io.ssfhub.outbound.Urls;
import java.net.URI;
import java.util.Map;

/** The ranges outside which a setting would make the hub spin, stall or stand open. */
final class SettingLimits {
    private SettingLimits() {}

    static void check(HubConfig config) {
        SecretBox.decodeKey(config.secretKey());
        require(config.adminToken().matches("[!-~]+"), "HUB_ADMIN_TOKEN", "printable ASCII characters without spaces");
        try {
            URI url = Urls.parse(config.publicUrl());
            require(
                    url.getRawQuery() == null && url.getRawFragment() == null,
                    "HUB_PUBLIC_URL",
                    "a URL without query or fragment");
        } catch (MalformedException e) {
            throw new StartupException("HUB_PUBLIC_URL: " + e.getMessage());
        }
        require(
                config.embeddedKafkaPort() >= 0 && config.embeddedKafkaPort() <= 65_535,
                "HUB_EMBEDDED_KAFKA_PORT",
                "a port up to 65535");
        require(
                config.topics().prefix().matches("[\\w.-]{1,200}"),
                "hub.topics.prefix",
                "letters, digits, dots, hyphens and underscores");
        require(config.topics().partitions() > 0, "hub.topics.partitions", "1 or more");
        require(config.rejectionsPerSource() >= 0, "hub.rejections-per-source", "0 or more");
        require(config.poll().maxEvents() > 0, "hub.poll.max-events", "1 or more");
        Map.of(
                        "hub.poll.floor",
                        config.poll().floor(),
                        "hub.poll.timeout",
                        config.poll().timeout(),
                        "hub.outbound.timeout",
                        config.outbound().timeout(),
                        "hub.streams.check-interval",
                        config.streams().checkInterval(),
                        "hub.streams.verification-timeout",
                        config.streams().verificationTimeout())
                .forEach((name, time) ->
                        require(time.toMillis() >= 10 && time.toDays() < 8, name, "a time from 10ms to 7d"));
        Map.of(
                        "hub.clock-skew",
                        config.clockSkew(),
                        "hub.keys.lead",
                        config.keys().lead(),
                        "hub.keys.overlap",
                        config.keys().overlap())
                .forEach((name, time) ->
                        require(!time.isNegative() && time.toDays() <= 365, name, "a time from 0s to 365d"));
    }

    private static void require(boolean holds, String setting, String expected) {
        if (!holds) {
            throw new StartupException(setting + ": expected " + expected);
        }
    }
}
