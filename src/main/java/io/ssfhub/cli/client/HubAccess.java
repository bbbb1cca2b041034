package io.ssfhub.cli.client;

import io.ssfhub.cli.terminal.Input;
import io.ssfhub.platform.config.StartupException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the hub's URL and the API token. The saved login comes last and stays a pair: its API token goes to no other
 * URL, and no other API token goes to its URL by default.
 */
public final class HubAccess {
    /** The file that {@code serve} and {@code demo} generate by default. */
    private static final Path ADMIN_TOKEN_FILE = Path.of("data", "admin-token");

    private static final String DEFAULT_URL = "http://127.0.0.1:8080";
    private static final List<String> TOKEN_VARIABLES = List.of("HUB_TOKEN", "HUB_ADMIN_TOKEN");

    private final @Nullable String urlOption;
    private final @Nullable Path tokenFileOption;
    private final Map<String, String> environment;
    private final Path adminTokenFile;

    public HubAccess(@Nullable String urlOption, @Nullable Path tokenFileOption) {
        this(urlOption, tokenFileOption, System.getenv(), ADMIN_TOKEN_FILE);
    }

    HubAccess(
            @Nullable String urlOption,
            @Nullable Path tokenFileOption,
            Map<String, String> environment,
            Path adminTokenFile) {
        this.urlOption = urlOption;
        this.tokenFileOption = tokenFileOption;
        this.environment = environment;
        this.adminTokenFile = adminTokenFile;
    }

    public HubUrl url() {
        if (urlOption != null
                || environment.containsKey("HUB_URL")
                || overridingOrigin().isPresent()) {
            return urlWithoutLogin();
        }
        return savedLogin().map(LoginFile.Login::url).orElseGet(this::urlWithoutLogin);
    }

    public HubUrl urlWithoutLogin() {
        return urlOption != null
                ? HubUrl.parse(urlOption, "--url")
                : HubUrl.parse(environment.getOrDefault("HUB_URL", DEFAULT_URL), "HUB_URL");
    }

    /** Returns the API token to send to this URL. Throws {@link StartupException} if there is none. */
    public BearerToken tokenFor(HubUrl url) {
        Optional<String> overriding = overridingOrigin();
        if (overriding.isPresent()) {
            String origin = overriding.get();
            String variable =
                    tokenFileOption == null && TOKEN_VARIABLES.contains(origin) ? environment.get(origin) : null;
            return BearerToken.of(variable == null ? Input.readText(origin) : variable, origin);
        }
        Optional<LoginFile.Login> login = savedLogin();
        if (login.isPresent() && login.get().url().isSameAs(url)) {
            return login.get().token();
        }
        throw new StartupException("an API token is needed: run 'ssf-hub login', set HUB_TOKEN, or give --token-file"
                + login.map(other -> "; the saved login is only for " + other.url())
                        .orElse(""));
    }

    /** Returns the name of the file or variable whose API token is used in place of the saved login. */
    public Optional<String> overridingOrigin() {
        if (tokenFileOption != null) {
            return Optional.of(tokenFileOption.toString());
        }
        for (String variable : TOKEN_VARIABLES) {
            if (!environment.getOrDefault(variable, "").isBlank()) {
                return Optional.of(variable);
            }
        }
        return Files.exists(adminTokenFile) ? Optional.of(adminTokenFile.toString()) : Optional.empty();
    }

    private Optional<LoginFile.Login> savedLogin() {
        return LoginFile.of(environment).read();
    }
}
