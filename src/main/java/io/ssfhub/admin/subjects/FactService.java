package io.ssfhub.admin.subjects;

import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.fact.Fact;
import io.ssfhub.enforcement.check.DecisionService;
import io.ssfhub.enforcement.state.BlockCauses;
import io.ssfhub.enforcement.state.ReplicaState;
import io.ssfhub.enforcement.undo.Links;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.Requests;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Lists the blocks in force, and lists and deletes links. Both lists hold facts, newest first. */
@Singleton
public class FactService {
    @RegisterForReflection
    public record BlockQuery(@Nullable String source, Paging paging) {}

    @RegisterForReflection
    public record LinkQuery(
            @Nullable String subject, @Nullable String source, Paging paging) {}

    private static final Comparator<Paging.Position> OLDEST_FIRST =
            Comparator.comparing(Paging.Position::time).thenComparingLong(Paging.Position::number);

    private final ReplicaState state;
    private final DecisionService decisions;
    private final BlockCauses causes;
    private final Links links;
    private final Clock clock;

    FactService(ReplicaState state, DecisionService decisions, BlockCauses causes, Links links, Clock clock) {
        this.state = state;
        this.decisions = decisions;
        this.causes = causes;
        this.links = links;
        this.clock = clock;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Items<FactReport>> blocks(BlockQuery query) {
        String source = query.source();
        Paging paging = query.paging();
        decisions.requireReady();
        return Unis.onWorker(() -> page(
                        state.index()
                                .select(
                                        (type, severity, at, version) -> severity > 0 && !type.isRisk(),
                                        block -> block.details().owner().isEmpty()
                                                && (source == null
                                                        || block.source().equals(source))),
                        paging,
                        block -> decisions.decider().isInForce(block, clock.instant())))
                .chain(causes::addTo)
                .map(found -> paging.page(found, FactReport::of, FactService::positionOf));
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Items<FactReport>> links(LinkQuery query) {
        String subject = query.subject();
        String source = query.source();
        Paging paging = query.paging();
        decisions.requireReady();
        return Unis.onWorker(() -> page(
                        subject == null
                                ? state.index()
                                        .select((type, severity, at, version) -> type.isAboutAddresses(), link -> true)
                                : links.connectedTo(Identifier.searchValuesOf(subject)),
                        paging,
                        link -> source == null || link.source().equals(source)))
                .map(found -> paging.page(found, FactReport::of, FactService::positionOf));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("delete link")
    public Uni<Void> deleteLink(String id) {
        decisions.requireReady();
        return links.delete(Requests.id(id, "link"))
                .chain(found -> found ? Unis.done() : Unis.failed(Requests.notFound("link", id)));
    }

    private static List<Fact> page(List<Fact> all, Paging paging, Predicate<Fact> condition) {
        return all.stream()
                .filter(fact -> !fact.at().isBefore(paging.since())
                        && OLDEST_FIRST.compare(positionOf(fact), paging.before()) < 0)
                .sorted(Comparator.comparing(FactService::positionOf, OLDEST_FIRST.reversed()))
                .filter(condition)
                .limit(paging.limit() + 1L)
                .toList();
    }

    /** A cursor holds at most 18 digits of the ID. */
    private static Paging.Position positionOf(Fact fact) {
        return new Paging.Position(fact.at(), fact.id().getMostSignificantBits() >>> 5);
    }
}
