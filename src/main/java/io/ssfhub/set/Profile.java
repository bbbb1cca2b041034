package io.ssfhub.set;

import static io.ssfhub.set.Trait.EXP_ENFORCED;
import static io.ssfhub.set.Trait.EXP_IGNORED;
import static io.ssfhub.set.Trait.HARD_REVOCATION_CHECK;
import static io.ssfhub.set.Trait.INTEROP_METADATA;
import static io.ssfhub.set.Trait.ONE_EVENT;
import static io.ssfhub.set.Trait.RISC_DISCOVERY;
import static io.ssfhub.set.Trait.RS256_ONLY;
import static io.ssfhub.set.Trait.SUB_ID_REQUIRED;
import static io.ssfhub.set.Trait.SUB_IS_SUBJECT;
import static io.ssfhub.set.Trait.TYP_ABSENT;
import static io.ssfhub.set.Trait.TYP_JWT;

import io.ssfhub.event.Json;
import java.util.Set;

/** A kind of transmitter, as the list of its departures from SSF 1.0. Code asks for traits, never for profiles. */
public enum Profile {
    SSF,
    CAEP_INTEROP(RS256_ONLY, ONE_EVENT, SUB_ID_REQUIRED, INTEROP_METADATA, HARD_REVOCATION_CHECK),
    KEYCLOAK,
    OKTA,
    GOOGLE(TYP_ABSENT, TYP_JWT, EXP_IGNORED, RISC_DISCOVERY),
    LOGIN_GOV(TYP_ABSENT, EXP_ENFORCED, RISC_DISCOVERY),
    LEGACY(TYP_ABSENT, TYP_JWT, EXP_ENFORCED, SUB_IS_SUBJECT);

    @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
    private final Set<Trait> traits;

    Profile(Trait... traits) {
        this.traits = Set.of(traits);
    }

    public boolean has(Trait trait) {
        return traits.contains(trait);
    }

    public String label() {
        return Json.label(this).replace('_', '-');
    }
}
