package io.ssfhub.cli;

import io.ssfhub.cli.terminal.Input;
import io.ssfhub.core.decision.ReplicaLag;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.database.SecretBox;
import io.ssfhub.platform.httpclient.Urls;
import java.net.URI;
import java.time.Duration;
import java.util.Map;

/**
 * Checks that each setting is within its allowed range. A value outside the range could make the hub busy-loop, stall
 * or become insecure.
 */
final class SettingLimits {
    private SettingLimits() {}

    static void check(HubConfig config) {
        SecretBox.decodeKey(config.secretKey());
        config.otherSecretKey().ifPresent(SecretBox::decodeOtherKey);
        config.traces().endpoint().ifPresent(url -> Input.parseOrFail("hub.traces.endpoint", () -> Urls.parse(url)));
        require(
                config.traces().ratio() >= 0 && config.traces().ratio() <= 1,
                "hub.traces.ratio",
                "a number from 0 to 1");
        require(
                config.adminToken().stream().allMatch(token -> token.matches("[!-~]+")),
                "HUB_ADMIN_TOKEN",
                "printable ASCII characters without spaces");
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
        require(
                config.maxRatePerSource() > 0 && config.maxRatePerSource() <= 1_000_000,
                "hub.max-rate-per-source",
                "a number from 1 to 1000000");
        require(
                config.managementPort().stream().allMatch(port -> port > 0 && port <= 65_535),
                "hub.management-port",
                "a port from 1 to 65535");
        require(config.check().maxObservations() >= 100, "hub.check.max-observations", "100 or more");
        require(config.poll().maxEvents() > 0, "hub.poll.max-events", "1 or more");
        Map.of(
                        "hub.deliveries.first-delay",
                        config.deliveries().firstDelay(),
                        "hub.deliveries.longest-delay",
                        config.deliveries().longestDelay(),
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
                        "hub.deliveries.retry-for",
                        config.deliveries().retryFor(),
                        "hub.clock-skew",
                        config.clockSkew(),
                        "hub.keys.lead",
                        config.keys().lead(),
                        "hub.keys.overlap",
                        config.keys().overlap())
                .forEach((name, time) ->
                        require(!time.isNegative() && time.toDays() <= 365, name, "a time from 0s to 365d"));
        Map.of(
                        "hub.retention",
                        config.retention(),
                        "hub.check.sign-in-life",
                        config.check().signInLife(),
                        "hub.check.risk-life",
                        config.check().riskLife())
                .forEach((name, time) -> require(
                        time.isZero() || (time.toSeconds() >= 1 && time.toDays() <= 3650),
                        name,
                        "a time from 1s to 3650d, or 0s for no limit"));
        Duration staleness = config.check().maxStaleness();
        require(
                staleness.isZero() || (staleness.compareTo(ReplicaLag.NORMAL) >= 0 && staleness.toDays() <= 365),
                "hub.check.max-staleness",
                "a time from " + ReplicaLag.NORMAL.toSeconds() + "s to 365d, or 0s for no limit");
    }

    private static void require(boolean condition, String setting, String expected) {
        if (!condition) {
            throw new StartupException(setting + ": expected " + expected);
        }
    }
}
