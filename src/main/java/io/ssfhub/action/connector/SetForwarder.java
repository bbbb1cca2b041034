package io.ssfhub.action.connector;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.httpclient.NetworkPolicyReader;
import io.ssfhub.platform.httpclient.OutboundRequest;
import io.ssfhub.platform.httpclient.Urls;
import io.vertx.core.http.HttpMethod;
import java.net.URI;

/** A target that signs the event as a new SSF 1.0 SET and pushes it to another receiver (RFC 8935). */
record SetForwarder(URI url, String audience, boolean followsInteropProfile) implements Target {
    private enum Dialect {
        SSF,
        CAEP_INTEROP,
        OKTA
    }

    static TargetType.Destination read(Fields action, NetworkPolicyReader network) {
        URI url = action.required("url", network.url(action, "url"), "the receiver's push endpoint");
        TargetAuth auth = TargetAuth.read(action, network, null);
        Dialect dialect =
                action.choice("profile", Dialect.class, each -> Json.label(each).replace('_', '-'));
        if (dialect == Dialect.OKTA) {
            return new TargetType.Destination(OktaForwarder.read(action, url), auth);
        }
        if (action.flag("whole_user")) {
            throw action.invalid("whole_user", "is for the profile okta; other receivers get the subject as it is");
        }
        return new TargetType.Destination(
                new SetForwarder(
                        url,
                        action.requiredText("audience", "the 'aud' that the receiver expects"),
                        dialect == Dialect.CAEP_INTEROP),
                auth);
    }

    @Override
    public boolean canCauseEvents() {
        return true;
    }

    @Override
    public Uni<DeliveryPlan> plan(DeliveryContext context) {
        SecurityEvent event = context.event();
        try {
            StrictEvent strict = StrictEvent.of(event, context.sender().isRestricted());
            StrictEvent sent = followsInteropProfile ? strict.forInteropProfile(event) : strict;
            return push(
                    context,
                    sent,
                    LoopFingerprint.ofForwardedCopy(sent.txn(), sent.type(), sent.subject(), sent.data()));
        } catch (MalformedException e) {
            return DeliveryPlan.skip(e.getMessage());
        }
    }

    Uni<DeliveryPlan> push(DeliveryContext context, StrictEvent event, LoopFingerprint fingerprint) {
        ObjectNode claims = event.claims(
                context.services().issuer(),
                audience,
                context.id(),
                context.services().now());
        return DeliveryPlan.of(
                "push " + event.type() + " to " + Urls.withoutQuery(url),
                () -> context.recordFingerprint()
                        .apply(fingerprint)
                        .chain(() -> context.services().sign("secevent+jwt", claims))
                        .chain(token -> context.connection()
                                .send(
                                        OutboundRequest.of(HttpMethod.POST, url)
                                                .withBody("application/secevent+jwt", token.value()),
                                        token))
                        .map(DeliveryOutcome::of));
    }
}
