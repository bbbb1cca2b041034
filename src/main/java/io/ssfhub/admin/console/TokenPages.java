package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ssfhub.admin.auth.ApiTokenReport;
import io.ssfhub.admin.auth.ApiTokenService;
import io.ssfhub.admin.auth.ApiTokenService.ApiTokenChange;
import io.ssfhub.admin.auth.ApiTokenService.ApiTokenValue;
import io.ssfhub.admin.auth.ApiTokenService.NewApiToken;
import io.ssfhub.admin.auth.ApiTokenService.TokenRole;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.admin.settings.TestResult;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.time.Clock;
import java.util.List;
import java.util.Optional;

/** The console page for API tokens. */
@Path("/console")
@BrowserResource
public class TokenPages {

    private final ConsolePage page;
    private final ApiTokenService tokens;
    private final SettingsDirectory directory;
    private final Clock clock;

    TokenPages(ConsolePage page, ApiTokenService tokens, SettingsDirectory directory, Clock clock) {
        this.clock = clock;
        this.page = page;
        this.tokens = tokens;
        this.directory = directory;
    }

    @GET
    @Path("tokens")
    public Response list() {
        return page.show(Templates.tokens(await(tokens.list()), directory.names(SettingsKind.ISSUER)));
    }

    @POST
    @Path("tokens")
    public Response change(byte[] body) {
        return page.submit(
                body,
                button -> switch (button) {
                    case "create" -> {
                        ApiTokenReport token = await(tokens.create(page.read(NewApiToken.class)));
                        yield Optional.of(page.show(
                                Templates.credential(token.name(), requireNonNull(token.token()), "/console/tokens")));
                    }
                    case "change" -> {
                        // A browser sends nothing for a list whose boxes are all cleared.
                        ApiTokenChange typed = page.read(ApiTokenChange.class);
                        List<String> issuers = typed.role() == TokenRole.CHECKER
                                ? requireNonNullElse(typed.issuers(), List.of())
                                : List.of();
                        yield page.done(
                                tokens.change(
                                        page.field("id"), new ApiTokenChange(typed.role(), typed.expiresIn(), issuers)),
                                Notice.SAVED);
                    }
                    case "test" -> {
                        ApiTokenReport token = await(tokens.test(page.read(ApiTokenValue.class)));
                        boolean isValid =
                                token.expiresAt() == null || token.expiresAt().isAfter(clock.instant());
                        yield page.say(new TestResult(
                                isValid,
                                "This is the token " + token.name() + ", with the role " + token.role()
                                        + (isValid ? "." : ". It has expired.")));
                    }
                    case "revoke" -> page.done(tokens.revoke(page.field("id")), Notice.DELETED);
                    default -> throw ConsolePage.unknownButton();
                },
                this::list);
    }
}
