package io.ssfhub.enforcement.observation;

import io.ssfhub.core.json.Text;

/** Why an event may not deny the tokens that it should, and what the operator can do about it. */
enum UnmatchableCause {
    UNKNOWN_FORMAT,
    NO_DEVICE,
    UNKNOWN_ISSUER,
    UNKNOWN_VALUE,
    MISSING_FIELD,
    SCIM_NOTICE,
    RESTRICTED,
    NO_SESSION_CLAIM,
    NO_DEVICE_CLAIM;

    String problem() {
        return this == MISSING_FIELD || this == SCIM_NOTICE ? "may have had too mild an effect" : "can match no token";
    }

    /** The detail is the format, issuer, field or event type that the cause is about. */
    String advice(String detail) {
        return switch (this) {
            case UNKNOWN_FORMAT ->
                "the subject has a format or value that the hub cannot compare with a token ("
                        + Text.quoted(detail)
                        + "). Have the sender use email, iss_sub or opaque, or map the subject in a template.";
            case UNKNOWN_VALUE ->
                "its " + detail + " is missing, or has a value that the hub does not know. Have the sender"
                        + " use the values of CAEP, or give the event's type an effect under effects.";
            case RESTRICTED ->
                "its subject has an identifier outside allowed_email_domains or allowed_issuers, so the event was only"
                        + " stored. Extend those settings if the source may name that subject.";
            case NO_SESSION_CLAIM, NO_DEVICE_CLAIM ->
                ("it names only a %s, and this provider's tokens have no such claim by default. Add the claim at the"
                                + " provider, and give its name as claims.%1$s of the token issuer.")
                        .formatted(this == NO_SESSION_CLAIM ? "session" : "device");
            case MISSING_FIELD ->
                "it has no usable value in " + Text.quoted(detail)
                        + ", which a condition under effects tests. Correct the field's name, or add present: true to"
                        + " its test if such events are harmless.";
            case SCIM_NOTICE ->
                "it says that a user's attribute active was set, but not to which value, so the user was neither"
                        + " blocked nor unblocked. Have the sender use full events, or prov:deactivate and"
                        + " prov:activate. If it does, give " + Text.quoted(detail)
                        + " an effect under effects.";
            case NO_DEVICE ->
                "the event is about a device, and its subject names no device. Set"
                        + " device_signals_apply_to_user to apply it to the user.";
            case UNKNOWN_ISSUER ->
                "the subject has only IDs of the issuer " + Text.quoted(detail)
                        + ", and the hub knows no tokens with those IDs. Add the tokens' issuer to the source's"
                        + " token_issuers, or to hub.token-issuers. If the sender's session IDs are not those in the"
                        + " tokens, also set widen_to_user.";
        };
    }
}
