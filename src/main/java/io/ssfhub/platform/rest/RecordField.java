package io.ssfhub.platform.rest;

import io.ssfhub.core.json.Json;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.jspecify.annotations.Nullable;

/** A component of a request or response record, as it appears in JSON. */
public record RecordField(RecordComponent component) {
    /** The {@link Schema#format} of a text field that may have line breaks. */
    public static final String MULTILINE = "multiline";

    public static List<RecordField> of(Class<?> type) {
        return Stream.of(type.getRecordComponents()).map(RecordField::new).toList();
    }

    public String name() {
        return component.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT);
    }

    public Class<?> type() {
        return component.getType();
    }

    public boolean isNullable() {
        return component.getAnnotatedType().isAnnotationPresent(Nullable.class);
    }

    /** Returns whether a request must have the field. An absent flag is false. */
    public boolean isRequiredInRequest() {
        return !isNullable() && type() != boolean.class && type() != Paging.class;
    }

    public String description() {
        return schema().map(Schema::description).orElse("");
    }

    boolean isMultiline() {
        return schema().filter(schema -> schema.format().equals(MULTILINE)).isPresent();
    }

    /** Returns the labels of an enum's constants, or an empty list for any other type. */
    public List<String> choices() {
        return type().isEnum()
                ? Stream.of(type().getEnumConstants())
                        .map(constant -> Json.label((Enum<?>) constant))
                        .toList()
                : List.of();
    }

    public @Nullable Object valueIn(Record request) {
        try {
            return component.getAccessor().invoke(request);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private Optional<Schema> schema() {
        return Optional.ofNullable(component.getAccessor().getAnnotation(Schema.class));
    }
}
