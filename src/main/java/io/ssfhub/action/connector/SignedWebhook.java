package io.ssfhub.action.connector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.httpclient.NetworkPolicyReader;
import io.ssfhub.platform.httpclient.OutboundRequest;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.platform.keys.WebhookKey;
import io.ssfhub.platform.trace.Traces;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A target that sends the event to a webhook, signed according to the Standard Webhooks specification.
 *
 * @param keys the signing keys; each key adds a signature, so that the receiver can switch to a new key at any time.
 *     Only a webhook with a template may have none.
 * @param template null to post the event itself
 */
record SignedWebhook(
        URI url, List<WebhookKey> keys, @Nullable WebhookTemplate template) implements Target {

    static TargetType.Destination read(Fields action, NetworkPolicyReader network) {
        if (action.raw("url").asText().contains(TextTemplate.OPEN)) {
            throw action.invalid("url", "cannot have a placeholder; only the headers and the body can");
        }
        URI url = action.required("url", network.url(action, "url"), "the address to post events to");
        WebhookTemplate template = WebhookTemplate.read(action, url);
        boolean needsSecret = template == null || action.has("old_secret");
        List<WebhookKey> keys = new ArrayList<>();
        for (String field : List.of("secret", "old_secret")) {
            Secret secret = action.secret(field);
            if (secret != null || (needsSecret && field.equals("secret"))) {
                keys.add(action.parsed(
                        field, action.required(field, secret, WebhookKey.EXPECTED_FORMAT), WebhookKey::parse));
            }
        }
        return new TargetType.Destination(
                new SignedWebhook(url, List.copyOf(keys), template), TargetAuth.read(action, network, null));
    }

    @Override
    public boolean hasSecretPath() {
        return template != null;
    }

    @Override
    public Uni<DeliveryPlan> plan(DeliveryContext context) {
        ObjectNode event = Json.parseObject(context.stored().body())
                .put("timestamp", context.event().occurredAt().toString());
        if (template == null) {
            return DeliveryPlan.of(
                    "post the event to " + Urls.withoutQuery(url),
                    () -> context.connection()
                            .send(signed(OutboundRequest.post(url, event), context), keysAnd(List.of()))
                            .map(DeliveryOutcome::of));
        }
        ObjectNode values = Placeholder.values(event, context.id());
        OutboundRequest request = template.render(values, Json.write(event));
        Secret[] secrets = keysAnd(template.secrets());
        return DeliveryPlan.of(
                template.describe(values),
                () -> context.connection()
                        .sendToSecretPath(signed(request, context), secrets)
                        .map(DeliveryOutcome::of));
    }

    private OutboundRequest signed(OutboundRequest request, DeliveryContext context) {
        String id = context.id().toString();
        String now = String.valueOf(context.services().now().getEpochSecond());
        byte[] body = requireNonNullElse(request.body(), "").getBytes(UTF_8);
        OutboundRequest signed = request.withHeader("webhook-id", id).withHeader("webhook-timestamp", now);
        if (!keys.isEmpty()) {
            signed = signed.withHeader(
                    "webhook-signature",
                    keys.stream().map(key -> key.sign(id, now, body).value()).collect(Collectors.joining(" ")));
        }
        String traceparent = context.traceparent();
        return traceparent == null ? signed : signed.withHeader(Traces.TRACEPARENT, traceparent);
    }

    private Secret[] keysAnd(List<Secret> others) {
        return Stream.concat(keys.stream().map(WebhookKey::secret), others.stream())
                .toArray(Secret[]::new);
    }
}
