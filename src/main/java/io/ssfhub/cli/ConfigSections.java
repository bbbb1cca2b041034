package io.ssfhub.cli;

import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.admin.auth.OidcAccess;
import io.ssfhub.enforcement.check.PolicyRegistry;
import io.ssfhub.platform.config.ConfigFile;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.source.settings.HubEffects;
import io.ssfhub.source.settings.SourcePolicy;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.transmitter.receiver.ReceiverRegistry;

/**
 * Parses each section of the configuration file as the running hub does, so that errors are found before anything
 * starts.
 */
public final class ConfigSections {
    private ConfigSections() {}

    /** Throws {@link StartupException} if a section is invalid. */
    public static void check(ConfigFile file) {
        SourceRegistry.declaredIn(file);
        ActionRegistry.declaredIn(file);
        ReceiverRegistry.declaredIn(file);
        new HubEffects(file).mergeInto(SourcePolicy.DEFAULT);
        PolicyRegistry.declaredIn(file);
        OidcAccess.declaredIn(file);
    }
}
