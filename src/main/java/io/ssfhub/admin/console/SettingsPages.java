package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.settings.Preset;
import io.ssfhub.admin.settings.Saved;
import io.ssfhub.admin.settings.SettingsCatalog;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.Optional;
import java.util.stream.Stream;
import org.jboss.resteasy.reactive.RestPath;
import org.jspecify.annotations.Nullable;

/** The forms that create and edit sources, actions, receivers, token issuers and policies. */
@Path("/console")
@BrowserResource
public class SettingsPages {

    private final ConsolePage page;
    private final SettingsDirectory directory;

    SettingsPages(ConsolePage page, SettingsDirectory directory) {
        this.page = page;
        this.directory = directory;
    }

    @GET
    @Path("add-{kind}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response showNew(@RestPath String kind) {
        SettingsCatalog catalog = directory.catalog(kindOf(kind));
        return catalog.preset(page.query("preset"))
                .map(preset -> show(kindOf(kind), null, preset, preset.initialSettings()))
                .orElseGet(() -> page.show(Templates.presets(kindOf(kind), catalog.presets())));
    }

    @POST
    @Path("add-{kind}")
    public Response create(@RestPath String kind, byte[] body) {
        return page.submit(
                body,
                button -> {
                    Preset preset = directory
                            .catalog(kindOf(kind))
                            .preset(page.query("preset"))
                            .orElseThrow(() -> new ProblemException(400, "choose one of these first"));
                    String name = page.field("name");
                    if (directory.names(kindOf(kind)).contains(name)) {
                        throw new ProblemException(
                                        409, kindOf(kind).withArticle() + " named " + name + " already exists")
                                .with("field", "name");
                    }
                    return save(kindOf(kind), name, preset, preset.initialSettings());
                },
                () -> showNew(kind));
    }

    @GET
    @Path("edit-{kind}/{name}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response showStored(@RestPath String kind, @RestPath String name) {
        ObjectNode settings = await(directory.service(kindOf(kind)).get(name)).settings();
        return show(kindOf(kind), name, directory.catalog(kindOf(kind)).presetOf(settings), settings);
    }

    @POST
    @Path("edit-{kind}/{name}")
    public Response replace(@RestPath String kind, @RestPath String name, byte[] body) {
        return page.submit(
                body,
                button -> {
                    ObjectNode settings =
                            await(directory.service(kindOf(kind)).get(name)).settings();
                    return save(
                            kindOf(kind), name, directory.catalog(kindOf(kind)).presetOf(settings), settings);
                },
                () -> showStored(kind, name));
    }

    private Response show(SettingsKind kind, @Nullable String name, Preset preset, ObjectNode settings) {
        return page.show(Templates.settingsForm(
                kind, name, preset, formOf(kind, preset, settings), directory.steps(preset, name)));
    }

    private SettingsForm formOf(SettingsKind kind, Preset preset, ObjectNode settings) {
        boolean hasFields = page.isSubmitted() && !isJson();
        return new SettingsForm(
                directory.catalog(kind), preset, settings, directory::optionsOf, hasFields ? page.form()::texts : null);
    }

    private Optional<Response> save(SettingsKind kind, String name, Preset preset, ObjectNode old) {
        SettingsForm form = formOf(kind, preset, old);
        Saved<?> saved;
        try {
            ObjectNode settings =
                    isJson() ? Requests.field("JSON", page.typed("json"), Json::parseObject) : form.read();
            saved = await(directory.service(kind).put(name, settings));
        } catch (InvalidFieldException e) {
            String label = form.labelOf(e.field()).filter(found -> !isJson()).orElse(e.field());
            throw new ProblemException(
                            400, label + e.getMessage().substring(e.field().length()))
                    .with("field", e.field());
        }
        String next = kind.listPath() + "/" + name;
        // A redirect would lose a generated credential, which only this response has.
        return saved.generated() == null
                ? page.done(Unis.done(), Notice.SAVED, next)
                : Optional.of(
                        page.show(Templates.credential(name, saved.generated().value(), next)));
    }

    private boolean isJson() {
        return page.typed("do").equals("json");
    }

    private static SettingsKind kindOf(String label) {
        return Stream.of(SettingsKind.values())
                .filter(kind -> Json.label(kind).equals(label))
                .findFirst()
                .orElseThrow(() -> new ProblemException(404, "the console has no page at this URL"));
    }
}
