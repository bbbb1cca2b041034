package io.ssfhub.admin.openapi;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.rest.Items;
import io.ssfhub.platform.rest.RecordField;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.OASFactory;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.media.Schema.SchemaType;
import org.jspecify.annotations.Nullable;

/** Adds to the generated schemas what the scanner cannot see: JSpecify's nullness, and the labels of enums. */
final class RecordSchemas {
    private static final String PREFIX = "#/components/schemas/";

    private final Map<String, Schema> schemas;
    private final Set<String> completed = new HashSet<>();

    RecordSchemas(Map<String, Schema> schemas) {
        this.schemas = schemas;
    }

    /** Completes the schema that was generated for the type, and those of the types in it. */
    void complete(@Nullable Schema use, Type type, boolean isRequest) {
        Class<?> raw = (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
        Type argument = type instanceof ParameterizedType generic ? generic.getActualTypeArguments()[0] : Object.class;
        if (use == null || (use.getRef() != null && !completed.add(use.getRef()))) {
            return;
        }
        Schema schema = use.getRef() == null
                ? use
                : requireNonNull(schemas.get(use.getRef().substring(PREFIX.length())));
        if (raw.isEnum()) {
            schema.setEnumeration(Stream.of(raw.getEnumConstants())
                    .<Object>map(constant -> Json.label((Enum<?>) constant))
                    .toList());
        } else if (raw == List.class) {
            complete(schema.getItems(), argument, isRequest);
        } else if (raw.isRecord() && raw != Secret.class) {
            Map<String, Schema> properties = new LinkedHashMap<>();
            List<String> required = new ArrayList<>();
            for (RecordField field : RecordField.of(raw)) {
                Method accessor = field.component().getAccessor();
                if (accessor.isAnnotationPresent(JsonIgnore.class)) {
                    continue;
                }
                Schema property = requireNonNull(schema.getProperties().get(field.name()), field.toString());
                if (raw == Items.class && field.type() == List.class) {
                    complete(property.getItems(), argument, isRequest);
                } else {
                    complete(property, field.component().getGenericType(), isRequest);
                }
                boolean isOptional =
                        isRequest ? !field.isRequiredInRequest() : accessor.isAnnotationPresent(JsonInclude.class);
                boolean canBeNull = field.isNullable() && !isOptional;
                properties.put(field.name(), canBeNull ? orNull(property) : property);
                if (!isOptional) {
                    required.add(field.name());
                }
            }
            schema.properties(properties).required(required);
        }
    }

    private static Schema orNull(Schema schema) {
        return OASFactory.createSchema().addAnyOf(schema).addAnyOf(of(SchemaType.NULL));
    }

    static Schema of(SchemaType type) {
        return OASFactory.createSchema().addType(type);
    }

    static Schema reference(String name) {
        return OASFactory.createSchema().ref(PREFIX + name);
    }
}
