package io.ssfhub.transmitter.receiver;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.action.connector.EventOrigin;
import io.ssfhub.action.connector.StrictEvent;
import io.ssfhub.action.rule.EventFilter;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.ResourceNames;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.httpclient.NetworkPolicy;
import io.ssfhub.platform.httpclient.NetworkPolicyReader;
import io.ssfhub.platform.registry.Configured;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The operator's settings for one receiver. The fields are described in docs/reference/transmitter.md.
 *
 * @param eventsSupported the outgoing event types that the receiver may request
 * @param emailDomains null if the receiver may get events about anyone
 * @param token the bearer token from the configuration file
 * @param oauth null if the receiver uses a bearer token
 * @param settingsJson the settings as API JSON, including secrets
 * @param maskedSettings the same JSON with every secret masked
 */
public record Receiver(
        String name,
        String audience,
        List<String> eventsSupported,
        EventFilter filter,
        @Nullable DomainFilter emailDomains,
        @Nullable Secret token,
        @Nullable ReceiverOAuth oauth,
        ReceiverLimits limits,
        NetworkPolicy network,
        Secret settingsJson,
        ObjectNode maskedSettings)
        implements Configured {

    private static final int MIN_TOKEN_LENGTH = 20;
    private static final List<String> FIELDS = List.of("audience", "allowed_email_domains", "token", "oauth");

    private static final List<String> STANDARD_TYPES = Stream.of(EventType.values())
            .filter(type -> type.family() == EventType.Family.CAEP || type.family() == EventType.Family.RISC)
            .map(type -> StrictEvent.standardType(type.uri()))
            .distinct()
            .toList();

    /**
     * Reads a receiver from its settings.
     *
     * @throws InvalidFieldException if a field is missing or invalid
     */
    public static Receiver read(String name, Fields fields) {
        fields.parsed("name", name, ResourceNames::check);
        fields.allowOnly(Stream.of(FIELDS, EventFilter.FIELDS, ReceiverLimits.FIELDS, NetworkPolicyReader.FIELDS)
                .flatMap(List::stream)
                .toArray(String[]::new));
        // fields.plain() and fields.masked() contain only the fields read so far. Arguments are evaluated in order, so
        // these two must stay last.
        return new Receiver(
                name,
                fields.requiredText("audience", "the 'aud' that the receiver expects"),
                fields.has("events") ? fields.filterList("events", Receiver::outgoingType) : STANDARD_TYPES,
                EventFilter.read(fields),
                DomainFilter.read(fields),
                readToken(fields),
                fields.has("oauth") ? ReceiverOAuth.read(fields.object("oauth")) : null,
                ReceiverLimits.read(fields),
                // The policy lists no URL as configured, so the address guard applies in full to the push URLs.
                new NetworkPolicyReader(fields).policy(),
                new Secret(Json.write(fields.plain())),
                fields.masked());
    }

    private static String outgoingType(String name) {
        String type = EventType.resolve(name.contains(":") ? name : name.replace('_', '-'));
        EventType known = EventType.ofUri(type);
        if (known != null && known.isStreamControl()) {
            throw new MalformedException("every stream gets its own " + known.shortName() + " events; leave it out");
        }
        EventType standard = EventType.ofUri(StrictEvent.standardType(type));
        if (standard != null && standard != known) {
            throw new MalformedException(Text.quoted(name) + " goes out as " + standard.shortName() + "; list that");
        }
        return type;
    }

    private static @Nullable Secret readToken(Fields fields) {
        Secret token = fields.headerValue("token");
        if (token != null && fields.has("oauth")) {
            throw fields.invalid("token", "cannot be given beside 'oauth'");
        }
        if (token != null
                && (token.value().length() < MIN_TOKEN_LENGTH || token.value().contains(" "))) {
            throw fields.invalid("token", "expected " + MIN_TOKEN_LENGTH + " characters or more, without spaces");
        }
        return token;
    }

    /** Returns whether the hub generates this receiver's bearer token. */
    public boolean hasGeneratedToken() {
        return token == null && oauth == null;
    }

    /** Returns whether the two receivers could not be told apart by their credentials. */
    public boolean hasCredentialOf(Receiver other) {
        return (token != null && token.equals(other.token))
                || (oauth != null && other.oauth != null && oauth.isSameClient(other.oauth));
    }

    /** Returns whether the receiver may get the event. No receiver gets an event that is {@code observe_only}. */
    public boolean mayGet(SecurityEvent event) {
        String type = StrictEvent.typeOf(event);
        return eventsSupported.contains(type)
                && filter.matches(event, type)
                && (emailDomains == null || emailDomains.allows(event));
    }

    /** Converts the event for this receiver. Throws {@link MalformedException} if no valid SET can carry it. */
    public StrictEvent convert(SecurityEvent event, EventOrigin sender) {
        StrictEvent strict = StrictEvent.of(event, sender.isRestricted() || emailDomains != null)
                .forInteropProfile(event);
        return emailDomains == null ? strict : emailDomains.withoutOtherAddresses(strict);
    }

    @Override
    public String toString() {
        return "receiver " + name;
    }
}
