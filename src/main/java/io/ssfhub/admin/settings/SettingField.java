package io.ssfhub.admin.settings;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonPointer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.ssfhub.action.connector.TargetType;
import io.ssfhub.core.claims.Provider;
import io.ssfhub.core.decision.Caveat;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.validation.token.Profile;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One field of a source, action, receiver, token issuer or policy, as forms and the API reference describe it.
 *
 * @param path the field's dotted path in the API's JSON
 * @param type null for one line of text
 * @param options the values of a choice, or suggestions for a list
 * @param only the tags of the presets that can have this field; null for all
 */
@RegisterForReflection
public record SettingField(
        String path,
        String label,
        @Nullable FieldType type,
        @Nullable String help,
        @Nullable List<String> options,
        @Nullable OptionSource optionsFrom,
        boolean secret,
        @Nullable List<String> only) {

    public enum FieldType {
        TEXT,
        MULTILINE,
        LIST,
        CHOICE,
        FLAG,
        NUMBER,
        JSON
    }

    /** Options that come from the code, or from the hub's other settings. */
    public enum OptionSource {
        EVENT_TYPES,
        PROFILES,
        PROVIDERS,
        ACTION_TYPES,
        CAVEATS,
        SOURCES,
        ISSUERS,
        AUDIENCES
    }

    public FieldType typeOrText() {
        return requireNonNullElse(type, FieldType.TEXT);
    }

    public JsonPointer pointer() {
        return JsonPointer.compile("/" + path.replace('.', '/'));
    }

    /** Returns the options that do not depend on the hub's other settings. */
    public List<String> fixedOptions() {
        if (optionsFrom == null) {
            return requireNonNullElse(options, List.of());
        }
        Stream<String> labels = switch (optionsFrom) {
            case EVENT_TYPES -> eventTypes().stream();
            case PROFILES -> Stream.of(Profile.values()).map(Profile::label);
            case PROVIDERS -> Stream.of(Provider.values()).map(Json::label);
            case ACTION_TYPES -> Stream.of(TargetType.values()).map(Json::label);
            case CAVEATS -> Stream.of(Caveat.values()).map(Json::label);
            case SOURCES, ISSUERS, AUDIENCES -> Stream.empty();
        };
        return labels.toList();
    }

    /** Returns the short names of the CAEP and RISC event types. */
    public static List<String> eventTypes() {
        return Stream.of(EventType.values())
                .filter(type -> type.family() == EventType.Family.CAEP || type.family() == EventType.Family.RISC)
                .map(EventType::shortName)
                .distinct()
                .sorted()
                .toList();
    }
}
