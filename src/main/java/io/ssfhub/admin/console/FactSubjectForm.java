package io.ssfhub.admin.console;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.admin.subjects.FactReport;
import io.ssfhub.admin.subjects.FactReport.FactName;
import io.ssfhub.core.event.Identifier;
import io.ssfhub.core.event.SubjectPart;
import io.ssfhub.core.json.Json;

/**
 * The subject and the issuer with which a form lifts one fact, even if the page is about another of its identifiers.
 */
public record FactSubjectForm(String subject, String issuer) {
    static FactSubjectForm of(FactReport fact) {
        SubjectPart wanted = switch (fact.signal()) {
            case COMPLIANCE, DEVICE_RISK -> SubjectPart.DEVICE;
            case SESSION_RISK -> SubjectPart.SESSION;
            default -> SubjectPart.USER;
        };
        FactName name = fact.names().stream()
                .filter(each -> each.role() == wanted)
                .findFirst()
                .orElse(fact.names().get(0));
        ObjectNode subject = Json.object().put("format", "complex");
        SubjectPart part = name.role() == null || name.role() == SubjectPart.SUBJECT ? wanted : name.role();
        subject.set(Json.label(part), simple(name));
        fact.names().stream()
                .filter(each -> each.role() == SubjectPart.TENANT)
                .limit(1)
                .forEach(tenant -> subject.set("tenant", simple(tenant)));
        return new FactSubjectForm(Json.write(subject), requireNonNullElse(name.issuer(), fact.issuer()));
    }

    private static ObjectNode simple(FactName name) {
        return simple(new Identifier(name.kind(), "", name.value()));
    }

    static ObjectNode simple(Identifier id) {
        String format = id.isEmailOrPhone() ? Json.label(id.kind()) : "opaque";
        return Json.object().put("format", format).put(id.isEmailOrPhone() ? format : "id", id.value());
    }
}
