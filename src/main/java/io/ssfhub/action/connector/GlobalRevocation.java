package io.ssfhub.action.connector;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectFormat;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.httpclient.NetworkPolicyReader;
import io.ssfhub.platform.httpclient.OutboundRequest;
import io.ssfhub.platform.httpclient.Urls;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A target that implements OAuth Global Token Revocation (draft-parecki-oauth-global-token-revocation).
 *
 * @param clientId if present, the hub authenticates with a JWT that it signs itself, as Okta's Universal Logout does
 */
record GlobalRevocation(URI url, @Nullable String clientId, LogoutScope scope) implements Target {
    private static final List<SubjectFormat> FORMATS =
            List.of(SubjectFormat.EMAIL, SubjectFormat.ISS_SUB, SubjectFormat.OPAQUE);
    private static final Duration TOKEN_LEEWAY = Duration.ofMinutes(5);

    static TargetType.Destination read(Fields action, NetworkPolicyReader network) {
        URI url = action.required("url", network.url(action, "url"), "the server's global_token_revocation_endpoint");
        String clientId = action.text("client_id");
        TargetAuth auth = TargetAuth.read(action, network, null);
        if (clientId != null && !(auth instanceof TargetAuth.None)) {
            throw action.invalid(
                    "client_id", "is for a token that the hub signs, and cannot be given beside other credentials");
        }
        return new TargetType.Destination(
                new GlobalRevocation(url, clientId, LogoutScope.read(action)),
                clientId != null
                        ? auth
                        : auth.required(
                                action,
                                "credentials, or " + action.externalName("client_id")
                                        + " for a token that the hub signs"));
    }

    @Override
    public boolean endsSessions() {
        return true;
    }

    @Override
    public Set<String> issuers() {
        return scope.issuers();
    }

    @Override
    public Uni<DeliveryPlan> plan(DeliveryContext context) {
        SecurityEvent event = context.event();
        EventReach reach = EventReach.of(event);
        if (scope.isOneSession(reach)) {
            return DeliveryPlan.skip(LogoutScope.SINGLE_SESSION_UNSUPPORTED);
        }
        List<ObjectNode> names = userNames(event, reach);
        if (names.isEmpty()) {
            return DeliveryPlan.skip("the subject names no user by email, iss_sub or opaque id");
        }
        return DeliveryPlan.of(
                "revoke every token of " + Json.write(names.get(0)) + " at " + Urls.withoutQuery(url),
                () -> context.recordFingerprint()
                        .apply(LoopFingerprint.ofLogout(issuers(), LoopFingerprint.subjectValues(event)))
                        .chain(() -> revokeByFirstKnownName(context, names)));
    }

    /**
     * Tries the next name after a 404, for an unknown user, and after a 400, for an unsupported format. If no name
     * works, a 404 outranks a 400: the server understood that name, and does not know the user.
     */
    private Uni<DeliveryOutcome> revokeByFirstKnownName(DeliveryContext context, List<ObjectNode> names) {
        return revoke(context, names.get(0)).chain(outcome -> {
            boolean isUnknown = outcome.kind() == DeliveryOutcome.Kind.SKIPPED;
            if (names.size() == 1 || !(isUnknown || isUnsupportedFormat(outcome))) {
                return Unis.now(outcome);
            }
            return revokeByFirstKnownName(context, names.subList(1, names.size()))
                    .map(later -> isUnknown && isUnsupportedFormat(later) ? outcome : later);
        });
    }

    private static boolean isUnsupportedFormat(DeliveryOutcome outcome) {
        return Objects.equals(outcome.status(), 400);
    }

    /** Returns the user's names in the order in which they are tried, spelled as they were sent. */
    private List<ObjectNode> userNames(SecurityEvent event, EventReach reach) {
        Subject subject = event.subject();
        return subject == null
                ? List.of()
                : Stream.of(SubjectPart.USER, SubjectPart.SUBJECT)
                        .flatMap(part -> subject.knownNames(part).stream())
                        .filter(name -> FORMATS.contains(name.format())
                                && reach.users().contains(name.identifier(event.issuer())))
                        .sorted(Comparator.comparingInt(name -> FORMATS.indexOf(name.format())))
                        .map(name -> scope.qualify(name, event).json())
                        .toList();
    }

    private Uni<DeliveryOutcome> revoke(DeliveryContext context, JsonNode name) {
        OutboundRequest request = OutboundRequest.post(url, Json.object().set("sub_id", name));
        if (clientId == null) {
            return context.connection().send(request).map(DeliveryOutcome::ofLogoutResponse);
        }
        Instant now = context.services().now();
        ObjectNode claims = Json.object()
                .put("jti", UUID.randomUUID().toString())
                .put("iss", context.services().issuer())
                .put("sub", clientId)
                .put("aud", Urls.withoutQuery(url))
                .put("iat", now.getEpochSecond())
                .put("nbf", now.minus(TOKEN_LEEWAY).getEpochSecond())
                .put("exp", now.plus(TOKEN_LEEWAY).getEpochSecond());
        return context.services()
                .sign("global-token-revocation+jwt", claims)
                .chain(token -> context.connection()
                        .send(request.withHeader("Authorization", "Bearer " + token.value()), token))
                .map(DeliveryOutcome::ofLogoutResponse);
    }
}
