package io.ssfhub.admin.actions;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.action.connector.DeliveryOutcome;
import io.ssfhub.action.delivery.DeliveryState;
import io.ssfhub.action.delivery.DeliveryStore;
import io.ssfhub.action.delivery.TestDeliveries;
import io.ssfhub.action.rule.Action;
import io.ssfhub.action.rule.ActionRegistry;
import io.ssfhub.admin.settings.Saved;
import io.ssfhub.admin.settings.SettingsService;
import io.ssfhub.admin.settings.TestEvent;
import io.ssfhub.admin.settings.TestResult;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.ResourceNames;
import io.ssfhub.platform.registry.Registry;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.OptionalBody;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.source.settings.SourceRegistry;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** What operators can do with actions, and with all open deliveries of an action. */
@Singleton
public class ActionService implements SettingsService<ActionReport> {
    private static final Set<DeliveryState> OPEN_STATES =
            EnumSet.of(DeliveryState.PENDING, DeliveryState.HELD, DeliveryState.FAILED);

    @OptionalBody
    public record DropRequest(
            @Schema(description = "held (the default), pending or failed.") @Nullable
            DeliveryState state) {}

    private final ActionRegistry actions;
    private final SourceRegistry sources;
    private final DeliveryStore deliveries;
    private final TestDeliveries tests;

    ActionService(ActionRegistry actions, SourceRegistry sources, DeliveryStore deliveries, TestDeliveries tests) {
        this.actions = actions;
        this.sources = sources;
        this.deliveries = deliveries;
        this.tests = tests;
    }

    @Override
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<List<ActionReport>> list() {
        return actions.fresh()
                .chain(all -> deliveries
                        .actionStates()
                        .map(states -> all.values().stream()
                                .map(entry -> describe(entry, states))
                                .toList()));
    }

    @Override
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<ActionReport> get(String name) {
        return describe(name);
    }

    @Override
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("put action")
    public Uni<Saved<ActionReport>> put(String name, ObjectNode settings) {
        return actions.put(name, settings).chain(change -> describe(name).map(report -> Saved.of(report, change)));
    }

    @Override
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("delete action")
    public Uni<Void> delete(String name) {
        return actions.findDeletable(name).chain(actions::delete).call(() -> deliveries.dropAll(name, OPEN_STATES));
    }

    /**
     * Calls the target with a test event. A logout really ends the subject's sessions, unless the action is a dry run.
     */
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("test action")
    public Uni<TestResult> test(String name, TestEvent event) {
        return actions.find(name)
                .chain(entry -> tests.send(entry.item(), event.typeUri(), event.subject(), event.dataOrEmpty()))
                .map(outcome -> new TestResult(
                        !outcome.kind().isFailure(),
                        outcome.kind() == DeliveryOutcome.Kind.SKIPPED
                                ? "Nothing was done: " + outcome.detail()
                                : outcome.detail()));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("retry deliveries")
    public Uni<DeliveryCount> retry(String name) {
        return actions.find(name).chain(() -> deliveries.retryAll(name)).map(DeliveryCount::new);
    }

    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("release deliveries")
    public Uni<DeliveryCount> release(String name) {
        return actions.find(name).chain(() -> deliveries.release(name)).map(DeliveryCount::new);
    }

    /** The action need not exist, because one that was removed from the file may have left deliveries behind. */
    @RolesAllowed(ApiRoles.ADMIN)
    @Audited("drop deliveries")
    public Uni<DeliveryCount> drop(String name, DropRequest request) {
        DeliveryState state = requireNonNullElse(request.state(), DeliveryState.HELD);
        if (!OPEN_STATES.contains(state)) {
            throw new InvalidFieldException("state", "expected held, pending or failed");
        }
        return deliveries
                .dropAll(Requests.field("name", name, ResourceNames::check), Set.of(state))
                .call(count -> count == 0 ? actions.find(name) : Unis.done())
                .map(DeliveryCount::new);
    }

    private Uni<ActionReport> describe(String name) {
        return actions.find(name).chain(entry -> deliveries.actionStates().map(states -> describe(entry, states)));
    }

    /**
     * An unknown source is no error, because it may be created later. But a misspelt one would never fire the action.
     */
    private ActionReport describe(Registry.Entry<Action> entry, Map<String, DeliveryStore.ActionState> states) {
        Action action = entry.item();
        String unknown = Stream.concat(action.rule().sources().stream(), action.echoSources().stream())
                .filter(name -> !name.equals(SecurityEvent.OPERATOR) && sources.named(name) == null)
                .distinct()
                .sorted()
                .collect(Collectors.joining(" or "));
        return ActionReport.of(
                entry,
                states.getOrDefault(action.name(), DeliveryStore.ActionState.NEW),
                unknown.isEmpty() ? List.of() : List.of("no source has the name " + unknown));
    }
}
