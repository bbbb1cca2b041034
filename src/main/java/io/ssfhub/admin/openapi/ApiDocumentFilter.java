package io.ssfhub.admin.openapi;

import io.quarkus.smallrye.openapi.OpenApiFilter;
import io.ssfhub.admin.sources.StreamResource;
import io.ssfhub.platform.rest.OptionalBody;
import io.ssfhub.platform.rest.Paging;
import io.ssfhub.platform.rest.QueryRecord;
import io.ssfhub.platform.rest.RecordField;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.OASFactory;
import org.eclipse.microprofile.openapi.OASFilter;
import org.eclipse.microprofile.openapi.models.OpenAPI;
import org.eclipse.microprofile.openapi.models.Operation;
import org.eclipse.microprofile.openapi.models.media.Content;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.media.Schema.SchemaType;
import org.eclipse.microprofile.openapi.models.parameters.Parameter;
import org.eclipse.microprofile.openapi.models.responses.APIResponses;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jboss.resteasy.reactive.RestResponse;

/**
 * Completes each generated operation from its Java method: the query parameters, the statuses and the error response.
 * It runs during the build.
 */
@OpenApiFilter(stages = OpenApiFilter.RunStage.BUILD)
public final class ApiDocumentFilter implements OASFilter {
    @Override
    public void filterOpenAPI(OpenAPI document) {
        RecordSchemas schemas = new RecordSchemas(document.getComponents().getSchemas());
        document.getPaths().getPathItems().values().stream()
                .flatMap(path -> path.getOperations().values().stream())
                .filter(operation -> String.valueOf(operation.getOperationId()).startsWith("io.ssfhub."))
                .forEach(operation -> complete(operation, methodOf(operation), schemas));
        SettingsSchemas.addTo(document.getComponents());
    }

    /** The generated ID of an operation is the class's name, an underscore and the method's name. */
    private static Method methodOf(Operation operation) {
        String[] parts = operation.getOperationId().split("_", -1);
        try {
            return Stream.of(Class.forName(parts[0]).getMethods())
                    .filter(method -> method.getName().equals(parts[1]))
                    .findFirst()
                    .orElseThrow();
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
    }

    private static void complete(Operation operation, Method method, RecordSchemas schemas) {
        operation.setOperationId(
                method.getDeclaringClass().getSimpleName().replace("Resource", "") + "_" + method.getName());
        Type result = argumentOf(method.getGenericReturnType());
        List<Integer> statuses = List.of(Optional.ofNullable(method.getAnnotation(ResponseStatus.class))
                .map(ResponseStatus::value)
                .orElse(result == Void.class ? 204 : 200));
        if (result instanceof ParameterizedType generic && generic.getRawType() == RestResponse.class) {
            result = argumentOf(result);
            statuses = operation.getRequestBody() == null ? statuses : List.of(200, 201);
        }
        Schema answer = result == Void.class
                ? null
                : schemaIn(operation
                        .getResponses()
                        .getAPIResponses()
                        .values()
                        .iterator()
                        .next()
                        .getContent());
        schemas.complete(answer, result, false);
        APIResponses responses = OASFactory.createAPIResponses();
        for (int status : statuses) {
            responses.addAPIResponse(
                    String.valueOf(status),
                    OASFactory.createAPIResponse()
                            .description(Response.Status.fromStatusCode(status).getReasonPhrase())
                            .content(answer == null ? null : json(answer)));
        }
        if (method.getDeclaringClass() == StreamResource.class && !responses.hasAPIResponse("202")) {
            responses.addAPIResponse(
                    "202",
                    OASFactory.createAPIResponse()
                            .description("The transmitter has not finished. Repeat the request."));
        }
        operation.setResponses(
                responses.defaultValue(OASFactory.createAPIResponse().ref("#/components/responses/Problem")));
        if (operation.getRequestBody() != null) {
            Class<?> body = method.getParameterTypes()[method.getParameterCount() - 1];
            Schema sent = body.isRecord()
                    ? schemaIn(operation.getRequestBody().getContent())
                    : RecordSchemas.reference(SettingsSchemas.nameFor((Class<?>) result));
            if (body.isRecord()) {
                schemas.complete(sent, body, true);
                operation.getRequestBody().setRequired(!body.isAnnotationPresent(OptionalBody.class));
            }
            operation.getRequestBody().setContent(json(sent));
        }
        Stream.ofNullable(method.getAnnotation(QueryRecord.class))
                .flatMap(query -> RecordField.of(query.value()).stream())
                .flatMap(ApiDocumentFilter::parametersOf)
                .forEach(operation::addParameter);
    }

    private static Stream<Parameter> parametersOf(RecordField field) {
        if (field.type() == Paging.class) {
            return Paging.FIELDS.stream()
                    .map(name -> OASFactory.createParameter().ref("#/components/parameters/" + name));
        }
        return Stream.of(OASFactory.createParameter()
                .in(Parameter.In.QUERY)
                .name(field.name())
                .required(field.isRequiredInRequest())
                .description(field.description().isEmpty() ? null : field.description())
                .schema(RecordSchemas.of(SchemaType.STRING)
                        .enumeration(field.choices().isEmpty() ? null : List.copyOf(field.choices()))));
    }

    private static Type argumentOf(Type generic) {
        return ((ParameterizedType) generic).getActualTypeArguments()[0];
    }

    private static Schema schemaIn(Content content) {
        return content.getMediaTypes().values().iterator().next().getSchema();
    }

    private static Content json(Schema schema) {
        return OASFactory.createContent()
                .addMediaType(
                        MediaType.APPLICATION_JSON, OASFactory.createMediaType().schema(schema));
    }
}
