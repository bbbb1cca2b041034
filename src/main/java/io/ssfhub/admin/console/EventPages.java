package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;
import static java.util.Objects.requireNonNullElse;

import io.ssfhub.admin.actions.DeliveryService;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.events.EventService;
import io.ssfhub.admin.events.EventService.EventQuery;
import io.ssfhub.admin.events.RejectionService;
import io.ssfhub.admin.events.RejectionService.RejectionQuery;
import io.ssfhub.admin.events.RejectionService.Revalidated;
import io.ssfhub.admin.events.RejectionService.RevalidationRequest;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.settings.SettingField;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.validation.token.ErrorCode;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.Optional;
import java.util.stream.Stream;
import org.jboss.resteasy.reactive.RestPath;

/** The console pages for accepted events and rejected SETs. */
@Path("/console")
@BrowserResource
public class EventPages {

    private final ConsolePage page;
    private final EventService events;
    private final RejectionService rejections;
    private final DeliveryService deliveries;
    private final SettingsDirectory directory;

    EventPages(
            ConsolePage page,
            EventService events,
            RejectionService rejections,
            DeliveryService deliveries,
            SettingsDirectory directory) {
        this.page = page;
        this.events = events;
        this.rejections = rejections;
        this.deliveries = deliveries;
        this.directory = directory;
    }

    @GET
    @Path("events")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response list() {
        return page.show(Templates.events(
                page.search(EventQuery.class, events::search), directory.senders(), SettingField.eventTypes()));
    }

    @GET
    @Path("events/{id}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response event(@RestPath String id) {
        EventReport event = await(events.get(id));
        return page.show(Templates.event(EventView.of(event), event));
    }

    @POST
    @Path("events/{id}")
    public Response retry(@RestPath String id, byte[] body) {
        return page.submit(
                body, button -> page.done(deliveries.retry(page.field("delivery")), Notice.QUEUED), () -> event(id));
    }

    @GET
    @Path("rejections")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response rejections() {
        return page.show(Templates.rejections(
                page.search(RejectionQuery.class, rejections::search),
                directory.names(SettingsKind.SOURCE),
                Stream.of(ErrorCode.values()).map(Json::label).toList()));
    }

    @POST
    @Path("rejections")
    public Response revalidateFromList(byte[] body) {
        return page.submit(body, button -> revalidate(), this::rejections);
    }

    @GET
    @Path("rejections/{id}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response rejection(@RestPath String id) {
        return page.show(Templates.rejection(await(rejections.get(id))));
    }

    @POST
    @Path("rejections/{id}")
    public Response revalidateOne(@RestPath String id, byte[] body) {
        return page.submit(body, button -> revalidate(), () -> rejection(id));
    }

    private Optional<Response> revalidate() {
        RevalidationRequest request = page.read(RevalidationRequest.class);
        Revalidated result = await(rejections.revalidate(request));
        return result.accepted() > 0 && result.refused() == 0
                ? page.done(Unis.done(), Notice.ACCEPTED, "/console/rejections?source=" + request.source())
                : page.say(
                        "warn",
                        result.accepted() + " accepted, and " + result.refused() + " rejected again. "
                                + TemplateFormats.sentence(requireNonNullElse(result.cause(), "")));
    }
}
