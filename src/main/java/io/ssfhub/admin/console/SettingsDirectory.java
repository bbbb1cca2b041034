package io.ssfhub.admin.console;

import static io.ssfhub.admin.console.ConsolePage.await;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ssfhub.admin.actions.ActionService;
import io.ssfhub.admin.console.SettingsView.SettingRow;
import io.ssfhub.admin.issuers.PolicyService;
import io.ssfhub.admin.issuers.TokenIssuerService;
import io.ssfhub.admin.receivers.ReceiverService;
import io.ssfhub.admin.settings.Preset;
import io.ssfhub.admin.settings.SettingField;
import io.ssfhub.admin.settings.SettingField.OptionSource;
import io.ssfhub.admin.settings.SettingsCatalog;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.admin.settings.SettingsReport;
import io.ssfhub.admin.settings.SettingsService;
import io.ssfhub.admin.sources.SourceService;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.platform.config.HubConfig;
import io.ssfhub.platform.httpclient.Urls;
import jakarta.inject.Singleton;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives the console the service and the catalog of each kind of settings, and the values that forms offer. */
@Singleton
final class SettingsDirectory {

    private final TokenIssuerService issuers;
    private final Map<SettingsKind, SettingsService<?>> services;
    private final Map<SettingsKind, SettingsCatalog> catalogs = new EnumMap<>(SettingsKind.class);
    private final String hubUrl;

    SettingsDirectory(
            SourceService sources,
            ActionService actions,
            ReceiverService receivers,
            TokenIssuerService issuers,
            PolicyService policies,
            HubConfig config) {
        this.issuers = issuers;
        this.services = Map.of(
                SettingsKind.SOURCE,
                sources,
                SettingsKind.ACTION,
                actions,
                SettingsKind.RECEIVER,
                receivers,
                SettingsKind.ISSUER,
                issuers,
                SettingsKind.POLICY,
                policies);
        services.keySet().forEach(kind -> catalogs.put(kind, SettingsCatalog.of(kind)));
        this.hubUrl = Urls.withoutTrailingSlash(config.publicUrl());
    }

    SettingsService<?> service(SettingsKind kind) {
        return requireNonNull(services.get(kind));
    }

    SettingsCatalog catalog(SettingsKind kind) {
        return requireNonNull(catalogs.get(kind));
    }

    List<String> names(SettingsKind kind) {
        return await(service(kind).list()).stream()
                .flatMap(item -> Stream.ofNullable(item.name()))
                .toList();
    }

    /** Returns the names of the sources, and that of the operators' own events. */
    List<String> senders() {
        return Stream.concat(names(SettingsKind.SOURCE).stream(), Stream.of(SecurityEvent.OPERATOR))
                .toList();
    }

    List<String> optionsOf(SettingField field) {
        if (field.optionsFrom() == OptionSource.SOURCES) {
            return senders();
        }
        if (field.optionsFrom() == OptionSource.AUDIENCES) {
            return await(issuers.list()).stream()
                    .flatMap(issuer -> issuer.audience().stream())
                    .distinct()
                    .toList();
        }
        return field.optionsFrom() == OptionSource.ISSUERS ? names(SettingsKind.ISSUER) : field.fixedOptions();
    }

    List<String> steps(Preset preset, @Nullable String name) {
        return preset.stepsFor(hubUrl, requireNonNullElse(name, "NAME"));
    }

    SettingsView view(SettingsKind kind, SettingsReport item) {
        Preset preset = catalog(kind).presetOf(item.settings());
        return new SettingsView(
                kind,
                requireNonNull(item.name()),
                item.origin(),
                preset.title(),
                catalog(kind).fields().stream()
                        .filter(field -> !item.settings().at(field.pointer()).isMissingNode())
                        .map(field -> new SettingRow(
                                field.label(),
                                SettingsForm.textOf(field, item.settings().at(field.pointer()))))
                        .toList(),
                item.settings(),
                steps(preset, item.name()));
    }
}
