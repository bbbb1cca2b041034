package io.ssfhub.admin.console;

import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.RawString;
import io.quarkus.qute.TemplateInstance;
import io.ssfhub.action.delivery.Delivery;
import io.ssfhub.admin.actions.ActionReport;
import io.ssfhub.admin.audit.AuditService.AuditReport;
import io.ssfhub.admin.auth.ApiTokenReport;
import io.ssfhub.admin.check.TokenExplanation;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.issuers.TokenIssuerReport;
import io.ssfhub.admin.keys.KeyService.KeyReport;
import io.ssfhub.admin.overview.SetupService.Setup;
import io.ssfhub.admin.receivers.ReceiverReport;
import io.ssfhub.admin.settings.Preset;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.admin.sources.SourceReport;
import io.ssfhub.admin.sources.StreamService.StreamSubjectReport;
import io.ssfhub.admin.subjects.FactReport;
import io.ssfhub.admin.subjects.OverviewService.Overview;
import io.ssfhub.admin.subjects.SubjectDirectory.Person;
import io.ssfhub.admin.subjects.SubjectErasure.ErasureResult;
import io.ssfhub.admin.subjects.SubjectReport;
import io.ssfhub.enforcement.undo.WithdrawalResult;
import io.ssfhub.ingest.inbox.RejectionReport;
import io.ssfhub.platform.rest.Items;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The console's templates. The build checks each expression in them against these parameters. */
@CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
final class Templates {
    private Templates() {}

    static native TemplateInstance signIn(
            String next, boolean hasTokenFile, @Nullable String provider, @Nullable String problem);

    static native TemplateInstance problem(String title, String detail);

    static native TemplateInstance manual(RawString html);

    static native TemplateInstance overview(
            Overview overview, Setup setup, Chart chart, List<SourceReport> sources, List<ActionReport> troubled);

    static native TemplateInstance audit(Items<AuditReport> entries);

    static native TemplateInstance sources(List<SourceReport> sources);

    static native TemplateInstance source(
            SourceReport source, SettingsView settings, List<StreamSubjectReport> subjects, SourceResults results);

    static native TemplateInstance withdraw(List<String> sources, @Nullable WithdrawalResult result);

    static native TemplateInstance events(Items<EventReport> events, List<String> sources, List<String> types);

    static native TemplateInstance event(EventView view, EventReport event);

    static native TemplateInstance rejections(
            Items<RejectionReport> rejections, List<String> sources, List<String> errors);

    static native TemplateInstance rejection(RejectionReport rejection);

    static native TemplateInstance actions(
            List<ActionReport> actions, Items<Delivery> deliveries, List<String> names, List<String> states);

    static native TemplateInstance action(
            ActionReport action, SettingsView settings, Items<Delivery> deliveries, List<String> types);

    static native TemplateInstance delivery(Delivery delivery, @Nullable SettingsView target, EventView view);

    static native TemplateInstance receivers(List<ReceiverReport> receivers);

    static native TemplateInstance receiver(ReceiverReport receiver, SettingsView settings, List<String> types);

    static native TemplateInstance issuers(List<TokenIssuerReport> issuers);

    static native TemplateInstance issuer(TokenIssuerReport issuer, SettingsView settings);

    static native TemplateInstance policies(List<SettingsView> policies);

    static native TemplateInstance policy(SettingsView settings);

    static native TemplateInstance tokens(List<ApiTokenReport> tokens, List<String> issuers);

    static native TemplateInstance credential(String name, String value, String nextPage);

    static native TemplateInstance presets(SettingsKind kind, List<Preset> presets);

    static native TemplateInstance settingsForm(
            SettingsKind kind, @Nullable String name, Preset preset, SettingsForm form, List<String> steps);

    static native TemplateInstance check(String input, List<String> policies, @Nullable TokenExplanation result);

    static native TemplateInstance subjects(String prefix, List<Person> people);

    static native TemplateInstance subject(
            SubjectView view,
            SubjectReport report,
            List<Person> similar,
            List<FactReport> links,
            @Nullable ErasureResult erasure);

    static native TemplateInstance blocked(Items<FactReport> blocks, List<String> sources);

    static native TemplateInstance maintenance(
            List<KeyReport> keys, List<String> sources, List<String> actions, @Nullable String cursor);
}
