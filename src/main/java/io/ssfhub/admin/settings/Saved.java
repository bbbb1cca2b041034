package io.ssfhub.admin.settings;

import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.registry.Registry;
import jakarta.ws.rs.core.HttpHeaders;
import java.util.function.BiFunction;
import org.jboss.resteasy.reactive.RestResponse;
import org.jspecify.annotations.Nullable;

/**
 * An item that has been created or replaced.
 *
 * @param generated a credential that the hub created. It is shown only now.
 */
public record Saved<R extends SettingsReport>(
        R item, boolean isNew, @Nullable Secret generated) {
    public static <R extends SettingsReport> Saved<R> of(R item, Registry.Change<?> change) {
        return new Saved<>(item, change.old() == null, change.generated());
    }

    /** Returns the response to a PUT. {@code reveal} adds the generated credential to the item. */
    public RestResponse<R> toResponse(BiFunction<R, String, R> reveal) {
        return RestResponse.ResponseBuilder.create(
                        isNew ? RestResponse.Status.CREATED : RestResponse.Status.OK,
                        generated == null ? item : reveal.apply(item, generated.value()))
                .header(HttpHeaders.CACHE_CONTROL, "no-store")
                .build();
    }

    public RestResponse<R> toResponse() {
        return toResponse((unchanged, credential) -> unchanged);
    }
}
