package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;

import io.ssfhub.action.delivery.Delivery;
import io.ssfhub.action.delivery.DeliveryState;
import io.ssfhub.admin.actions.ActionReport;
import io.ssfhub.admin.actions.ActionService;
import io.ssfhub.admin.actions.ActionService.DropRequest;
import io.ssfhub.admin.actions.DeliveryService;
import io.ssfhub.admin.actions.DeliveryService.DeliveryQuery;
import io.ssfhub.admin.events.EventService;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.settings.SettingField;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.admin.settings.TestEvent;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Paging;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.stream.Stream;
import org.jboss.resteasy.reactive.RestPath;

/** The console pages for actions and their deliveries. */
@Path("/console")
@BrowserResource
public class ActionPages {
    private static final int LATEST_DELIVERIES = 20;

    private final ConsolePage page;
    private final ActionService actions;
    private final DeliveryService deliveries;
    private final EventService events;
    private final SettingsDirectory directory;

    ActionPages(
            ConsolePage page,
            ActionService actions,
            DeliveryService deliveries,
            EventService events,
            SettingsDirectory directory) {
        this.page = page;
        this.actions = actions;
        this.deliveries = deliveries;
        this.events = events;
        this.directory = directory;
    }

    @GET
    @Path("actions")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response list() {
        List<ActionReport> all = await(actions.list());
        return page.show(Templates.actions(
                all,
                page.search(DeliveryQuery.class, deliveries::search),
                all.stream().map(ActionReport::name).toList(),
                Stream.of(DeliveryState.values()).map(Json::label).toList()));
    }

    @POST
    @Path("actions")
    public Response retryFromList(byte[] body) {
        return page.submit(
                body, button -> page.done(deliveries.retry(page.field("delivery")), Notice.QUEUED), this::list);
    }

    @GET
    @Path("actions/{name}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response action(@RestPath String name) {
        ActionReport action = await(actions.get(name));
        return page.show(Templates.action(
                action,
                directory.view(SettingsKind.ACTION, action),
                await(deliveries.search(new DeliveryQuery(name, null, null, Paging.newest(LATEST_DELIVERIES)))),
                SettingField.eventTypes()));
    }

    @POST
    @Path("actions/{name}")
    public Response change(@RestPath String name, byte[] body) {
        return page.submit(
                body,
                button -> switch (button) {
                    case "test" -> page.say(await(actions.test(name, page.read(TestEvent.class))));
                    case "retry" -> page.done(deliveries.retry(page.field("delivery")), Notice.QUEUED);
                    case "retry-all" -> page.done(actions.retry(name), Notice.QUEUED);
                    case "release" -> page.done(actions.release(name), Notice.QUEUED);
                    case "drop" -> page.done(actions.drop(name, page.read(DropRequest.class)), Notice.DROPPED);
                    case "delete" -> page.done(actions.delete(name), Notice.DELETED, SettingsKind.ACTION.listPath());
                    default -> throw ConsolePage.unknownButton();
                },
                () -> action(name));
    }

    @GET
    @Path("deliveries/{id}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response delivery(@RestPath String id) {
        Delivery delivery = await(deliveries.get(id));
        SettingsView target = await(actions.list()).stream()
                .filter(action -> action.name().equals(delivery.action()))
                .findFirst()
                .map(action -> directory.view(SettingsKind.ACTION, action))
                .orElse(null);
        return page.show(Templates.delivery(
                delivery,
                target,
                EventView.of(await(events.get(delivery.eventId().toString())))));
    }

    @POST
    @Path("deliveries/{id}")
    public Response changeDelivery(@RestPath String id, byte[] body) {
        return page.submit(
                body,
                button -> switch (button) {
                    case "retry" -> page.done(deliveries.retry(id), Notice.QUEUED);
                    case "drop" -> page.done(deliveries.drop(id), Notice.DROPPED);
                    default -> throw ConsolePage.unknownButton();
                },
                () -> delivery(id));
    }
}
