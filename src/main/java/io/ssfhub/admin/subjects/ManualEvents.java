package io.ssfhub.admin.subjects;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.claims.TokenClaims;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.core.fact.FactSubject;
import io.ssfhub.core.fact.FactType;
import io.ssfhub.core.fact.Lifts;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.ingest.inbox.Inbox;
import io.ssfhub.platform.rest.ProblemException;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns an operator's manual revocation, block or lift into an event. The event is stored and processed like an event
 * from any source.
 */
@Singleton
public final class ManualEvents {
    /** The size limit for the list of lifted facts. A longer list would not fit into one event. */
    private static final int MAX_LIFT_BYTES = 200_000;

    /**
     * An operator's request: the subject it applies to, who made it, and why.
     *
     * @param issuer the issuer that the subject's opaque IDs belong to
     */
    public record OperatorCommand(
            Subject subject,
            String issuer,
            String operator,
            @Nullable String reason) {}

    /** The kinds of restriction that an operator can lift. */
    public enum Restriction {
        BLOCK,
        RISK
    }

    private final Inbox inbox;
    private final DecisionService decisions;
    private final Clock clock;

    ManualEvents(Inbox inbox, DecisionService decisions, Clock clock) {
        this.inbox = inbox;
        this.decisions = decisions;
        this.clock = clock;
    }

    public Uni<SecurityEvent> revoke(OperatorCommand command) {
        return storeEvent(command, EventType.SESSION_REVOKED, Effect.REVOKE, Json.object());
    }

    public Uni<SecurityEvent> block(OperatorCommand command) {
        Map<SubjectPart, List<Identifier>> members = command.subject().members(command.issuer());
        return members.containsKey(SubjectPart.DEVICE) && !members.containsKey(SubjectPart.USER)
                ? storeEvent(
                        command,
                        EventType.DEVICE_COMPLIANCE_CHANGE,
                        Effect.BLOCK_DEVICE,
                        Json.object().put("previous_status", "compliant").put("current_status", "not-compliant"))
                : storeEvent(command, EventType.ACCOUNT_DISABLED, Effect.BLOCK, Json.object());
    }

    /** Records that an email address or phone number has a new owner, for when no transmitter reports the change. */
    public Uni<SecurityEvent> recycle(OperatorCommand command) {
        if (FactSubject.of(command.subject().members(command.issuer())).stream()
                .flatMap(factSubject -> factSubject.identifiers(SubjectPart.USER).stream())
                .noneMatch(Identifier::isEmailOrPhone)) {
            throw new InvalidFieldException("subject", "expected an email address or a phone number");
        }
        return storeEvent(command, EventType.IDENTIFIER_RECYCLED, Effect.REVOKE, Json.object());
    }

    /**
     * Lifts the subject's blocks or risk levels that came from one source, or from all sources if {@code source} is
     * null.
     */
    public Uni<SecurityEvent> lift(OperatorCommand command, Restriction restriction, @Nullable String source) {
        decisions.requireReady();
        List<TokenClaims> claims = SyntheticClaims.of(command.subject(), command.issuer());
        List<Fact> facts = SyntheticClaims.applicableFacts(claims, decisions.decider(), clock.instant()).stream()
                .filter(fact -> isInTenantOf(command, fact))
                .filter(fact -> restriction == Restriction.BLOCK
                        ? fact.isBlock()
                        : fact.type().isRisk() && fact.severity() > 0)
                .filter(fact -> source == null || fact.source().equals(source))
                .map(fact ->
                        namesOtherUser(claims, fact) ? Lifts.forUserWithSameAddress(fact, userIdsIn(claims)) : fact)
                .toList();
        if (facts.isEmpty()) {
            throw new ProblemException(
                    409,
                    "this subject has no " + Json.label(restriction)
                            + (source == null ? "" : " from " + Text.quoted(source)) + " to lift");
        }
        ObjectNode data = Json.object();
        Lifts.addTo(data, facts);
        if (Json.bytes(data).length > MAX_LIFT_BYTES) {
            throw new ProblemException(409, "too much to lift at once; name one source, or a narrower subject");
        }
        if (restriction == Restriction.RISK) {
            Fact highest = Collections.max(facts, Comparator.comparing(Fact::severity));
            data.put("principal", highest.type().name().replace("_RISK", ""))
                    .put("previous_level", highest.value().toUpperCase(Locale.ROOT))
                    .put("current_level", "NONE");
            return storeEvent(command, EventType.RISK_LEVEL_CHANGE, Effect.SET_RISK, data);
        }
        return facts.stream().allMatch(fact -> fact.type() == FactType.COMPLIANCE)
                ? storeEvent(
                        command,
                        EventType.DEVICE_COMPLIANCE_CHANGE,
                        Effect.UNBLOCK_DEVICE,
                        data.put("previous_status", "not-compliant").put("current_status", "compliant"))
                : storeEvent(command, EventType.ACCOUNT_ENABLED, Effect.UNBLOCK, data);
    }

    private static boolean isInTenantOf(OperatorCommand command, Fact fact) {
        List<Identifier> asked =
                command.subject().members(command.issuer()).getOrDefault(SubjectPart.TENANT, List.of());
        List<Identifier> stated = fact.subject().identifiers(SubjectPart.TENANT);
        return asked.isEmpty()
                || stated.isEmpty()
                || asked.stream()
                        .anyMatch(tenant ->
                                stated.stream().anyMatch(other -> other.value().equals(tenant.value())));
    }

    /** A fact can reach a user through a shared address although it names the ID of someone else. */
    private boolean namesOtherUser(List<TokenClaims> claims, Fact fact) {
        return !userIdsIn(claims).isEmpty()
                && fact.subject().identifiers(SubjectPart.USER).stream()
                        .anyMatch(id -> id.kind() == Identifier.Kind.ISS_SUB)
                && claims.stream()
                        .noneMatch(named -> decisions
                                .decider()
                                .namesUserOf(named, clock.instant())
                                .test(fact));
    }

    private static List<String> userIdsIn(List<TokenClaims> claims) {
        return claims.stream()
                .flatMap(named -> named.ids(SubjectPart.USER).stream())
                .toList();
    }

    private Uni<SecurityEvent> storeEvent(OperatorCommand command, EventType type, Effect effect, ObjectNode data) {
        Instant now = clock.instant();
        data.put("event_timestamp", now.getEpochSecond())
                .put("initiating_entity", "admin")
                .put("operator", command.operator());
        if (command.reason() != null) {
            data.putObject("reason_admin").put("en", command.reason());
        }
        SecurityEvent event = SecurityEvent.ofHub(
                SecurityEvent.OPERATOR, command.issuer(), type.uri(), command.subject(), effect, false, data, now);
        return inbox.store(List.of(event), null).replaceWith(event);
    }
}
