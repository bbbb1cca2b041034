package io.ssfhub.set;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.event.Subject;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A token that passed every check. */
public record VerifiedSet(
        String compact, String issuer, String jti, @Nullable String txn, Instant issuedAt, List<Member> events) {

    /** One member of the {@code events} claim. */
    public record Member(String type, @Nullable Subject subject, Instant occurredAt, ObjectNode data) {}

    @Override
    public String toString() {
        return "a verified token";
    }
}
