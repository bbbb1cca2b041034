package io.ssfhub.admin.actions;

import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.delivery.Delivery;
import io.ssfhub.action.delivery.DeliveryState;
import io.ssfhub.action.delivery.DeliveryStore;
import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.OutboundStreamStore;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Searches deliveries, and retries or drops a single one. */
@Singleton
public class DeliveryService {
    @RegisterForReflection
    public record DeliveryQuery(
            @Nullable String action,
            @Nullable UUID eventId,
            @Nullable DeliveryState state,
            Paging paging) {}

    private final DeliveryStore deliveries;
    private final ActionRegistry actions;
    private final OutboundStreamStore streams;

    DeliveryService(DeliveryStore deliveries, ActionRegistry actions, OutboundStreamStore streams) {
        this.deliveries = deliveries;
        this.actions = actions;
        this.streams = streams;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Items<Delivery>> search(DeliveryQuery query) {
        return deliveries.search(
                new DeliveryStore.Filter(null, query.action(), query.eventId(), query.state()), query.paging());
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Delivery> get(String id) {
        return deliveries.find(Requests.id(id, "delivery"));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("retry delivery")
    public Uni<Delivery> retry(String id) {
        UUID delivery = Requests.id(id, "delivery");
        return deliveries
                .find(delivery)
                .call(found -> requireDestination(found.action()))
                .chain(() -> deliveries.retry(delivery))
                .chain(() -> deliveries.find(delivery));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("drop delivery")
    public Uni<Delivery> drop(String id) {
        UUID delivery = Requests.id(id, "delivery");
        return deliveries
                .drop(delivery)
                .chain(dropped -> deliveries.find(delivery).invoke(found -> {
                    if (!dropped) {
                        throw new ProblemException(
                                409, "this delivery has already ended; its state is " + Json.label(found.state()));
                    }
                }));
    }

    private Uni<?> requireDestination(String action) {
        boolean isStream = action.startsWith(OutboundStream.ACTION_PREFIX);
        return (isStream ? streams.hasAction(action) : actions.fresh().map(all -> all.containsKey(action)))
                .invoke(exists -> {
                    if (!exists) {
                        throw new ProblemException(
                                409, "the " + (isStream ? "stream" : "action") + " of this delivery no longer exists");
                    }
                });
    }
}
