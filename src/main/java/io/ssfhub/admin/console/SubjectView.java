package io.ssfhub.admin.console;

import static java.util.Objects.requireNonNullElse;

import io.ssfhub.admin.check.DecisionReport;
import io.ssfhub.admin.events.EventReport;
import io.ssfhub.admin.issuers.TokenIssuerReport;
import io.ssfhub.admin.subjects.FactReport;
import io.ssfhub.admin.subjects.SubjectReport;
import io.ssfhub.admin.subjects.SubjectReport.ObservedUser;
import io.ssfhub.core.decision.Decision;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.RiskLevel;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.json.Json;
import io.ssfhub.enforcement.check.PolicyRegistry;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the subject page says first. A real token's other identifiers count too, so that the page agrees with the
 * gateway.
 *
 * @param issuers the issuers to offer for an ID, the likeliest first
 */
public record SubjectView(SubjectReport report, List<String> issuers) {
    static SubjectView of(SubjectReport report, String asked, List<TokenIssuerReport> configured) {
        Stream<String> issuers = Stream.of(
                        Stream.of(asked),
                        report.observedUsers().stream().map(ObservedUser::issuer),
                        report.timeline().stream().flatMap(SubjectView::issuersIn),
                        configured.stream().map(TokenIssuerReport::issuer))
                .flatMap(each -> each);
        return new SubjectView(
                report, issuers.filter(issuer -> !issuer.isEmpty()).distinct().toList());
    }

    /** Returns the issuers that the subject names, or else the event's. */
    private static Stream<String> issuersIn(EventReport event) {
        List<String> named =
                event.subject() == null ? List.of() : event.subject().findValuesAsText("iss");
        return named.isEmpty() ? Stream.of(event.issuer()) : named.stream();
    }

    public @Nullable String likeliestIssuer() {
        return issuers.isEmpty() ? null : issuers.get(0);
    }

    /** Forms post the subject as JSON, because an ID may itself look like JSON. */
    public String subjectJson() {
        return Json.write(FactSubjectForm.simple(requireNonNullElse(
                Identifier.parseEmailOrPhone(report.subject()),
                new Identifier(Identifier.Kind.OPAQUE, "", report.subject()))));
    }

    public boolean isAddress() {
        return Identifier.parseEmailOrPhone(report.subject()) != null;
    }

    public List<Decision.Code> denials() {
        return decisions()
                .flatMap(decision -> decision.reasons().stream())
                .map(Decision.Reason::code)
                .distinct()
                .toList();
    }

    public RiskLevel risk() {
        return decisions()
                .map(DecisionReport::risk)
                .max(Comparator.naturalOrder())
                .orElseThrow();
    }

    public List<FactReport> blocks() {
        return Stream.concat(
                        report.blocks().stream(),
                        report.observedUsers().stream().flatMap(user -> user.blocks().stream()))
                .distinct()
                .toList();
    }

    /** Returns the identifiers that real tokens carried beside this subject's, and that no link connects to it. */
    public List<String> unlinkedIdentifiers() {
        return report.observedUsers().stream()
                .flatMap(user -> Stream.concat(user.userIds().stream(), user.addresses().stream()))
                .filter(value -> !report.identifiers().contains(value))
                .distinct()
                .toList();
    }

    public boolean onlySessionsAreRevoked() {
        return report.revocations().stream()
                .allMatch(fact -> fact.names().stream().anyMatch(name -> name.role() == SubjectPart.SESSION));
    }

    /** Returns the CSS class of the summary. */
    public String banner() {
        if (!denials().isEmpty()
                || !blocks().isEmpty()
                || report.deniedByPolicies().contains(PolicyRegistry.DEFAULT)) {
            return "bad";
        }
        return !report.seen() ? "plain" : report.revocations().isEmpty() && risk() == RiskLevel.NONE ? "good" : "warn";
    }

    private Stream<DecisionReport> decisions() {
        return Stream.concat(
                Stream.of(report.newSignIn()), report.observedUsers().stream().map(ObservedUser::newSignIn));
    }
}
