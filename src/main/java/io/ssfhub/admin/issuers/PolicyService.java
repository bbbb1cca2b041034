package io.ssfhub.admin.issuers;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.settings.Saved;
import io.ssfhub.admin.settings.SettingsReport;
import io.ssfhub.admin.settings.SettingsService;
import io.ssfhub.enforcement.check.AccessPolicy;
import io.ssfhub.enforcement.check.PolicyRegistry;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.registry.Origin;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.util.List;

/** What operators can do with policies. */
@Singleton
public class PolicyService implements SettingsService<PolicyService.PolicyReport> {
    public record PolicyReport(
            String name, Origin origin, @JsonIgnore ObjectNode settings) implements SettingsReport {
        private static PolicyReport of(Registry.Entry<AccessPolicy> entry) {
            return new PolicyReport(
                    entry.item().name(), entry.origin(), entry.item().maskedSettings());
        }
    }

    private final PolicyRegistry policies;

    PolicyService(PolicyRegistry policies) {
        this.policies = policies;
    }

    @Override
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<List<PolicyReport>> list() {
        return policies.fresh()
                .map(loaded -> policies.all().stream().map(PolicyReport::of).toList());
    }

    @Override
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<PolicyReport> get(String name) {
        return policies.fresh()
                .chain(() -> policies.all().stream()
                        .filter(entry -> entry.item().name().equals(name))
                        .findFirst()
                        .map(Unis::now)
                        .orElseGet(() -> policies.find(name)))
                .map(PolicyReport::of);
    }

    @Override
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("put policy")
    public Uni<Saved<PolicyReport>> put(String name, ObjectNode settings) {
        return policies.put(name, settings)
                .map(change -> Saved.of(
                        new PolicyReport(name, Origin.API, change.item().maskedSettings()), change));
    }

    /** Deleting the policy {@code default} brings the built-in one back. */
    @Override
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("delete policy")
    public Uni<Void> delete(String name) {
        return policies.findDeletable(name).chain(policies::delete);
    }
}
