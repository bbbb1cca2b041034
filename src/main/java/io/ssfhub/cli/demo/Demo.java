package io.ssfhub.cli.demo;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.action.rule.Action;
import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.cli.demo.DemoServer.Reply;
import io.ssfhub.cli.demo.DemoServer.Request;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.config.LaunchProperties;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.kafka.KafkaClients;
import io.ssfhub.platform.kafka.Topic;
import io.ssfhub.platform.kafka.TopicManager;
import io.ssfhub.platform.keys.Jwks;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.SourceReader;
import io.ssfhub.source.settings.SourceRegistry;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Sets up the demo: a transmitter, one push source and one poll source for it, and an HTTP endpoint that makes the
 * transmitter send events.
 */
@Singleton
public final class Demo {
    static final String PUSH_SOURCE = "demo-push";
    static final String POLL_SOURCE = "demo-poll";

    private static final String WEBHOOK_PATH = "/webhook";

    private final ActionRegistry actions;
    private final SourceRegistry sources;
    private final KafkaClients kafka;
    private final TopicManager topics;
    private final HubConfig config;
    private final LaunchProperties launch;

    Demo(
            SourceRegistry sources,
            KafkaClients kafka,
            TopicManager topics,
            HubConfig config,
            LaunchProperties launch,
            ActionRegistry actions) {
        this.actions = actions;
        this.sources = sources;
        this.kafka = kafka;
        this.topics = topics;
        this.config = config;
        this.launch = launch;
    }

    /**
     * Runs the demo, and returns true if every step succeeded. If {@code keepRunning} is not null, the transmitter
     * keeps sending events until {@code keepRunning} returns.
     */
    public boolean run(@Nullable Runnable keepRunning) throws InterruptedException {
        String hub = launch.localUrl().orElseThrow();
        String topic = topics.name(Topic.EVENTS);
        Secret adminToken = new Secret(config.adminToken()
                .orElseThrow(() -> new StartupException("with hub.oidc, the demo needs HUB_ADMIN_TOKEN")));
        try (DemoTransmitter transmitter = new DemoTransmitter(Jwks.generateRsa(), null, handler -> handler);
                DemoServer trigger = new DemoServer(null, request -> handleTrigger(transmitter, request));
                KafkaConsumer<byte[], byte[]> reader = kafka.newConsumer()) {
            declareSource(transmitter, PUSH_SOURCE, DeliveryMethod.PUSH);
            declareSource(transmitter, POLL_SOURCE, DeliveryMethod.POLL);
            new DemoScript(transmitter, hub, adminToken, reader, topic).run();
            if (keepRunning != null) {
                printCommands(hub, topic, transmitter.issuer(), trigger.origin());
                declareAction(trigger.origin());
                DemoTraffic traffic = new DemoTraffic(transmitter);
                try (traffic) {
                    keepRunning.run();
                }
            }
            return true;
        } catch (DemoScript.DemoFailedException e) {
            System.err.println("ssf-hub: the demo failed: " + e.getMessage());
            return false;
        }
    }

    private void declareSource(DemoTransmitter transmitter, String name, DeliveryMethod delivery) {
        ObjectNode settings = Json.object().put("issuer", transmitter.issuer()).put("delivery", Json.label(delivery));
        settings.putObject("auth")
                .put("type", "client_credentials")
                .put("client_id", name)
                .put("client_secret", transmitter.oauth().clientSecret());
        sources.declare(SourceReader.read(name, Fields.ofJson(settings)))
                .await()
                .indefinitely();
    }

    private void declareAction(String origin) {
        ObjectNode settings = Json.object()
                .put("type", "webhook")
                .put("url", origin + WEBHOOK_PATH)
                .put("secret", Secret.generate().value());
        settings.set("sources", Json.array(List.of(PUSH_SOURCE, POLL_SOURCE)));
        settings.set("events", Json.array(List.of("session-revoked", "account-disabled", "credential-change")));
        actions.declare(Action.read("demo-webhook", Fields.ofJson(settings)))
                .await()
                .indefinitely();
    }

    private static Reply handleTrigger(DemoTransmitter transmitter, Request request) {
        if (request.path().equals(WEBHOOK_PATH)) {
            return Reply.empty(204);
        }
        DemoStream stream = transmitter.streams().of(PUSH_SOURCE);
        String[] path = request.path().split("/", -1);
        if (stream == null || !request.method().equals("POST") || path.length != 3) {
            return Reply.error(400, "POST to /<event type>/<user>, such as /session-revoked/bob");
        }
        String jti = transmitter.emit(
                stream,
                EventType.resolve(path[1]),
                transmitter.user(path[2]),
                request.body().isEmpty() ? Json.object() : request.json());
        return Reply.json(202, Json.object().put("jti", jti));
    }

    private void printCommands(String hub, String topic, String issuer, String trigger) {
        String token = launch.adminTokenFile()
                .map(file -> "$(cat '" + file.replace("'", "'\\''") + "')")
                .orElse("$HUB_ADMIN_TOKEN");
        System.out.print("""

                Events keep coming until Ctrl-C. Watch them in the console, with the admin token:

                  %2$s/console

                In another terminal, try:

                  auth="Authorization: Bearer %1$s"
                  bob='{"claims": {"iss": "%3$s", "sub": "bob", "iat": %7$d}}'

                  curl -H "$auth" %2$s/api/v1/check -d "$bob"    # allowed
                  curl -X POST %4$s/account-disabled/bob    # the transmitter pushes an event
                  curl -H "$auth" %2$s/api/v1/check -d "$bob"    # denied
                  curl -H "$auth" '%2$s/api/v1/events?subject=bob'
                  curl -H "$auth" %2$s/api/v1/sources
                  kcat -C -b %5$s -t %6$s -e
                """.formatted(
                        token,
                        hub,
                        issuer,
                        trigger,
                        kafka.brokers(),
                        topic,
                        Instant.now().getEpochSecond()));
    }
}
