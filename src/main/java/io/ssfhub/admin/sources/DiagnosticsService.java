package io.ssfhub.admin.sources;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.sources.SourceReport.SourceState;
import io.ssfhub.admin.sources.SourceReport.StepReport;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.ingest.custom.DryRun;
import io.ssfhub.ingest.receive.SetIngest;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.RecordField;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.source.connection.SourceConnections;
import io.ssfhub.source.settings.CustomJson;
import io.ssfhub.source.settings.HubEffects;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.validation.template.Template;
import io.ssfhub.validation.template.TemplateReader;
import io.ssfhub.validation.token.SetInspection;
import jakarta.annotation.security.RolesAllowed;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.List;
import java.util.function.Function;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** Tests a source's connection, and tries its checks or its template on a sample. Nothing is stored. */
@Singleton
public class DiagnosticsService {
    public record ConnectionTest(SourceState state, List<StepReport> steps) {}

    public record InspectionRequest(
            @Schema(description = "A Security Event Token.") Secret token) {}

    public record DryRunRequest(
            @Schema(description = "YAML text, or a built-in template's name.", format = RecordField.MULTILINE) @Nullable
            String template,

            @Nullable String issuer,

            @Schema(description = "A source, in place of template and issuer.") @Nullable
            String source,

            @Schema(description = "The JSON that a sender would post.")
            JsonNode payload) {}

    public record DryRunReport(List<EventReport> events, List<Template.Fault> skipped, List<Template.Fault> warnings) {}

    private final SourceConnections connections;
    private final SourceRegistry sources;
    private final SourceReports reports;
    private final SetIngest setIngest;
    private final HubEffects effects;
    private final Clock clock;

    DiagnosticsService(
            SourceConnections connections,
            SourceRegistry sources,
            SourceReports reports,
            SetIngest setIngest,
            HubEffects effects,
            Clock clock) {
        this.connections = connections;
        this.sources = sources;
        this.reports = reports;
        this.setIngest = setIngest;
        this.effects = effects;
        this.clock = clock;
    }

    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<ConnectionTest> test(String name) {
        return connections
                .find(name)
                .chain(found -> ConnectionSteps.testConnection(found)
                        .chain(failure -> reports.statuses(List.of(found))
                                .map(statuses -> failure.map(statuses.get(0)::withProblem)
                                        .orElse(statuses.get(0))))
                        .map(status -> new ConnectionTest(status.state(), ConnectionSteps.of(found, status))));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    public Uni<SetInspection.InspectionReport> inspect(String name, InspectionRequest request) {
        return connections
                .find(name)
                .chain(found -> setIngest.inspect(found, request.token().value(), clock.instant()));
    }

    @RolesAllowed(ApiRoles.ADMIN)
    public Uni<DryRunReport> dryRun(DryRunRequest request) {
        return sources.reload()
                .chain(() -> Unis.onWorker(() -> Requests.field("payload", request.payload(), runnerFor(request))))
                .map(run -> new DryRunReport(
                        run.events().stream()
                                .map(event -> EventReport.of(event, List.of()))
                                .toList(),
                        run.skipped(),
                        run.warnings()));
    }

    private Function<JsonNode, DryRun> runnerFor(DryRunRequest request) {
        if (request.source() == null) {
            if (request.template() == null) {
                throw new InvalidFieldException(
                        "template", "is missing; expected a template, or a source that has one");
            }
            Template template = Requests.field("template", request.template(), TemplateReader::read);
            return payload -> DryRun.of(template, request.issuer(), payload, clock.instant());
        }
        if (request.template() != null || request.issuer() != null) {
            throw new InvalidFieldException(
                    request.template() != null ? "template" : "issuer", "cannot be given with 'source'");
        }
        Source source = sources.named(request.source());
        CustomJson custom = source == null ? null : source.customJson();
        if (source == null || custom == null) {
            throw new InvalidFieldException("source", "expected the name of a source with the delivery 'custom'");
        }
        return payload -> DryRun.of(
                custom.template(),
                source.name(),
                source.issuer(),
                source.isSentByIssuer(),
                effects.mergeInto(source.policy()),
                payload,
                clock.instant());
    }
}
