package io.ssfhub.set;

/** One way in which a profile departs from SSF 1.0. None touches the signature, the issuer or the audience. */
public enum Trait {
    /** The header may lack {@code typ}. */
    TYP_ABSENT,
    /** The header's {@code typ} may be {@code JWT}. */
    TYP_JWT,
    /** The token may have {@code exp}, and is refused once that has passed. */
    EXP_ENFORCED,
    /** The token may have {@code exp}, which says nothing about the event. */
    EXP_IGNORED,
    /** The token may have {@code sub}, which is the subject when no other is given. */
    SUB_IS_SUBJECT,
    /** Metadata is looked for under {@code risc-configuration} first. */
    RISC_DISCOVERY,

    // The CAEP Interoperability Profile is stricter.
    RS256_ONLY,
    ONE_EVENT,
    /** The subject stands in {@code sub_id}, without the allowance for older drafts. */
    SUB_ID_REQUIRED,
    /** The source's status warns of whatever the profile asks of the transmitter's metadata and it lacks. */
    INTEROP_METADATA,
    HARD_REVOCATION_CHECK
}
