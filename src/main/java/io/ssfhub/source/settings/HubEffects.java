package io.ssfhub.source.settings;

import io.ssfhub.core.event.EffectRule;
import io.ssfhub.core.event.EventType;
import io.ssfhub.platform.config.ConfigFile;
import jakarta.inject.Singleton;
import java.util.Map;

/** The effects that the operator configured for all sources, by event type. A source's own effects take precedence. */
@Singleton
public final class HubEffects {
    private final Map<String, EffectRule> effects;

    public HubEffects(ConfigFile file) {
        this.effects = file.read(
                        ConfigFile.Section.EFFECTS,
                        hub -> EffectSettings.read(hub.mapping("effects"), EventType::resolve))
                .orElse(Map.of());
    }

    public SourcePolicy mergeInto(SourcePolicy sourcePolicy) {
        if (effects.isEmpty()) {
            return sourcePolicy;
        }
        EffectSettings own = sourcePolicy.effects();
        return new SourcePolicy(
                new EffectSettings(own.ofSource(), effects, own.ofProfile()),
                sourcePolicy.observeOnly(),
                sourcePolicy.widenToUser(),
                sourcePolicy.tokenIssuers(),
                sourcePolicy.omittedData(),
                sourcePolicy.restrictions(),
                sourcePolicy.appliesDeviceSignalsToUser(),
                sourcePolicy.clockMargin());
    }
}
