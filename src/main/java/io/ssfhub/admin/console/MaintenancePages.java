package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;

import io.ssfhub.admin.events.RecoveryService;
import io.ssfhub.admin.events.RecoveryService.RecoveryRequest;
import io.ssfhub.admin.events.RecoveryService.ReplayRequest;
import io.ssfhub.admin.events.RecoveryService.Replayed;
import io.ssfhub.admin.events.RecoveryService.RepublishRequest;
import io.ssfhub.admin.events.RecoveryService.Republished;
import io.ssfhub.admin.keys.KeyService;
import io.ssfhub.admin.keys.KeyService.NewKey;
import io.ssfhub.admin.keys.KeyService.Resealed;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.enforcement.recovery.ManualRecovery;
import io.ssfhub.platform.rest.ApiRoles;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The console page for the hub's keys, and for replaying and recovering events. */
@Path("/console")
@BrowserResource
public class MaintenancePages {

    private final ConsolePage page;
    private final KeyService keys;
    private final RecoveryService recovery;
    private final SettingsDirectory directory;

    MaintenancePages(ConsolePage page, KeyService keys, RecoveryService recovery, SettingsDirectory directory) {
        this.page = page;
        this.keys = keys;
        this.recovery = recovery;
        this.directory = directory;
    }

    @GET
    @Path("maintenance")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response maintenance() {
        return show(null);
    }

    @POST
    @Path("maintenance")
    public Response change(byte[] body) {
        return page.submit(
                body,
                button -> switch (button) {
                    case "rotate" -> page.done(keys.rotate(page.read(NewKey.class)), Notice.SAVED);
                    case "withdraw" -> page.done(keys.withdraw(page.field("kid")), Notice.DELETED);
                    case "reseal" -> {
                        Resealed result = await(keys.reseal());
                        yield page.say(
                                result.unreadable() == 0 ? "good" : "warn",
                                result.resealed() + " values were encrypted again, and " + result.unreadable()
                                        + " are unreadable with either key.");
                    }
                    case "replay" -> {
                        Replayed result = await(recovery.replay(page.read(ReplayRequest.class)));
                        yield progress(
                                "Replayed " + result.events() + " events, with " + result.deliveries() + " deliveries.",
                                result.nextCursor());
                    }
                    case "recover" -> {
                        ManualRecovery.Recovered result = await(recovery.recover(page.read(RecoveryRequest.class)));
                        result.warnings().forEach(warning -> page.say("warn", warning));
                        yield progress(
                                "Recovered " + result.events() + " events and " + result.withdrawals()
                                        + " withdrawals.",
                                result.nextCursor());
                    }
                    case "republish" -> {
                        Republished result = await(recovery.republish(page.read(RepublishRequest.class)));
                        yield progress(
                                "Published " + result.facts() + " facts.", Objects.toString(result.nextCursor(), null));
                    }
                    default -> throw ConsolePage.unknownButton();
                },
                this::maintenance);
    }

    private Optional<Response> progress(String text, @Nullable String cursor) {
        page.say(
                cursor == null ? "good" : "warn",
                text + (cursor == null ? " That was the last page." : " There are more."));
        return Optional.of(show(cursor));
    }

    private Response show(@Nullable String cursor) {
        return page.show(Templates.maintenance(
                await(keys.list()), directory.senders(), directory.names(SettingsKind.ACTION), cursor));
    }
}
