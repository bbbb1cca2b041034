package io.ssfhub.validation.token;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.async.Unis;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs every check on a SET and reports each result. {@link SetVerifier}, in contrast, stops at the first failure. */
public final class SetInspection {
    public enum CheckResult {
        OK,
        FAILED,
        SKIPPED
    }

    public record CheckReport(
            String check, CheckResult result, @Nullable String detail) {}

    /** A decoded SET, and the result of each check. */
    public record InspectionReport(boolean valid, ObjectNode header, ObjectNode claims, List<CheckReport> checks) {
        /** Returns the form that the API has, for an inspection that runs without a hub. */
        public ObjectNode json() {
            ObjectNode json = Json.object()
                    .put("valid", valid)
                    .<ObjectNode>set("header", header)
                    .set("claims", claims);
            ArrayNode list = json.putArray("checks");
            checks.forEach(check -> list.addObject()
                    .put("check", check.check())
                    .put("result", Json.label(check.result()))
                    .put("detail", check.detail()));
            return json;
        }
    }

    private final List<CheckReport> checks = new ArrayList<>();

    private SetInspection() {}

    /**
     * Inspects a SET. The signature check is skipped if there are no keys or the SET is unsigned. The issuer and
     * audience checks are skipped if their expected values are empty.
     */
    public static Uni<InspectionReport> of(
            ParsedJwt token, @Nullable KeySet keys, SetExpectations expected, Instant now) {
        Uni<Void> signature = keys == null || token.isUnsigned()
                ? Unis.done()
                : Uni.createFrom().deferred(() -> SetVerifier.verifySignature(token, keys));
        return signature.onItemOrFailure().transform((signed, failure) -> {
            SetInspection inspection = new SetInspection();
            inspection.header(token, expected.profile());
            if (keys == null || token.compact() == null) {
                inspection.addResult(
                        ValidationCheck.SIGNATURE,
                        CheckResult.SKIPPED,
                        keys == null ? "no key set was given" : "it is encrypted, and not signed");
            } else {
                inspection.addResult(
                        ValidationCheck.SIGNATURE,
                        failure == null ? CheckResult.OK : CheckResult.FAILED,
                        failure == null ? null : failure.getMessage());
            }
            inspection.claims(token.claims(), expected, now);
            return new InspectionReport(
                    inspection.checks.stream().noneMatch(check -> check.result() == CheckResult.FAILED),
                    token.header(),
                    token.claims(),
                    List.copyOf(inspection.checks));
        });
    }

    private void header(ParsedJwt token, Profile profile) {
        if (!token.isUnsigned()) {
            run(ValidationCheck.ALG, () -> HeaderChecks.algorithm(token, profile));
            run(ValidationCheck.CRIT, () -> HeaderChecks.noCriticalExtension(token));
            run(ValidationCheck.TYP, () -> HeaderChecks.explicitType(token, profile));
        }
    }

    private void claims(JsonNode claims, SetExpectations expected, Instant now) {
        runIf(!expected.issuer().isEmpty(), ValidationCheck.ISS, () -> ClaimChecks.issuer(claims, expected));
        runIf(!expected.audiences().isEmpty(), ValidationCheck.AUD, () -> ClaimChecks.audience(claims, expected));
        run(ValidationCheck.IAT, () -> ClaimChecks.issuedAt(claims, expected, now));
        run(ValidationCheck.JTI, () -> ClaimChecks.tokenId(claims));
        run(ValidationCheck.EXP, () -> ClaimChecks.noExpiry(claims, expected, now));
        run(ValidationCheck.NBF, () -> ClaimChecks.notBefore(claims, expected, now));
        run(ValidationCheck.SUB, () -> ClaimChecks.noSubjectClaim(claims, expected));
        run(ValidationCheck.TXN, () -> ClaimChecks.transaction(claims));
        run(ValidationCheck.EVENTS, () -> EventChecks.apply(claims, expected, now));
    }

    private void runIf(boolean isKnown, ValidationCheck check, Runnable rule) {
        if (isKnown) {
            run(check, rule);
        } else {
            addResult(check, CheckResult.SKIPPED, "no expected value was given");
        }
    }

    private void run(ValidationCheck check, Runnable rule) {
        try {
            rule.run();
            addResult(check, CheckResult.OK, null);
        } catch (InvalidSetException rejection) {
            addResult(check, CheckResult.FAILED, rejection.description());
        }
    }

    private void addResult(ValidationCheck check, CheckResult result, @Nullable String detail) {
        checks.add(new CheckReport(check.label(), result, detail));
    }
}
