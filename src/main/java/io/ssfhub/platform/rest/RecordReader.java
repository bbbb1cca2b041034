package io.ssfhub.platform.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Durations;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.config.Secret;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.UriInfo;
import java.lang.reflect.ParameterizedType;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a request record from a JSON body, a query string or a form. It uses {@link Fields} rather than Jackson's
 * binding, so that an error names the field, suggests a spelling, and never quotes a secret.
 *
 * <p>A component is required unless it is {@code @Nullable} or a flag. The description in its {@code @Schema} says what
 * is expected. A component of the type {@link Paging} stands for the fields {@code since}, {@code limit} and {@code
 * cursor}.
 */
@Singleton
public final class RecordReader {
    private final Clock clock;

    public RecordReader(Clock clock) {
        this.clock = clock;
    }

    public <R> R read(Fields fields, Class<R> type) {
        List<RecordField> components = RecordField.of(type);
        fields.allowOnly(namesOf(type).toArray(String[]::new));
        try {
            return type.getConstructor(
                            components.stream().map(RecordField::type).toArray(Class<?>[]::new))
                    .newInstance(components.stream()
                            .map(field -> valueOf(fields, field))
                            .toArray());
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("Cannot create " + type, e);
        }
    }

    /**
     * Reads a query string. An unknown parameter is an error, because ignoring a misspelled filter would return the
     * wrong results. An empty parameter is treated as absent.
     */
    public <R> R readQuery(UriInfo uri, Class<R> type) {
        ObjectNode query = Json.object();
        uri.getQueryParameters().forEach((name, values) -> {
            if (values.size() > 1) {
                throw new InvalidFieldException(Text.printable(name, 60), "is given twice");
            }
            query.put(name, values.isEmpty() || values.get(0).isBlank() ? null : values.get(0));
        });
        return read(Fields.ofJson(query), type);
    }

    /** Reads the record's fields from a form, where JSON is typed as text. Other fields of the form are ignored. */
    public <R> R readForm(Function<String, List<String>> form, Class<R> type) {

        ObjectNode json = Json.object();
        namesOf(type).forEach(name -> form.apply(name).stream().findFirst().ifPresent(text -> json.put(name, text)));
        for (RecordField field : RecordField.of(type)) {
            String text = json.path(field.name()).asText("");
            if (field.type() == List.class && !text.isEmpty()) {
                json.set(field.name(), Json.array(form.apply(field.name())));
            } else if ((JsonNode.class.isAssignableFrom(field.type()) && !text.isEmpty())
                    || (field.type() == Subject.class && text.startsWith("{"))) {
                json.set(field.name(), Requests.field(field.name(), text.getBytes(UTF_8), Json::parse));
            }
        }
        return read(Fields.ofJson(json), type);
    }

    private static List<String> namesOf(Class<?> type) {
        return RecordField.of(type).stream()
                .flatMap(field -> field.type() == Paging.class ? Paging.FIELDS.stream() : Stream.of(field.name()))
                .toList();
    }

    private @Nullable Object valueOf(Fields fields, RecordField field) {
        if (field.type() == Paging.class) {
            return Paging.read(fields, clock.instant());
        }
        if (fields.has(field.name()) || field.type() == boolean.class) {
            return parse(fields, field.name(), field);
        }
        if (field.isNullable()) {
            return null;
        }
        String description = field.description().replaceFirst("\\.( .*)?$", "");
        throw fields.invalid(
                field.name(),
                "is missing; expected "
                        + (description.isEmpty()
                                ? field.type().isEnum() ? String.join(" or ", field.choices()) : "a value"
                                : Character.toLowerCase(description.charAt(0)) + description.substring(1)));
    }

    @SuppressWarnings({"unchecked", "rawtypes"}) // The enum's class is known only at run time.
    private @Nullable Object parse(Fields fields, String name, RecordField field) {
        Class<?> type = field.type();
        if (type == String.class) {
            return field.isMultiline() ? fields.multilineText(name) : fields.text(name);
        } else if (type == Secret.class) {
            return fields.multilineSecret(name);
        } else if (type == boolean.class || type == Boolean.class) {
            return fields.flag(name);
        } else if (type.isEnum()) {
            return fields.choice(name, (Class) type, constant -> Json.label((Enum<?>) constant));
        } else if (type == Instant.class) {
            return fields.optional(name, text -> Paging.parseTime(text, clock.instant()));
        } else if (type == Duration.class) {
            return fields.optional(name, Durations::parse);
        } else if (type == UUID.class) {
            return fields.optional(name, RecordReader::parseId);
        } else if (type == Subject.class) {
            return fields.parsed(name, fields.raw(name), Subject::parseOperatorInput);
        } else if (type == List.class) {
            Class<?> element =
                    (Class<?>) ((ParameterizedType) field.component().getGenericType()).getActualTypeArguments()[0];
            return element.isRecord()
                    ? fields.objects(name).stream()
                            .map(item -> read(item, element))
                            .toList()
                    : fields.texts(name);
        } else if (type == ObjectNode.class && !fields.raw(name).isObject()) {
            throw fields.invalid(name, "expected an object");
        }
        return type.cast(fields.raw(name));
    }

    private static UUID parseId(String text) {
        try {
            return UUID.fromString(text);
        } catch (IllegalArgumentException e) {
            throw new MalformedException("expected an ID in the form of a UUID");
        }
    }
}
