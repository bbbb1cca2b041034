package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;
import static java.util.Objects.requireNonNull;

import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.receivers.ReceiverReport;
import io.ssfhub.admin.receivers.ReceiverService;
import io.ssfhub.admin.receivers.ReceiverService.ReceiverStreamChange;
import io.ssfhub.admin.settings.SettingField;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.admin.settings.TestEvent;
import io.ssfhub.platform.rest.ApiRoles;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.Optional;
import org.jboss.resteasy.reactive.RestPath;

/** The console pages for receivers and their streams. */
@Path("/console")
@BrowserResource
public class ReceiverPages {

    private final ConsolePage page;
    private final ReceiverService receivers;
    private final SettingsDirectory directory;

    ReceiverPages(ConsolePage page, ReceiverService receivers, SettingsDirectory directory) {
        this.page = page;
        this.receivers = receivers;
        this.directory = directory;
    }

    @GET
    @Path("receivers")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response list() {
        return page.show(Templates.receivers(await(receivers.list())));
    }

    @GET
    @Path("receivers/{name}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response receiver(@RestPath String name) {
        ReceiverReport receiver = await(receivers.get(name));
        return page.show(Templates.receiver(
                receiver, directory.view(SettingsKind.RECEIVER, receiver), SettingField.eventTypes()));
    }

    @POST
    @Path("receivers/{name}")
    public Response change(@RestPath String name, byte[] body) {
        return page.submit(
                body,
                button -> switch (button) {
                    case "token" ->
                        Optional.of(page.show(Templates.credential(
                                name,
                                requireNonNull(await(receivers.replaceToken(name))
                                                .generated())
                                        .value(),
                                SettingsKind.RECEIVER.listPath() + "/" + name)));
                    case "test" ->
                        page.done(
                                receivers.sendTestEvent(name, page.field("stream"), page.read(TestEvent.class)),
                                Notice.QUEUED);
                    case "status" ->
                        page.done(
                                receivers.setStreamStatus(
                                        name, page.field("stream"), page.read(ReceiverStreamChange.class)),
                                Notice.SAVED);
                    case "retry" -> page.done(receivers.retry(name, page.field("stream")), Notice.QUEUED);
                    case "delete-stream" ->
                        page.done(receivers.deleteStream(name, page.field("stream")), Notice.DELETED);
                    case "delete" ->
                        page.done(receivers.delete(name), Notice.DELETED, SettingsKind.RECEIVER.listPath());
                    default -> throw ConsolePage.unknownButton();
                },
                () -> receiver(name));
    }
}
