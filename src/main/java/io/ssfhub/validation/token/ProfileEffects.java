package io.ssfhub.validation.token;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ssfhub.core.event.Condition;
import io.ssfhub.core.event.Effect;
import io.ssfhub.core.event.EffectRule;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import java.util.Map;

/** The default effects of the profiles that have their own, by event type. */
final class ProfileEffects {
    /**
     * authentik reports an update whenever it saves an MFA device, which it does for every one-time code that is
     * entered. It gives no credential type for some kinds of device, and always gives one for a password.
     */
    static final Map<String, EffectRule> AUTHENTIK =
            Map.of(EventType.CREDENTIAL_CHANGE.uri(), new EffectRule(condition("""
                    [{"change_type": "update", "credential_type": {"not": "password"}},
                     {"change_type": "update", "credential_type": {"present": false}}]"""), Effect.NONE, null));

    /** Login.gov reports a changed or reset password with a type of its own. */
    static final Map<String, EffectRule> LOGIN_GOV = Map.of(
            "https://schemas.login.gov/secevent/risc/event-type/password-reset", EffectRule.always(Effect.REVOKE));

    private ProfileEffects() {}

    private static Condition condition(String json) {
        return Condition.parse(Json.parse(json.getBytes(UTF_8)));
    }
}
