package io.ssfhub.admin.sources;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.settings.Saved;
import io.ssfhub.admin.settings.SettingsService;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.fact.Withdrawal;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.undo.WithdrawalResult;
import io.ssfhub.enforcement.undo.Withdrawals;
import io.ssfhub.platform.config.ResourceNames;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.source.connection.SourceConnections;
import io.ssfhub.source.settings.SourceRegistry;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** Reads, creates, replaces and deletes sources, and withdraws what they sent. */
@Singleton
public class SourceService implements SettingsService<SourceReport> {
    public record WithdrawalRequest(
            @Schema(description = "The start of the window, such as 2h or 2026-01-05T10:00:00Z.")
            Instant since,

            @Schema(description = "The end of the window. Default, and at most: now.") @Nullable
            Instant until,

            boolean dryRun,
            @Nullable String reason) {}

    private final SourceRegistry sources;
    private final SourceConnections connections;
    private final SourceLifecycle lifecycle;
    private final SourceReports reports;
    private final Withdrawals withdrawals;
    private final DecisionService decisions;
    private final Clock clock;

    SourceService(
            SourceRegistry sources,
            SourceConnections connections,
            SourceLifecycle lifecycle,
            SourceReports reports,
            Withdrawals withdrawals,
            DecisionService decisions,
            Clock clock) {
        this.sources = sources;
        this.connections = connections;
        this.lifecycle = lifecycle;
        this.reports = reports;
        this.withdrawals = withdrawals;
        this.decisions = decisions;
        this.clock = clock;
    }

    @Override
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<List<SourceReport>> list() {
        return sources.reload().chain(() -> reports.describe(connections.all()));
    }

    @Override
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<SourceReport> get(String name) {
        return describe(name);
    }

    @Override
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("put source")
    public Uni<Saved<SourceReport>> put(String name, ObjectNode settings) {
        return sources.prepare(name, settings)
                .chain(change -> connections
                        .cached(name)
                        .map(old -> lifecycle.replace(old, change.item()))
                        .orElseGet(() -> sources.store(change.item()))
                        .chain(() -> describe(name))
                        .map(report -> Saved.of(report, change)));
    }

    @Override
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("delete source")
    public Uni<Void> delete(String name) {
        return sources.findDeletable(name)
                .chain(() -> connections.find(name))
                .chain(lifecycle::delete)
                .call(() -> reports.forget(name));
    }

    /** Withdraws the effects of what a source sent in a time window. The source may have been deleted since. */
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("withdraw")
    public Uni<WithdrawalResult> withdraw(String name, WithdrawalRequest request) {
        boolean isOperator = name.equals(SecurityEvent.OPERATOR);
        if (!ResourceNames.isValid(name) && !isOperator) {
            throw Requests.notFound("source", name);
        }
        Instant now = clock.instant().truncatedTo(ChronoUnit.MICROS);
        Instant since = request.since().truncatedTo(ChronoUnit.MICROS);
        // Events that have not arrived yet cannot be withdrawn. The source's observe_only setting is for those.
        Instant until = Collections.min(List.of(requireNonNullElse(request.until(), now), now))
                .truncatedTo(ChronoUnit.MICROS);
        if (since.isAfter(until)) {
            throw new InvalidFieldException("since", until.equals(now) ? "lies in the future" : "is later than until");
        }
        decisions.requireReady();
        return sources.reload()
                .chain(() -> withdrawals.withdraw(new Withdrawal(name, since, until), request.dryRun()))
                .map(result -> result.foundNothing() && sources.named(name) == null && !isOperator
                        ? result.withWarning("No source has the name " + name
                                + ", and nothing in this window came from one. Check the name.")
                        : result);
    }

    private Uni<SourceReport> describe(String name) {
        return connections
                .find(name)
                .chain(found -> reports.describe(List.of(found)))
                .map(one -> one.get(0));
    }
}
