package io.ssfhub.admin.console;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.admin.sources.DiagnosticsService.ConnectionTest;
import io.ssfhub.admin.sources.DiagnosticsService.DryRunReport;
import io.ssfhub.admin.sources.StreamService.AuthorizationStart;
import io.ssfhub.validation.token.SetInspection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the operator has just asked about a source. At most one of these is not null. */
public record SourceResults(
        @Nullable ConnectionTest test,
        SetInspection.@Nullable InspectionReport inspection,
        @Nullable DryRunReport dryRun,
        @Nullable List<ObjectNode> streams,
        @Nullable AuthorizationStart authorization) {
    static final SourceResults NONE = new SourceResults(null, null, null, null, null);
}
