package io.ssfhub.faults;

import static io.ssfhub.support.TestJson.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.demo.DemoServer;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.Hub;
import io.ssfhub.support.MockTarget;
import io.ssfhub.support.TestReceiver;
import io.ssfhub.support.TestReceiver.ReceivedStream;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Nothing that was acknowledged is lost, whatever happens. The profile "faults" makes it long, and replicated. */
class FaultsIT {
    private static final long SEED = Long.getLong("faults.seed", 1);
    private static final int FAULTS = Integer.getInteger("faults.count", 7);
    private static final int EVENTS = Integer.getInteger("faults.events", 2000);
    private static final int RATE = Integer.getInteger("faults.rate", 50);
    private static final boolean IS_REPLICATED = Boolean.getBoolean("faults.replicated");
    private static final boolean HAS_RECEIVERS = Boolean.parseBoolean(System.getProperty("faults.receivers", "true"));
    private static final Duration TO_RECOVER = Duration.ofMinutes(6);

    private final Set<UUID> delivered = ConcurrentHashMap.newKeySet();

    @Test
    void everyAcknowledgedEventIsStoredOncePublishedEnforcedAndDelivered(
            @TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) throws Exception {
        try (Cluster cluster =
                        new Cluster(folder, IS_REPLICATED ? new ReplicatedNodes(folder) : new SingleNodes(folder));
                DemoServer target = new DemoServer(null, this::receive)) {
            cluster.start();
            cluster.hubs
                    .get(0)
                    .api(
                            "PUT",
                            "actions/siem",
                            json(
                                    "{'type': 'webhook', 'url': '%s', 'secret': '%s'}",
                                    target.origin(), MockTarget.WEBHOOK_SECRET))
                    .expect(201);
            try (TestReceiver pushedTo = TestReceiver.register(cluster.hubs, Json.object());
                    TestReceiver polling = TestReceiver.register(cluster.hubs, Json.object())) {
                List<ReceivedStream> streams = HAS_RECEIVERS
                        ? List.of(pushedTo.pushStream(), polling.pollStream().keepPolling())
                        : List.of();
                run(cluster, streams);
            }
        }
    }

    private void run(Cluster cluster, List<ReceivedStream> streams) throws Exception {
        try (Traffic traffic = new Traffic(cluster.hubs, RATE)) {
            inject(cluster, traffic);
            List<Traffic.Sent> acknowledged = traffic.finish();
            Set<UUID> ids = acknowledged.stream().map(Traffic.Sent::id).collect(Collectors.toSet());

            assertThat(traffic.surprises).isEmpty();
            awaitAll("stored", ids, () -> column(cluster, "select id from event"));
            assertThat(column(
                            cluster,
                            "select min(id::text)::uuid from event group by source, substring(body"
                                    + " from '\"jti\":\"[^\"]+') having count(*) > 1"))
                    .isEmpty();
            awaitAll(
                    "delivered", ids, () -> column(cluster, "select event_id from delivery where state = 'delivered'"));
            awaitAll("at the target", ids, () -> delivered);
            for (ReceivedStream stream : streams) {
                awaitAll(
                        "on the stream " + stream.configuration().at("/delivery/method"),
                        ids,
                        () -> receivedBy(stream, acknowledged));
            }
            Set<UUID> published = ConcurrentHashMap.newKeySet();
            cluster.hubs
                    .get(0)
                    .records(
                            "ssf.events",
                            record -> {
                                UUID id = UUID.fromString(new String(
                                        record.headers().lastHeader("ce_id").value(), UTF_8));
                                return ids.contains(id) && published.add(id) && published.size() == ids.size();
                            },
                            1);
            for (Hub hub : cluster.hubs) {
                awaitAll("denied at " + hub.url(), ids, () -> deniedBy(hub, traffic, acknowledged));
            }
            await().atMost(TO_RECOVER).until(traffic.delays::isComplete);
            System.out.print(traffic.delays.report());
            System.out.printf(
                    "= seed %d, %d faults: %d sent, %d acknowledged (%d pushed, %d polled), none lost%n",
                    SEED, FAULTS, traffic.sent(), ids.size(), traffic.pushed.size(), traffic.offered.size());
        }
    }

    /** Each kind comes once before any comes again. A short run leaves out the last kinds, which take longest. */
    private static void inject(Cluster cluster, Traffic traffic) throws Exception {
        List<Fault> kinds = Fault.of(cluster.infrastructure);
        Random random = new Random(SEED);
        List<Fault> next = new ArrayList<>();
        for (int injected = 0; injected <= FAULTS; injected++) {
            long due = (long) EVENTS * (injected + 1) / (FAULTS + 1);
            await().atMost(TO_RECOVER).until(() -> traffic.pushed.size() + traffic.offered.size() >= due);
            if (next.isEmpty()) {
                next.addAll(kinds.subList(0, Math.min(FAULTS, kinds.size())));
            }
            if (injected < FAULTS) {
                Fault fault = next.remove(random.nextInt(next.size()));
                System.out.println("fault " + (injected + 1) + ", after " + traffic.sent() + " events: " + fault);
                traffic.delays.beginning(fault);
                fault.inject(cluster, traffic, random);
            }
        }
    }

    private DemoServer.Reply receive(DemoServer.Request request) {
        delivered.add(UUID.fromString(request.json().path("id").asText()));
        return DemoServer.Reply.empty(204);
    }

    /** A long run leaves a backlog, so this waits for as long as the number of missing events keeps falling. */
    private static void awaitAll(String what, Set<UUID> ids, Callable<Set<UUID>> found) {
        AtomicLong missing = new AtomicLong(Long.MAX_VALUE);
        while (missing.get() > 0) {
            await().atMost(TO_RECOVER)
                    .pollDelay(Duration.ofSeconds(1))
                    .pollInterval(Duration.ofSeconds(1))
                    .untilAsserted(() -> {
                        Set<UUID> there = found.call();
                        long count =
                                ids.stream().filter(id -> !there.contains(id)).count();
                        assertThat(count).as("acknowledged, and not " + what).isLessThan(missing.get());
                        missing.set(count);
                    });
        }
    }

    private static Set<UUID> column(Cluster cluster, String query) throws SQLException {
        Set<UUID> ids = new HashSet<>();
        try (Connection database = cluster.infrastructure.connect();
                ResultSet rows = database.createStatement().executeQuery(query)) {
            while (rows.next()) {
                ids.add(rows.getObject(1, UUID.class));
            }
        }
        return ids;
    }

    private static Set<UUID> receivedBy(ReceivedStream stream, List<Traffic.Sent> events) {
        Set<String> users =
                stream.claims().stream().map(set -> set.path("txn").asText()).collect(Collectors.toSet());
        return events.stream()
                .filter(sent -> users.contains(sent.user()))
                .map(Traffic.Sent::id)
                .collect(Collectors.toSet());
    }

    private static Set<UUID> deniedBy(Hub hub, Traffic traffic, List<Traffic.Sent> events) {
        Set<UUID> reasons = new HashSet<>();
        for (int from = 0; from < events.size(); from += 1000) {
            ObjectNode batch = Json.object();
            events.subList(from, Math.min(events.size(), from + 1000))
                    .forEach(sent -> batch.withArrayProperty("checks")
                            .addObject()
                            .putObject("claims")
                            .put("iss", traffic.idp.issuer())
                            .put("sub", sent.user()));
            hub.api("POST", "check", batch)
                    .expect(200)
                    .json()
                    .findValuesAsText("event_id")
                    .forEach(id -> reasons.add(UUID.fromString(id)));
        }
        return reasons;
    }
}
