package io.ssfhub.ingest.receive;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.ingest.inbox.EventRetention;
import io.ssfhub.ingest.inbox.Inbox;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.httpclient.Urls;
import io.ssfhub.platform.keys.HubKeyStore;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.connection.SourceWarnings;
import io.ssfhub.source.settings.DeliveryMethod;
import io.ssfhub.source.settings.HubEffects;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourcePolicy;
import io.ssfhub.source.stream.StreamConfiguration;
import io.ssfhub.source.stream.StreamEvents;
import io.ssfhub.source.stream.StreamRecord;
import io.ssfhub.validation.token.Decryption;
import io.ssfhub.validation.token.InvalidSetException;
import io.ssfhub.validation.token.IssuerSpellings;
import io.ssfhub.validation.token.ParsedJwt;
import io.ssfhub.validation.token.SetInspection;
import io.ssfhub.validation.token.SetVerifier;
import io.ssfhub.validation.token.ValidationCheck;
import io.ssfhub.validation.token.VerifiedSet;
import jakarta.inject.Singleton;
import java.net.URI;
import java.security.PrivateKey;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jose4j.jwk.PublicJsonWebKey;
import org.jspecify.annotations.Nullable;

/** Decrypts and verifies a pushed or polled SET, and commits its events. */
@Singleton
public final class SetIngest {
    private final EventRetention retention;
    private final HubEffects effects;
    private final StreamEvents streamEvents;
    private final HubKeyStore hubKeys;
    private final Inbox inbox;
    private final SourceWarnings warnings;
    private final Duration clockSkew;

    SetIngest(
            StreamEvents streamEvents,
            HubKeyStore hubKeys,
            Inbox inbox,
            HubConfig config,
            HubEffects effects,
            EventRetention retention,
            SourceWarnings warnings) {
        this.warnings = warnings;
        this.retention = retention;
        this.effects = effects;
        this.streamEvents = streamEvents;
        this.hubKeys = hubKeys;
        this.inbox = inbox;
        this.clockSkew = config.clockSkew();
    }

    /**
     * Verifies the SET and commits its events.
     *
     * @param onParsed receives the parsed SET before its signature and claims are checked
     */
    public Uni<?> ingest(
            SourceSnapshot snapshot,
            String text,
            Instant now,
            @Nullable String traceparent,
            Consumer<ParsedJwt> onParsed) {
        return verify(snapshot, text, now, onParsed).chain(set -> store(snapshot, set, now, false, traceparent));
    }

    Uni<VerifiedSet> verify(SourceSnapshot snapshot, String text, Instant now, Consumer<ParsedJwt> onParsed) {
        boolean polled = snapshot.source().delivery() == DeliveryMethod.POLL;
        return decryptAndParse(snapshot, text).chain(token -> {
            onParsed.accept(token);
            return SetVerifier.verify(
                            token,
                            polled,
                            snapshot.connection().keys(),
                            () -> snapshot.connection().expectations(snapshot.audiencesFor(token), clockSkew),
                            now)
                    .onFailure(InvalidSetException.class)
                    .call(rejection -> warnOfIssuerSpelling(snapshot.source(), token, rejection));
        });
    }

    /** The issuer is checked after the signature, so only the transmitter can cause this warning. */
    private Uni<Void> warnOfIssuerSpelling(Source source, ParsedJwt token, InvalidSetException rejection) {
        String issuer = token.claims().path("iss").asText();
        return rejection.failedCheck() == ValidationCheck.ISS && IssuerSpellings.areEquivalent(source.issuer(), issuer)
                ? warnings.add(source, SourceWarnings.Kind.ISSUER_SPELLING, issuer)
                : Unis.done();
    }

    Uni<Void> store(
            SourceSnapshot snapshot, VerifiedSet set, Instant now, boolean skipAgeCheck, @Nullable String traceparent) {
        Source source = snapshot.source();
        StreamRecord record = snapshot.record();
        source.tokens().checkVerification(set);
        if (record != null) {
            streamEvents.check(source, record, set);
        }
        if (source.delivery() == DeliveryMethod.PUSH && !skipAgeCheck) {
            retention.requireWithinRetention(set.issuedAt(), now);
        }
        SourcePolicy policy = effects.mergeInto(source.policy());
        Uni<Void> stored = inbox.store(
                set.events().stream()
                        .map(event -> policy.apply(source.name(), set, event, now))
                        .toList(),
                traceparent);
        return record == null ? stored : stored.chain(() -> streamEvents.updateStreamRecord(source, record, set));
    }

    /** Reports the result of each validation check for the SET, without storing anything. */
    public Uni<SetInspection.InspectionReport> inspect(SourceConnection connection, String text, Instant now) {
        return SourceSnapshot.fresh(connection)
                .chain(snapshot -> decryptAndParse(snapshot, text)
                        .chain(token -> SetInspection.of(
                                token,
                                connection.keys(),
                                connection.expectations(snapshot.streamAudiences(), clockSkew),
                                now)))
                .onFailure(InvalidSetException.class)
                .transform(rejection -> new InvalidFieldException("token", rejection.description()));
    }

    /**
     * Returns whether the connection already authenticates the sender. This is true when the hub polls over TLS or from
     * a loopback address. It is never true for a push.
     */
    private static boolean connectionAuthenticatesSender(SourceSnapshot snapshot) {
        StreamConfiguration stream = snapshot.stream();
        String pollUrl =
                stream == null || snapshot.source().delivery() != DeliveryMethod.POLL ? null : stream.endpointUrl();
        return pollUrl != null && (Urls.isTls(URI.create(pollUrl)) || Urls.hasLoopbackHost(URI.create(pollUrl)));
    }

    private Uni<ParsedJwt> decryptAndParse(SourceSnapshot snapshot, String text) {
        if (!Decryption.isEncrypted(text)) {
            return Uni.createFrom().item(() -> ParsedJwt.parse(text));
        }
        Source source = snapshot.source();
        boolean senderAuthenticated = connectionAuthenticatesSender(snapshot);
        PublicJsonWebKey sourceKey = source.tokens().decryptionKey();
        Function<List<PrivateKey>, Uni<ParsedJwt>> decrypt = keys ->
                Unis.onWorker(() -> Decryption.decryptAndParse(text, keys, source.profile(), senderAuthenticated));
        if (sourceKey != null) {
            return decrypt.apply(List.of(sourceKey.getPrivateKey()));
        }
        return hubKeys.decryptionKeys(false)
                .chain(known -> decrypt.apply(known)
                        .onFailure(InvalidSetException.class)
                        .recoverWithUni(rejection -> hubKeys.decryptionKeys(true)
                                .chain(fresh -> fresh.equals(known) ? Unis.failed(rejection) : decrypt.apply(fresh))));
    }
}
