package io.ssfhub.admin.actions;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.delivery.DeliveryService;
import io.ssfhub.action.delivery.DeliveryState;
import io.ssfhub.action.rule.Action;
import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.ResourceNames;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.platform.rest.Responses;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.EnumSet;
import java.util.Set;
import org.jboss.resteasy.reactive.RestPath;

/**
 * REST endpoints that read, create, replace and delete actions. They also retry, release or drop the open deliveries of
 * an action in bulk.
 */
@Path("/api/v1/actions")
public class ActionsResource {
    private static final Set<DeliveryState> OPEN_STATES =
            EnumSet.of(DeliveryState.PENDING, DeliveryState.HELD, DeliveryState.FAILED);

    private final ActionRegistry actions;
    private final ActionReports reports;
    private final DeliveryService deliveries;

    ActionsResource(ActionRegistry actions, ActionReports reports, DeliveryService deliveries) {
        this.actions = actions;
        this.reports = reports;
        this.deliveries = deliveries;
    }

    @GET
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Response> list() {
        return reports.describeAll().map(all -> Responses.items(all, null));
    }

    @GET
    @Path("{name}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Response> read(@RestPath String name) {
        return reports.describeOne(name).map(Responses::ok);
    }

    @PUT
    @Path("{name}")
    @Audited("put action")
    public Uni<Response> put(@RestPath String name, byte[] body) {
        ObjectNode settings = Requests.object(body);
        return actions.findReplaceable(name)
                .chain(old -> actions.store(Action.fromRequest(name, settings, old.orElse(null)))
                        .chain(() -> reports.describeOne(name))
                        .map(report -> Responses.json(old.isEmpty() ? 201 : 200, report)));
    }

    @DELETE
    @Path("{name}")
    @Audited("delete action")
    public Uni<Response> delete(@RestPath String name) {
        return actions.delete(name)
                .chain(() -> deliveries.dropAll(name, OPEN_STATES))
                .replaceWith(() -> Responses.empty(204));
    }

    @POST
    @Path("{name}/retry")
    @Audited("retry deliveries")
    public Uni<Response> retry(@RestPath String name) {
        return actions.find(name).chain(() -> deliveries.retryAll(name)).map(ActionsResource::changedCountResponse);
    }

    @POST
    @Path("{name}/release")
    @Audited("release deliveries")
    public Uni<Response> release(@RestPath String name) {
        return actions.find(name).chain(() -> deliveries.release(name)).map(ActionsResource::changedCountResponse);
    }

    /**
     * Drops the action's deliveries that are in one state. The action need not exist, because an action that was
     * removed from the configuration file may have left deliveries behind.
     */
    @POST
    @Path("{name}/drop")
    @Audited("drop deliveries")
    public Uni<Response> drop(@RestPath String name, byte[] body) {
        Fields request = Requests.optionalBody(body, "state");
        DeliveryState state =
                requireNonNullElse(request.choice("state", DeliveryState.class, Json::label), DeliveryState.HELD);
        if (!OPEN_STATES.contains(state)) {
            throw request.invalid("state", "expected held, pending or failed");
        }
        return deliveries
                .dropAll(request.parsed("name", name, ResourceNames::check), Set.of(state))
                .call(count -> count == 0 ? actions.find(name) : Unis.done())
                .map(ActionsResource::changedCountResponse);
    }

    private static Response changedCountResponse(int count) {
        return Responses.ok(Json.object().put("deliveries", count));
    }
}
