package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.admin.check.ExplanationService;
import io.ssfhub.admin.check.ExplanationService.ExplanationRequest;
import io.ssfhub.admin.check.TokenExplanation;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Requests;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The console page that explains the decision on a token. */
@Path("/console")
@BrowserResource
public class CheckPage {

    private final ConsolePage page;
    private final ExplanationService explanations;
    private final SettingsDirectory directory;

    CheckPage(ConsolePage page, ExplanationService explanations, SettingsDirectory directory) {
        this.page = page;
        this.explanations = explanations;
        this.directory = directory;
    }

    @GET
    @Path("check")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response form() {
        String typed = page.typed("token");
        return show(typed.startsWith("{") ? typed : "", null);
    }

    /** A JWT is a credential, so the page that answers has only its claims. */
    @POST
    @Path("check")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response check(byte[] body) {
        return page.submit(
                body,
                button -> {
                    String typed = page.field("token");
                    Secret token = typed.startsWith("{") ? null : new Secret(typed);
                    ObjectNode claims = token == null
                            ? Requests.field("claims", typed, Json::parseObject)
                            : ExplanationService.parse(token).claims();
                    ExplanationRequest request = new ExplanationRequest(
                            token, token == null ? claims : null, page.form().text("policy"));
                    return Optional.of(show(
                            TemplateFormats.pretty(claims),
                            page.attempt(() -> await(explanations.explain(request)))
                                    .orElse(null)));
                },
                this::form);
    }

    private Response show(String input, @Nullable TokenExplanation result) {
        return page.show(Templates.check(input, directory.names(SettingsKind.POLICY), result));
    }
}
