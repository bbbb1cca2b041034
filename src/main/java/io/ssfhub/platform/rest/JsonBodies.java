package io.ssfhub.platform.rest;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.EnumFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.jackson.ObjectMapperCustomizer;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.ssfhub.core.json.Json;
import io.ssfhub.platform.config.Fields;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.ext.MessageBodyReader;
import jakarta.ws.rs.ext.Provider;
import java.io.IOException;
import java.io.InputStream;
import java.lang.annotation.Annotation;
import java.lang.reflect.Type;

/**
 * How the API reads and writes JSON. It takes any {@code Content-Type}, because {@code curl -d} sends that of a form.
 */
public final class JsonBodies {
    private JsonBodies() {}

    /** Reads a request record, or the JSON object of named settings. */
    @Provider
    @Consumes({MediaType.APPLICATION_JSON, MediaType.WILDCARD})
    public static final class Reader implements MessageBodyReader<Object> {
        private final RecordReader records;

        Reader(RecordReader records) {
            this.records = records;
        }

        @Override
        public boolean isReadable(Class<?> type, Type generic, Annotation[] annotations, MediaType mediaType) {
            return type.isRecord() || type == ObjectNode.class;
        }

        @Override
        public Object readFrom(
                Class<Object> type,
                Type generic,
                Annotation[] annotations,
                MediaType mediaType,
                MultivaluedMap<String, String> headers,
                InputStream input)
                throws IOException {
            byte[] body = input.readAllBytes();
            ObjectNode json = body.length == 0 && type.isAnnotationPresent(OptionalBody.class)
                    ? Json.object()
                    : Requests.object(body);
            return type.isRecord() ? records.read(Fields.ofJson(json), type) : json;
        }
    }

    /** Writes enum constants as {@link Json#label} does, and answers with JSON whatever a client accepts. */
    @Singleton
    public static final class Writer implements ObjectMapperCustomizer {
        @Override
        public void customize(ObjectMapper mapper) {
            mapper.configure(EnumFeature.WRITE_ENUMS_TO_LOWERCASE, true);
        }

        void install(@Observes Filters filters) {
            filters.register(
                    context -> {
                        if (context.normalizedPath().startsWith("/api/")) {
                            context.request().headers().remove(HttpHeaders.ACCEPT);
                        }
                        context.next();
                    },
                    1);
        }
    }
}
