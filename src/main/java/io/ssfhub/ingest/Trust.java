package io.ssfhub.ingest;

import io.ssfhub.config.Secret;
import io.ssfhub.set.ErrorCode;
import io.ssfhub.set.Refusal;
import io.ssfhub.source.Source;
import io.ssfhub.stream.StreamConfiguration;
import io.ssfhub.stream.StreamRecord;
import io.ssfhub.transmitter.Transmitter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A source and its stream, as they were known at one moment. */
public record Trust(Transmitter transmitter, @Nullable StreamRecord record) {
    public Source source() {
        return transmitter.source();
    }

    @Nullable
    StreamConfiguration stream() {
        return record == null ? null : record.stream();
    }

    boolean awaitsStream() {
        return source().keepsStream() && stream() == null;
    }

    boolean isSameAs(Trust other) {
        return transmitter.equals(other.transmitter) && Objects.equals(stream(), other.stream());
    }

    /** Throws {@link Refusal} unless this is the {@code Authorization} value that a push needs, if it needs one. */
    public void requireAuthorization(@Nullable String sent) {
        Secret required = record == null ? source().pushAuthorization() : record.pushAuthorization(source());
        if (required != null && !required.matches(sent)) {
            throw Refusal.of(
                    ErrorCode.AUTHENTICATION_FAILED,
                    "Authorization",
                    "the source's value",
                    sent == null ? "none" : "another");
        }
    }
}
