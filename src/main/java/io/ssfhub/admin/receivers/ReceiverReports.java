package io.ssfhub.admin.receivers;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.transmitter.delivery.Backlogs;
import io.ssfhub.transmitter.delivery.SetSigner;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.receiver.ReceiverTokens;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.OutboundStreamStore;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reports the settings and the status of receivers. */
@Singleton
final class ReceiverReports {
    private final OutboundStreamStore streams;
    private final Backlogs backlogs;
    private final ReceiverTokens tokens;
    private final SetSigner signer;
    private final SourceRegistry sources;

    ReceiverReports(
            OutboundStreamStore streams,
            Backlogs backlogs,
            ReceiverTokens tokens,
            SetSigner signer,
            SourceRegistry sources) {
        this.streams = streams;
        this.backlogs = backlogs;
        this.tokens = tokens;
        this.signer = signer;
        this.sources = sources;
    }

    Uni<List<ReceiverReport>> describe(Collection<Registry.Entry<Receiver>> entries) {
        Uni<List<String>> keyWarnings = signer.key()
                .replaceWith(List.<String>of())
                .onFailure(UnavailableException.class)
                .recoverWithItem(failure -> List.of(String.valueOf(failure.getMessage())));
        return Uni.combine()
                .all()
                .unis(streams.all(), backlogs.read(), tokens.owners(), keyWarnings)
                .usingConcurrencyOf(1)
                .with((all, waiting, tokenOwners, ofKey) -> entries.stream()
                        .map(entry -> new ReceiverReport(
                                entry.item().name(),
                                entry.origin(),
                                entry.item().maskedSettings(),
                                null,
                                new ReceiverReport.ReceiverStatus(
                                        entry.createdAt(),
                                        warnings(entry.item(), tokenOwners, ofKey),
                                        all.stream()
                                                .filter(stream -> stream.receiver()
                                                        .equals(entry.item().name()))
                                                .map(stream -> describe(entry.item(), stream, waiting))
                                                .toList())))
                        .toList());
    }

    Uni<StreamReport> describe(Receiver receiver, OutboundStream stream) {
        return backlogs.read().map(waiting -> describe(receiver, stream, waiting));
    }

    private StreamReport describe(Receiver receiver, OutboundStream stream, Map<String, Backlogs.Backlog> waiting) {
        Backlogs.Backlog backlog = waiting.getOrDefault(stream.action(), Backlogs.Backlog.NONE);
        return new StreamReport(
                stream.id(),
                stream.action(),
                stream.description(),
                Json.label(stream.method()),
                pushUrlOf(stream),
                stream.eventsDelivered(receiver),
                stream.status(),
                stream.statusReason(),
                stream.isStatusByOperator(),
                stream.createdAt(),
                stream.deliveredAt(),
                stream.failure(),
                backlog.pending(),
                backlog.failed(),
                stream.dropped());
    }

    private @Nullable String pushUrlOf(OutboundStream stream) {
        try {
            return Objects.toString(streams.pushEndpointOf(stream), null);
        } catch (UnavailableException e) {
            // The stream's failure says that the URL cannot be decrypted.
            return null;
        }
    }

    private List<String> warnings(Receiver receiver, Set<String> tokenOwners, List<String> ofKey) {
        List<String> warnings = new ArrayList<>(ofKey);
        if (receiver.hasGeneratedToken() && !tokenOwners.contains(receiver.name())) {
            warnings.add("The receiver has no token yet. Generate one in the console, or with POST /api/v1/receivers/"
                    + receiver.name() + "/token.");
        }
        receiver.filter().rule().sources().stream()
                .filter(name -> !name.equals(SecurityEvent.OPERATOR) && sources.named(name) == null)
                .sorted()
                .forEach(name -> warnings.add("no source has the name " + name));
        return warnings;
    }
}
