package io.ssfhub.validation.template;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.Condition;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.RiskLevel;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Fields;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * Maps an entity's events to a CAEP or RISC event type. This is the hub's extension of SGNL's template format.
 *
 * @param type the event type to map to; null to keep the entity's own type
 * @param when the mapping applies only to the elements that meet this condition
 * @param whenPath the older form of {@code when}: a JSONPath that must find something in the element
 * @param fixedData constant fields that the event type requires, such as {@code change_type}
 */
record SignalMapping(
        @Nullable String type,
        Condition when,
        @Nullable Selector whenPath,
        @Nullable SubjectMapping subject,
        @Nullable Selector time,
        @Nullable Level level,
        ObjectNode fixedData) {
    private static final int MAX_LEVEL_TEXT = 2000;

    /**
     * Describes how to extract the risk level from an element.
     *
     * @param selector a JSONPath to the level, or a constant level
     * @param pattern a regular expression whose first group extracts the level from longer text
     * @param levelsByName maps the sender's level names, in lower case, to risk levels
     */
    record Level(Selector selector, @Nullable Pattern pattern, Map<String, RiskLevel> levelsByName) {
        /** Throws {@link MalformedException} if the element has no known level. */
        RiskLevel extract(JsonNode element) {
            String text = selector.path() == null
                    ? selector.text()
                    : selector.first(element).asText();
            if (text.isBlank()) {
                throw unknown(selector.describeAbsence(element));
            }
            if (pattern != null) {
                Matcher found = pattern.matcher(text.substring(0, Math.min(text.length(), MAX_LEVEL_TEXT)));
                text = found.find() ? requireNonNullElse(found.group(1), "") : "";
                if (text.isBlank()) {
                    throw unknown("signal.levelPattern finds no level in the text at " + selector.text());
                }
            }
            RiskLevel translated = levelsByName.get(text.strip().toLowerCase(Locale.ROOT));
            RiskLevel level = translated != null ? translated : RiskLevel.fromName(text);
            if (level == null) {
                // Other text is not quoted, because a wrong path may lead to data that omit_data covers.
                boolean isWord = text.matches("[\\p{L}\\d _./-]{1,24}");
                throw unknown("found " + (isWord ? Text.quoted(text) : "other text") + " at " + selector.text());
            }
            return level;
        }

        private static MalformedException unknown(String found) {
            return new MalformedException(
                    "signal.level: expected none, low, medium, high or one of signal.levels; " + found);
        }
    }

    static SignalMapping read(Fields signal) {
        signal.allowOnly("type", "when", "subject", "time", "level", "levelPattern", "levels", "data");
        String type = signal.optional("type", EventType::resolve);
        EventType known = type == null ? null : EventType.ofUri(type);
        if (known != null && known.isStreamControl()) {
            throw signal.invalid("type", "expected an event about a subject, not about a stream");
        }
        if (known == EventType.RISK_LEVEL_CHANGE && !signal.has("level")) {
            throw signal.invalid(
                    "level", "is missing; expected the JSONPath of the risk level, or a level such as high");
        }
        ObjectNode fixedData = Json.object();
        if (signal.has("data")) {
            Fields data = signal.mapping("data");
            data.names().forEach(name -> fixedData.put(name, data.text(name)));
        }
        boolean isCondition = signal.raw("when").isContainerNode();
        return new SignalMapping(
                type,
                isCondition ? signal.parsed("when", signal.raw("when"), Condition::parse) : Condition.ALWAYS,
                isCondition ? null : signal.optional("when", Selector::parse),
                signal.has("subject") ? signal.parsed("subject", signal.raw("subject"), SubjectMapping::parse) : null,
                signal.optional("time", Selector::parse),
                level(signal),
                fixedData);
    }

    private static @Nullable Level level(Fields signal) {
        Selector written = signal.optional("level", Selector::parse);
        if (written == null) {
            return null;
        }
        if (written.path() == null) {
            signal.choice("level", RiskLevel.class, Json::label);
        }
        Map<String, RiskLevel> words = new HashMap<>();
        if (signal.has("levels")) {
            Fields levels = signal.mapping("levels");
            levels.names()
                    .forEach(word -> words.put(
                            word.toLowerCase(Locale.ROOT),
                            levels.required(word, levels.choice(word, RiskLevel.class, Json::label), "a level")));
        }
        return new Level(written, signal.optional("levelPattern", SignalMapping::pattern), words);
    }

    private static Pattern pattern(String text) {
        try {
            Pattern pattern = Pattern.compile(text);
            if (pattern.matcher("").groupCount() == 0) {
                throw new MalformedException("expected a group in brackets around the level");
            }
            return pattern;
        } catch (PatternSyntaxException e) {
            throw new MalformedException("is no regular expression (" + e.getDescription() + ")");
        }
    }

    boolean appliesTo(JsonNode element) {
        return type != null
                && when.test(element) == Condition.Result.MET
                && (whenPath == null || !whenPath.all(element).isEmpty());
    }

    /** Adds the constant fields and the risk level, which the hub's consumers read from an event of this type. */
    void addTypeFields(ObjectNode data, JsonNode element) {
        data.setAll(fixedData);
        if (level != null) {
            data.put("current_level", level.extract(element).name());
        }
    }
}
