package io.ssfhub.validation.token;

import io.ssfhub.core.event.EffectRule;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A type of transmitter, defined by its deviations from SSF 1.0. Each deviation is a {@link Trait}. Validation and
 * stream management test for a trait, never for a specific profile.
 */
@SuppressWarnings("ImmutableEnumChecker") // List.of, Map.of and Set.of are immutable.
public enum Profile {
    SSF(List.of()),
    CAEP_INTEROP(
            List.of(),
            Trait.RS256_ONLY,
            Trait.ONE_EVENT,
            Trait.SUB_ID_REQUIRED,
            Trait.INTEROP_METADATA,
            Trait.CERTIFICATE_STATUS_REQUIRED),
    KEYCLOAK(List.of()),
    OKTA(
            List.of(EventType.SESSION_REVOKED, EventType.CREDENTIAL_CHANGE),
            Trait.PUSH_ONLY,
            Trait.UNLISTED_ENDPOINTS,
            Trait.ASSERTION_FOR_TOKEN_ENDPOINT,
            Trait.STREAM_FORMAT,
            Trait.ANY_STREAM_SUBJECT),
    GOOGLE(
            List.of(
                    EventType.SESSIONS_REVOKED,
                    EventType.ACCOUNT_DISABLED,
                    EventType.ACCOUNT_ENABLED,
                    EventType.ACCOUNT_CREDENTIAL_CHANGE_REQUIRED,
                    EventType.TOKENS_REVOKED,
                    EventType.TOKEN_REVOKED),
            Trait.TYP_ABSENT,
            Trait.TYP_JWT,
            Trait.EXP_IGNORED,
            Trait.PUSH_ONLY,
            Trait.PUSH_CREDENTIAL_NOT_GENERATED,
            Trait.PUSH_CREDENTIAL_FORBIDDEN,
            Trait.RISC_DISCOVERY,
            Trait.GOOGLE_STREAM_API),
    LOGIN_GOV(
            List.of(),
            ProfileEffects.LOGIN_GOV,
            Trait.TYP_ABSENT,
            Trait.EXP_ENFORCED,
            Trait.USER_IN_EVENT_DATA,
            Trait.UNSIGNED_WHEN_POLLED,
            Trait.LEGACY_ACKS_FIELD,
            Trait.IGNORES_SET_ERRS,
            Trait.RISC_DISCOVERY,
            Trait.TWO_PART_BEARER,
            Trait.NO_STREAM_API,
            Trait.UNRELIABLE_STATUS),
    AUTHENTIK(
            List.of(EventType.SESSION_REVOKED, EventType.CREDENTIAL_CHANGE),
            ProfileEffects.AUTHENTIK,
            Trait.TYP_JWT,
            Trait.PUSH_ONLY,
            Trait.PUSH_CREDENTIAL_NOT_GENERATED,
            Trait.STREAM_FORMAT,
            Trait.RECEIVER_NAMES_AUDIENCE),
    KAKAO(List.of(), Trait.SUB_IS_SUBJECT, Trait.PUSH_ONLY, Trait.NO_STREAM_API),
    APPLE(
            List.of(),
            Trait.TYP_ABSENT,
            Trait.TYP_JWT,
            Trait.EXP_ENFORCED,
            Trait.EVENTS_AS_TEXT,
            Trait.JSON_WRAPPER,
            Trait.PUSH_ONLY,
            Trait.FIXED_KEY_SET,
            Trait.NO_STREAM_API),
    LEGACY(
            List.of(),
            Trait.TYP_ABSENT,
            Trait.TYP_JWT,
            Trait.EXP_ENFORCED,
            Trait.SUB_IS_SUBJECT,
            Trait.JWT_MEDIA_TYPE,
            Trait.LEGACY_ACKS_FIELD),
    DRAFT_2017(
            List.of(),
            Trait.TYP_ABSENT,
            Trait.TYP_JWT,
            Trait.EXP_ENFORCED,
            Trait.SUB_IS_SUBJECT,
            Trait.EVENTS_AS_ARRAY,
            Trait.JWT_MEDIA_TYPE,
            Trait.DRAFT_ERROR_CODES,
            Trait.NO_STREAM_API);

    private final List<EventType> defaultEvents;
    private final Map<String, EffectRule> defaultEffects;
    private final Set<Trait> traits;

    Profile(List<EventType> defaultEvents, Trait... traits) {
        this(defaultEvents, Map.of(), traits);
    }

    Profile(List<EventType> defaultEvents, Map<String, EffectRule> defaultEffects, Trait... traits) {
        this.defaultEvents = defaultEvents;
        this.defaultEffects = defaultEffects;
        this.traits = Set.of(traits);
    }

    public boolean has(Trait trait) {
        return traits.contains(trait);
    }

    /**
     * Returns the event types that a stream requests if the source configures none. The default is all CAEP and RISC
     * types. Some profiles have a shorter list, because their transmitters reject types that they do not support.
     */
    public List<String> defaultEvents() {
        Stream<EventType> all = Stream.of(EventType.values())
                .filter(type -> type.family() == EventType.Family.CAEP || type.family() == EventType.Family.RISC);
        return (defaultEvents.isEmpty() ? all : defaultEvents.stream())
                .map(EventType::uri)
                .toList();
    }

    /** Returns the rules, by event type, for the events that mean something else from this transmitter. */
    public Map<String, EffectRule> defaultEffects() {
        return defaultEffects;
    }

    public String label() {
        return Json.label(this).replace('_', '-');
    }

    /** Adds a hint to a rejection that names the profiles that would have accepted the SET, if there are any. */
    public static InvalidSetException addProfileHint(InvalidSetException rejection, Predicate<Profile> wouldAccept) {
        List<String> others =
                Stream.of(values()).filter(wouldAccept).map(Profile::label).toList();
        return others.isEmpty()
                ? rejection
                : rejection.withHint(
                        "a source with the profile " + String.join(" or ", others) + " takes tokens of this form");
    }
}
