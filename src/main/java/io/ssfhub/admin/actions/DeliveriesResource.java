package io.ssfhub.admin.actions;

import io.quarkus.security.Authenticated;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.delivery.Delivery;
import io.ssfhub.admin.actions.DeliveryService.DeliveryQuery;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.QueryRecord;
import io.ssfhub.platform.rest.RecordReader;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.UriInfo;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jboss.resteasy.reactive.RestPath;

/** The REST endpoints of {@link DeliveryService}. */
@Path("/api/v1/deliveries")
@Tag(name = "actions")
public class DeliveriesResource {

    private final DeliveryService deliveries;
    private final RecordReader records;

    DeliveriesResource(DeliveryService deliveries, RecordReader records) {
        this.deliveries = deliveries;
        this.records = records;
    }

    @GET
    @Authenticated
    @QueryRecord(DeliveryQuery.class)
    @Operation(summary = "Search deliveries, newest event first")
    public Uni<Items<Delivery>> search(UriInfo uri) {
        return deliveries.search(records.readQuery(uri, DeliveryQuery.class));
    }

    @GET
    @Path("{id}")
    @Authenticated
    @Operation(summary = "Read a delivery")
    public Uni<Delivery> get(@RestPath String id) {
        return deliveries.get(id);
    }

    @POST
    @Path("{id}/retry")
    @ResponseStatus(202)
    @Operation(summary = "Make a delivery due now, whatever its state")
    public Uni<Delivery> retry(@RestPath String id) {
        return deliveries.retry(id);
    }

    @POST
    @Path("{id}/drop")
    @Operation(summary = "Drop a pending, held or failed delivery")
    public Uni<Delivery> drop(@RestPath String id) {
        return deliveries.drop(id);
    }
}
