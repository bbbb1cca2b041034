package io.ssfhub.admin.audit;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.security.identity.SecurityIdentity;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Durations;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.RecordField;
import jakarta.annotation.Priority;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InvocationContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Records each successful call of an {@link Audited} method by an admin in the audit trail. The console calls the same
 * services as the API, so changes made in the console are recorded too.
 */
@Interceptor
@Audited("")
@Priority(Interceptor.Priority.APPLICATION)
class AuditInterceptor {
    /** These are the only fields of an item's settings that are recorded, because others may hold a secret. */
    private static final List<String> RECORDED_SETTINGS = List.of("issuer", "type");

    private final AuditTrail trail;
    private final SecurityIdentity caller;

    AuditInterceptor(AuditTrail trail, SecurityIdentity caller) {
        this.trail = trail;
        this.caller = caller;
    }

    @AroundInvoke
    Object audit(InvocationContext call) throws Exception {
        if (!caller.hasRole(ApiRoles.ADMIN)) {
            // Only operators' changes are audited. Routine calls by applications are not.
            return call.proceed();
        }
        Audited audited = requireNonNull(call.getInterceptorBinding(Audited.class));
        String operator = caller.getPrincipal().getName();
        // Memoizing detaches the work from the request. If the client disconnects, the change and its audit entry are
        // still completed.
        return ((Uni<?>) call.proceed())
                .call(() -> trail.append(
                        operator, audited.value(), audited.recordsTarget() ? describeTarget(call.getParameters()) : ""))
                .memoize()
                .indefinitely();
    }

    private static String describeTarget(Object[] arguments) {
        List<String> parts = new ArrayList<>();
        for (Object argument : arguments) {
            if (argument instanceof String name) {
                parts.add(name);
            } else if (argument instanceof ObjectNode settings) {
                RECORDED_SETTINGS.forEach(field -> add(parts, field, Json.text(settings, field)));
            } else if (argument instanceof Record request) {
                RecordField.of(request.getClass()).forEach(field -> add(parts, field.name(), field.valueIn(request)));
            }
        }
        return Text.printable(String.join(", ", parts), 2000);
    }

    /** Leaves out secrets, cursors, and JSON that the hub does not interpret. */
    private static void add(List<String> parts, String field, @Nullable Object value) {
        if (value instanceof Subject subject) {
            parts.add(field + ": "
                    + (Set.of("email", "phone_number", "opaque").contains(subject.format())
                            ? String.join(" ", subject.values())
                            : Json.write(subject.json())));
        } else if (value instanceof Enum<?> constant) {
            parts.add(field + ": " + Json.label(constant));
        } else if (value instanceof Duration duration) {
            parts.add(field + ": " + Durations.format(duration));
        } else if (value instanceof List<?> values) {
            parts.add(field + ": "
                    + Json.write(Json.array(values.stream().map(String::valueOf).toList())));
        } else if (value != null
                && !field.equals("cursor")
                && !(value instanceof Secret || value instanceof JsonNode || value.equals(false))) {
            parts.add(field + ": " + value);
        }
    }
}
