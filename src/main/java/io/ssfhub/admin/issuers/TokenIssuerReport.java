package io.ssfhub.admin.issuers;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.admin.settings.SettingsReport;
import io.ssfhub.core.claims.Provider;
import io.ssfhub.enforcement.observation.SightingKind;
import io.ssfhub.platform.registry.Origin;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An issuer of access tokens as operators see it.
 *
 * @param name null for an issuer that is not configured, and whose tokens only callers of the check API verify
 * @param provider the provider that is configured or that the hub has recognised
 */
public record TokenIssuerReport(
        @Nullable String name,
        @Nullable Origin origin,
        @JsonIgnore ObjectNode settings,
        String issuer,
        Provider provider,
        List<String> audience,
        TokenIssuerStatus status)
        implements SettingsReport {

    /**
     * What the hub has observed.
     *
     * @param lacks a code for each of the warnings
     */
    public record TokenIssuerStatus(@Nullable Instant lastSeenAt, List<SightingKind> lacks, List<String> warnings) {}

    @Override
    @JsonAnyGetter
    public Map<String, JsonNode> settingsAsFields() {
        Map<String, JsonNode> fields = SettingsReport.super.settingsAsFields();
        fields.keySet().removeAll(List.of("issuer", "provider", "audience"));
        return fields;
    }
}
