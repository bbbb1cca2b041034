package io.ssfhub.core.event;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** One name in a {@link Subject}: the whole of a simple subject, a member of a complex subject, or an alias. */
public sealed interface SimpleSubject {
    /** Returns the name in SSF 1.0 form. */
    ObjectNode json();

    /** Returns the identifiers in this name that can be compared with a token. */
    List<Known> knownNames();

    /**
     * A name in a standard format, spelled as it was sent. Fields that the format does not define are not kept.
     *
     * @param issuer empty if the format has no field for an issuer
     */
    record Known(SubjectFormat format, String issuer, String value) implements SimpleSubject {
        /** Returns the normalized identifier. An opaque ID belongs to the given issuer. */
        public Identifier identifier(String sourceIssuer) {
            return new Identifier(format.kind(), format == SubjectFormat.OPAQUE ? sourceIssuer : issuer, value);
        }

        @Override
        public ObjectNode json() {
            return format.write(this);
        }

        @Override
        public List<Known> knownNames() {
            return List.of(this);
        }
    }

    /**
     * A name in any other format.
     *
     * @param knownNames the standard identifiers that its fields hold; empty if it can be compared with nothing
     */
    record Other(ObjectNode json, List<Known> knownNames) implements SimpleSubject {}
}
