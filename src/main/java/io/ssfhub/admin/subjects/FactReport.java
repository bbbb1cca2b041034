package io.ssfhub.admin.subjects;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.fact.BlockCause;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.core.fact.FactDetails;
import io.ssfhub.core.fact.FactType;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A fact, with the fields that it has on the state topics. */
public record FactReport(
        UUID id,
        long version,
        FactType signal,
        String value,
        Instant at,
        UUID eventId,
        String source,
        String issuer,
        List<String> tokenIssuers,
        List<FactName> names,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Instant receivedAt,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Boolean credentialChange,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Boolean appliesToUser,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Boolean lifted,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Boolean thirdParty,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<FactName> owner,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable FactCause cause) {

    /** One identifier. An owner's has no role. */
    public record FactName(
            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            SubjectPart role,

            Identifier.Kind kind,
            @Nullable String issuer,
            String value) {
        private static FactName of(@Nullable SubjectPart role, Identifier identifier) {
            return new FactName(
                    role,
                    identifier.kind(),
                    identifier.issuer().isEmpty() ? null : identifier.issuer(),
                    identifier.value());
        }
    }

    /** Why a block was made. It outlives the event. */
    public record FactCause(
            String type, @Nullable String reason, @Nullable String operator) {}

    public static FactReport of(Fact fact) {
        FactDetails details = fact.details();
        BlockCause cause = details.cause();
        return new FactReport(
                fact.id(),
                fact.version(),
                fact.type(),
                fact.value(),
                fact.at(),
                fact.eventId(),
                fact.source(),
                fact.issuer(),
                fact.tokenIssuers(),
                fact.subject().names().stream()
                        .map(name -> FactName.of(name.part(), name.identifier()))
                        .toList(),
                details.receivedAt(),
                details.has(FactDetails.Flag.CREDENTIAL_CHANGE) ? true : null,
                details.has(FactDetails.Flag.APPLIES_TO_USER) ? true : null,
                details.has(FactDetails.Flag.LIFTED) ? true : null,
                details.has(FactDetails.Flag.THIRD_PARTY) ? true : null,
                details.owner().isEmpty()
                        ? null
                        : details.owner().stream()
                                .map(owner -> FactName.of(null, owner))
                                .toList(),
                cause == null ? null : new FactCause(cause.eventType(), cause.reason(), cause.operator()));
    }

    /** A device's fact with an owner repeats the fact without one, so each event is listed once. */
    static List<FactReport> listOf(List<Fact> facts, Predicate<Fact> kind) {
        Set<List<Object>> listed = new HashSet<>();
        return facts.stream()
                .filter(kind)
                .filter(fact -> listed.add(List.of(fact.type(), fact.eventId(), fact.subject())))
                .limit(SubjectReports.MAX_ITEMS)
                .map(FactReport::of)
                .toList();
    }
}
