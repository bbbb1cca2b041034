package io.ssfhub.validation.token;

/**
 * One way in which a {@link Profile} deviates from SSF 1.0. No trait relaxes the issuer or audience check. Only
 * {@link #UNSIGNED_WHEN_POLLED} relaxes the signature check.
 */
public enum Trait {
    // SET validation. These traits are used in this package.

    /** The header may lack {@code typ}. */
    TYP_ABSENT,
    /** The header's {@code typ} may be {@code JWT}. */
    TYP_JWT,
    /** The SET may have {@code exp}, and is rejected after that time. */
    EXP_ENFORCED,
    /** The SET may have {@code exp}, which is ignored because it says nothing about the event. */
    EXP_IGNORED,
    /** The SET may have {@code sub}, which is used as the subject if there is no other. */
    SUB_IS_SUBJECT,
    /** {@code events} may be an array of event names. Each event's body is then a top-level claim with that name. */
    EVENTS_AS_ARRAY,
    /** {@code events} may be a string that contains one event as JSON. The event's type is a word, not a URI. */
    EVENTS_AS_TEXT,
    /** A session event identifies the user outside the subject, in the event's {@code user_uuid} field. */
    USER_IN_EVENT_DATA,
    /** An encrypted SET may contain unsigned claims if the hub received it by polling. */
    UNSIGNED_WHEN_POLLED,

    // Delivery. These traits are used in the ingest and source packages.

    /** A push may have the media type {@code application/jwt}. */
    JWT_MEDIA_TYPE,
    /** A push may be a JSON object with the SET in its {@code payload} field. The hub responds with 200. */
    JSON_WRAPPER,
    /** Rejections use the error codes of draft-hunt-secevent-delivery. */
    DRAFT_ERROR_CODES,
    /** Acknowledgements are also sent in the older {@code acks} field. */
    LEGACY_ACKS_FIELD,
    /**
     * The transmitter keeps redelivering rejected SETs. Each poll therefore requests the maximum number of SETs, so
     * that the rejected ones do not crowd out new ones.
     */
    IGNORES_SET_ERRS,
    /** The transmitter does not support polling. */
    PUSH_ONLY,
    /** The transmitter does not send a push credential, so the hub does not generate one. */
    PUSH_CREDENTIAL_NOT_GENERATED,
    /** The transmitter cannot send a push credential at all. A source that required one would reject every event. */
    PUSH_CREDENTIAL_FORBIDDEN,

    // Discovery and credentials. These traits are used in the source package.

    /** For push delivery, discovery tries {@code risc-configuration} first. */
    RISC_DISCOVERY,
    /** The transmitter publishes no metadata. Its key set is at {@code /auth/keys} under the issuer URL. */
    FIXED_KEY_SET,
    /**
     * {@code /status} and {@code /verification} exist under the configuration endpoint, even if they are not listed.
     */
    UNLISTED_ENDPOINTS,
    /** The bearer token consists of the receiver's audience, a space and the secret. */
    TWO_PART_BEARER,
    /** The audience of a client assertion is the token endpoint. */
    ASSERTION_FOR_TOKEN_ENDPOINT,

    // Stream management. These traits are used in the source package.

    /** The transmitter has no stream API, so streams are set up manually. The metadata gives the poll URL. */
    NO_STREAM_API,
    /** Streams are managed through Google's RISC API. */
    GOOGLE_STREAM_API,
    /** A stream request must have {@code format: iss_sub} and no description. */
    STREAM_FORMAT,
    /** The receiver chooses the stream's {@code aud}. */
    RECEIVER_NAMES_AUDIENCE,
    /** The subject of a verification or stream-updated event does not have to identify the stream. */
    ANY_STREAM_SUBJECT,
    /** The status and verification endpoints may be advertised but not work. A {@code disabled} status is ignored. */
    UNRELIABLE_STATUS,

    // The stricter rules of the CAEP Interoperability Profile.

    RS256_ONLY,
    ONE_EVENT,
    /** The subject must be in {@code sub_id}. The locations that older drafts used are not accepted. */
    SUB_ID_REQUIRED,
    /** The source's status warns about metadata that the profile requires and the transmitter does not publish. */
    INTEROP_METADATA,
    /** A connection to the transmitter fails if the revocation status of its TLS certificate cannot be determined. */
    CERTIFICATE_STATUS_REQUIRED
}
