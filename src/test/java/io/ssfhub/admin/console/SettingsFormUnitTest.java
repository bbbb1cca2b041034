package io.ssfhub.admin.console;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.admin.settings.Preset;
import io.ssfhub.admin.settings.SettingField;
import io.ssfhub.admin.settings.SettingsCatalog;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.admin.subjects.OverviewService;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SettingsFormUnitTest {
    private static final SettingsCatalog SOURCES = SettingsCatalog.of(SettingsKind.SOURCE);
    private static final ObjectNode STORED = json("""
            {'issuer': 'https://idp.test', 'profile': 'keycloak', 'audience': 'one', 'observe_only': false,
             'long_poll': false,
             'events': ['credential-change', 'urn:vendor:type'], 'effects': {'a': 'none'}, 'max_concurrent_requests': 2,
             'auth': {'type': 'client_credentials', 'client_id': 'hub', 'client_secret': '********'}}""");

    /** Posts the form as a browser would, with these changes. */
    private static ObjectNode submit(ObjectNode stored, Map<String, List<String>> changes) {
        Preset preset = SOURCES.presetOf(stored);
        SettingsForm shown = new SettingsForm(SOURCES, preset, stored, SettingField::fixedOptions, null);
        Map<String, List<String>> posted = new HashMap<>();
        Stream.concat(shown.main().stream(), shown.more().stream())
                .forEach(control -> posted.put(
                        control.field().path(),
                        Stream.concat(
                                        control.options().stream()
                                                .filter(SettingsForm.Choice::selected)
                                                .map(SettingsForm.Choice::value),
                                        Stream.of(control.value()))
                                .filter(value -> !value.isEmpty())
                                .toList()));
        posted.putAll(changes);
        return new SettingsForm(
                        SOURCES,
                        preset,
                        stored,
                        SettingField::fixedOptions,
                        name -> posted.getOrDefault(name, List.of()))
                .read();
    }

    @Test
    void anUnchangedFormChangesNothing() {
        assertThat(submit(STORED, Map.of())).isEqualTo(STORED);
    }

    @Test
    void eachTypeOfFieldIsChanged() {
        ObjectNode changed = submit(
                STORED,
                Map.of(
                        "audience",
                        List.of("one, two"),
                        "observe_only",
                        List.of("true"),
                        "effects",
                        List.of(),
                        "max_concurrent_requests",
                        List.of("3"),
                        "auth.client_secret",
                        List.of("new"),
                        "push_oauth.issuer",
                        List.of("x")));

        assertThat(changed)
                .isEqualTo(STORED.deepCopy().<ObjectNode>without("effects").setAll(json("""
                {'audience': ['one', 'two'], 'observe_only': 'true', 'max_concurrent_requests': 3,
                 'push_oauth': {'issuer': 'x'},
                 'auth': {'type': 'client_credentials', 'client_id': 'hub', 'client_secret': 'new'}}""")));
    }

    @Test
    void aSecretIsRemovedOnlyByItsCheckbox() {
        assertThat(submit(STORED, Map.of("remove.auth.client_secret", List.of("on")))
                        .get("auth")
                        .has("client_secret"))
                .isFalse();
    }

    @Test
    void aNewItemGetsAGeneratedSecretUnlessOneIsTyped() {
        ObjectNode initial = SOURCES.preset("okta-hooks").orElseThrow().initialSettings();

        assertThat(submit(initial, Map.of()).path("generate").asText()).isEqualTo("push_authorization");
        assertThat(submit(initial, Map.of("push_authorization", List.of("own"))).has("generate"))
                .isFalse();
    }

    @ParameterizedTest
    @EnumSource
    void everyPresetOffersItsMainFieldsAndIsFoundAgainFromItsSettings(SettingsKind kind) {
        SettingsCatalog catalog = SettingsCatalog.of(kind);

        assertThat(catalog.presets()).allSatisfy(preset -> {
            assertThat(catalog.presetOf(preset.initialSettings())).isEqualTo(preset);
            assertThat(new SettingsForm(catalog, preset, preset.initialSettings(), SettingField::fixedOptions, null)
                            .main())
                    .extracting(control -> control.field().path())
                    .isEqualTo(preset.mainPaths());
        });
    }

    @ParameterizedTest
    @CsvSource({"0, 2", "1, 2", "7, 8", "41, 60", "100, 100", "1234, 1400"})
    void theChartsAxisEndsAtARoundNumber(long peak, long top) {
        assertThat(Chart.of(List.of(new OverviewService.EventCount(Instant.EPOCH, peak, 0)))
                        .top())
                .isEqualTo(top);
    }
}
