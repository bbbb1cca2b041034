package io.ssfhub.platform.rest;

import io.quarkus.runtime.annotations.StaticInitSafe;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.smallrye.config.SmallRyeConfigBuilderCustomizer;

/**
 * Turns off Quarkus's check of URL syntax, which rejects characters that browsers send unescaped, such as {@code |}.
 * Forward auth must take them. {@link InvalidUrls} makes the check for all other endpoints.
 *
 * <p>Quarkus reads the system property once, in a static initializer. A configuration customizer runs before that,
 * however the application is started. For a native build, {@code native-image.properties} sets the property too.
 */
@StaticInitSafe
public final class UriValidationSwitch implements SmallRyeConfigBuilderCustomizer {
    @Override
    public void configBuilder(SmallRyeConfigBuilder builder) {
        System.setProperty("vertx.disableURIValidation", "true");
    }
}
