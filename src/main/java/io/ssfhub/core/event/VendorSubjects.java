package io.ssfhub.core.event;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Json;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;

/** Converts vendor-specific subject formats to standard formats, and finds the identifiers in private formats. */
final class VendorSubjects {
    private static final List<SubjectFormat> SELF_DESCRIBING = List.of(
            SubjectFormat.EMAIL,
            SubjectFormat.PHONE_NUMBER,
            SubjectFormat.ISS_SUB,
            SubjectFormat.URI,
            SubjectFormat.JWT_ID,
            SubjectFormat.SAML_ASSERTION_ID);

    private VendorSubjects() {}

    /** Returns the subject in a standard format. A subject that is in no known vendor format is returned unchanged. */
    static ObjectNode standardForm(ObjectNode subject) {
        return switch (subject.path(SubjectReader.FORMAT)
                .asText()
                .toLowerCase(Locale.ROOT)
                .replace('-', '_')) {
            // Google.
            case "id_token_claims" -> ofIdTokenClaims(subject);
            // Login.gov.
            case "session" ->
                !subject.path("session_id").asText("").isBlank()
                        ? format(SubjectReader.COMPLEX)
                                .set("session", format("opaque").set("id", subject.get("session_id")))
                        : subject;
            // Kakao, and an example in SSF itself.
            case "phone" -> withStandardName(subject, "phone_number", "phone");
            case "account_email" -> withStandardName(subject, "email", "account_email");
            default -> subject;
        };
    }

    /**
     * Returns the identifiers in a subject of a private format: those whose fields are named as in a standard format.
     * A field {@code id} does not count, because it may identify anything, and a user may have the same ID.
     */
    static List<SimpleSubject.Known> namesIn(ObjectNode subject) {
        if (ScimSubjects.isScim(subject)) {
            return ScimSubjects.namesIn(subject);
        }
        List<SimpleSubject.Known> names = new ArrayList<>(1);
        for (SubjectFormat format : SELF_DESCRIBING) {
            if (format.requiredFields().stream().map(subject::path).allMatch(SubjectReader::isIdentifier)) {
                names.add(format.read(subject));
            }
        }
        if (!SubjectReader.isIdentifier(subject.path("iss")) && SubjectReader.isIdentifier(subject.path("sub"))) {
            names.add(new SimpleSubject.Known(
                    SubjectFormat.OPAQUE, "", subject.path("sub").asText()));
        }
        return names;
    }

    /** Removes each field and array element that holds the value, except the name of the format. */
    static void removeValue(JsonNode node, String unwanted) {
        for (Iterator<JsonNode> children = node.elements(); children.hasNext(); ) {
            JsonNode child = children.next();
            if (!child.equals(node.get(SubjectReader.FORMAT))
                    && child.asText().strip().equals(unwanted.strip())) {
                children.remove();
            } else {
                removeValue(child, unwanted);
            }
        }
    }

    private static ObjectNode ofIdTokenClaims(ObjectNode claims) {
        ObjectNode aliases = format(SubjectReader.ALIASES);
        ArrayNode identifiers = aliases.putArray(SubjectReader.IDENTIFIERS);
        if (claims.hasNonNull("iss") && claims.hasNonNull("sub")) {
            identifiers.add(format("iss_sub").setAll(claims.deepCopy().retain("iss", "sub")));
        }
        for (String field : List.of("email", "phone_number")) {
            if (Json.text(claims, field) != null) {
                identifiers.add(format(field).set(field, claims.get(field)));
            }
        }
        return identifiers.isEmpty() ? claims : identifiers.size() == 1 ? (ObjectNode) identifiers.get(0) : aliases;
    }

    /** Converts a subject to a standard format whose only required field has the same name as the format. */
    private static ObjectNode withStandardName(ObjectNode subject, String standardName, String vendorField) {
        String field = subject.has(standardName) ? standardName : vendorField;
        return subject.has(field)
                ? format(standardName)
                        .<ObjectNode>set(standardName, subject.get(field))
                        .setAll(subject.deepCopy().remove(List.of(SubjectReader.FORMAT, field)))
                : subject;
    }

    private static ObjectNode format(String name) {
        return Json.object().put(SubjectReader.FORMAT, name);
    }
}
