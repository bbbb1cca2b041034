package io.ssfhub.core.event;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the effect of one event type from the event's data.
 *
 * @param otherwise applies unless the condition is met; null to keep the default effect
 */
public record EffectRule(
        Condition when, Effect effect, @Nullable EffectRule otherwise) {
    private static final List<Effect> MILDEST_FIRST = List.of(
            Effect.UNBLOCK,
            Effect.UNBLOCK_DEVICE,
            Effect.NONE,
            Effect.SET_RISK,
            Effect.STALE,
            Effect.BLOCK_DEVICE,
            Effect.REVOKE,
            Effect.BLOCK);

    public static EffectRule always(Effect effect) {
        return new EffectRule(Condition.ALWAYS, effect, null);
    }

    /**
     * Returns the effect for this data. If the data lacks a field of the condition, the stricter branch applies, so
     * that a missing field lets no token through. The conditional branch is then limited to the default effect, because
     * a sender that omits unchanged fields must not get every user blocked.
     */
    public Effect apply(JsonNode data, Effect byDefault) {
        Condition.Result result = when.test(data);
        if (result == Condition.Result.MET) {
            return effect;
        }
        Effect rest = otherwise == null ? byDefault : otherwise.apply(data, byDefault);
        if (result == Condition.Result.NOT_MET) {
            return rest;
        }
        Effect limit = stricter(byDefault, Effect.NONE);
        return stricter(rest, isStricter(effect, limit) ? limit : effect);
    }

    /** Returns the missing fields that, had the event stated them, could have given it a stricter effect. */
    public Stream<String> missingFields(JsonNode data, Effect applied) {
        Stream<String> own = isStricter(effect, applied) ? when.missingFields(data) : Stream.empty();
        return otherwise == null || when.test(data) == Condition.Result.MET
                ? own
                : Stream.concat(own, otherwise.missingFields(data, applied));
    }

    private static Effect stricter(Effect first, Effect second) {
        return isStricter(first, second) ? first : second;
    }

    private static boolean isStricter(Effect first, Effect second) {
        return MILDEST_FIRST.indexOf(first) > MILDEST_FIRST.indexOf(second);
    }
}
