package io.ssfhub.check;

import static io.ssfhub.support.Shapes.complex;
import static io.ssfhub.support.Shapes.json;
import static io.ssfhub.support.Shapes.now;
import static io.ssfhub.support.Shapes.opaque;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.event.EventType;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.HubTest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The same events, in any order and with any repeats, give the same decisions. */
@QuarkusTest
class OrderIndependenceTest extends HubTest {
    private static final List<EventType> TYPES = List.of(
            EventType.SESSION_REVOKED,
            EventType.TOKEN_CLAIMS_CHANGE,
            EventType.ACCOUNT_DISABLED,
            EventType.ACCOUNT_ENABLED,
            EventType.DEVICE_COMPLIANCE_CHANGE,
            EventType.RISK_LEVEL_CHANGE);
    private static final long START = now() - 1000;

    private record Drawn(EventType type, ObjectNode subject, ObjectNode body) {}

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void twoOrdersAgree(long seed) {
        Random random = new Random(seed);
        List<Drawn> events = Stream.generate(() -> draw(random)).limit(30).toList();

        List<String> first = decisionsAfter(events, random);
        List<String> second = decisionsAfter(events, random);

        assertThat(second).isEqualTo(first);
        assertThat(Set.copyOf(first)).hasSizeGreaterThan(3);
    }

    private static Drawn draw(Random random) {
        ObjectNode subject = complex("user", opaque("u" + random.nextInt(3)));
        if (random.nextBoolean()) {
            subject.set(pick(random, "session", "device"), opaque("x" + random.nextInt(2)));
        }
        // Few distinct times, so that ties are common.
        return new Drawn(
                TYPES.get(random.nextInt(TYPES.size())),
                subject,
                json(
                        "{'event_timestamp': %d, 'current_level': '%s', 'current_status': '%s', 'principal': '%s'}",
                        START + random.nextInt(4),
                        pick(random, "low", "medium", "high"),
                        pick(random, "compliant", "not-compliant"),
                        pick(random, "USER", "DEVICE")));
    }

    private static String pick(Random random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private List<String> decisionsAfter(List<Drawn> events, Random random) {
        FakeTransmitter sender = closedLater(new FakeTransmitter());
        String name = sourceName();
        hub.putSource(name, sender.byHand());
        List<Drawn> order = new ArrayList<>(events);
        order.addAll(events.subList(0, 5));
        Collections.shuffle(order, random);
        order.forEach(event -> hub.push(
                        name, sender.sign(sender.claims(event.type().uri(), event.subject(), event.body())))
                .expect(202));
        awaitQuiet(sender, name);

        List<String> decisions = new ArrayList<>();
        for (int i = 0; i < 3 * 2 * 5; i++) {
            JsonNode decision = hub.check(json(
                    "{'iss': '%s', 'sub': 'u%d', 'sid': 'x%d', 'device_id': 'x%3$d', 'iat': %d}",
                    sender.issuer(), i % 3, i / 3 % 2, START + i / 6));
            decisions.add(decision.get("risk") + " " + new TreeSet<>(decision.findValuesAsText("code")));
        }
        return decisions;
    }

    /** A user's events share a partition, so a last one for each shows that the consumers have seen the rest. */
    private void awaitQuiet(FakeTransmitter sender, String name) {
        for (int user = 0; user < 3; user++) {
            ObjectNode last = complex("user", opaque("u" + user), "device", opaque("last" + user));
            ObjectNode body =
                    json("{'current_status': 'not-compliant', 'principal': 'DEVICE', 'current_level': 'high'}");
            for (EventType type : List.of(EventType.DEVICE_COMPLIANCE_CHANGE, EventType.RISK_LEVEL_CHANGE)) {
                hub.push(name, sender.sign(sender.claims(type.uri(), last, body)))
                        .expect(202);
            }
            ObjectNode token = json("{'iss': '%s', 'device_id': 'last%d'}", sender.issuer(), user);
            hub.awaitDenied(token);
            hub.awaitRisk(token, "high");
        }
    }
}
