package io.ssfhub.transmitter.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.Subject;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Responses;
import io.ssfhub.transmitter.delivery.PollRequest;
import io.ssfhub.transmitter.delivery.PollService;
import io.ssfhub.transmitter.receiver.Receiver;
import io.ssfhub.transmitter.receiver.ReceiverAuthenticator;
import io.ssfhub.transmitter.receiver.ReceiverAuthenticator.Scope;
import io.ssfhub.transmitter.receiver.ReceiverException;
import io.ssfhub.transmitter.receiver.ReceiverRequests;
import io.ssfhub.transmitter.stream.OutboundStream;
import io.ssfhub.transmitter.stream.OutboundStreamStore;
import io.vertx.core.http.HttpServerRequest;
import jakarta.annotation.security.PermitAll;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.util.function.Function;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;
import org.jspecify.annotations.Nullable;

/**
 * The stream management API of SSF 1.0 §8.1, and the poll endpoint. Each request is authenticated as a receiver before
 * anything else is read, and reaches only that receiver's streams.
 */
@Path(TransmitterUrls.BASE_PATH)
@PermitAll
public class StreamsResource {
    private static final int MAX_STATE_LENGTH = 4096;

    private final ReceiverAuthenticator authenticator;
    private final ReceiverRequests requests;
    private final OutboundStreamStore streams;
    private final StreamManager manager;
    private final StreamJson json;
    private final PollService polls;

    StreamsResource(
            ReceiverAuthenticator authenticator,
            ReceiverRequests requests,
            OutboundStreamStore streams,
            StreamManager manager,
            StreamJson json,
            PollService polls) {
        this.authenticator = authenticator;
        this.requests = requests;
        this.streams = streams;
        this.manager = manager;
        this.json = json;
        this.polls = polls;
    }

    @ServerExceptionMapper
    public Response rejected(ReceiverException failure) {
        return failure.toResponse();
    }

    @POST
    @Path("streams")
    public Uni<Response> create(HttpServerRequest request, byte[] body) {
        return as(
                request,
                Scope.MANAGE,
                receiver -> manager.create(receiver, json.readNew(receiver, optionalObject(body)))
                        .map(stream -> Responses.json(201, json.write(receiver, stream))));
    }

    @GET
    @Path("streams")
    public Uni<Response> read(HttpServerRequest request) {
        String id = request.getParam("stream_id");
        return as(
                request,
                Scope.READ,
                receiver -> id == null
                        ? streams.ofReceiver(receiver.name())
                                .map(all -> Responses.ok(Json.array()
                                        .addAll(all.stream()
                                                .map(stream -> json.write(receiver, stream))
                                                .toList())))
                        : streams.find(receiver.name(), id).map(stream -> Responses.ok(json.write(receiver, stream))));
    }

    @PATCH
    @Path("streams")
    public Uni<Response> update(HttpServerRequest request, byte[] body) {
        return change(
                request,
                body,
                (receiver, id, fields) -> manager.configure(
                                receiver, id, stream -> json.readUpdate(receiver, stream, fields))
                        .map(stream -> Responses.ok(json.write(receiver, stream))));
    }

    @PUT
    @Path("streams")
    public Uni<Response> replace(HttpServerRequest request, byte[] body) {
        return change(
                request,
                body,
                (receiver, id, fields) -> manager.configure(
                                receiver, id, stream -> json.readReplacement(receiver, stream, fields))
                        .map(stream -> Responses.ok(json.write(receiver, stream))));
    }

    @DELETE
    @Path("streams")
    public Uni<Response> delete(HttpServerRequest request) {
        return as(
                request,
                Scope.MANAGE,
                receiver -> manager.deleteOwn(receiver, idIn(request)).replaceWith(() -> Responses.empty(204)));
    }

    @GET
    @Path("status")
    public Uni<Response> readStatus(HttpServerRequest request) {
        return as(
                request,
                Scope.READ,
                receiver -> streams.find(receiver.name(), idIn(request)).map(StreamsResource::status));
    }

    @POST
    @Path("status")
    public Uni<Response> updateStatus(HttpServerRequest request, byte[] body) {
        return change(
                request,
                body,
                (receiver, id, fields) -> manager.setStatus(
                                receiver,
                                id,
                                OutboundStream.Status.read(Fields.ofJson(fields)),
                                StreamJson.freeText(fields, "reason"),
                                false)
                        .map(StreamsResource::status));
    }

    @POST
    @Path("subjects/add")
    public Uni<Response> addSubject(HttpServerRequest request, byte[] body) {
        return change(
                request,
                body,
                (receiver, id, fields) -> manager.putSubject(receiver, id, subjectIn(fields), true)
                        .replaceWith(() -> Responses.empty(200)));
    }

    @POST
    @Path("subjects/remove")
    public Uni<Response> removeSubject(HttpServerRequest request, byte[] body) {
        return change(
                request,
                body,
                (receiver, id, fields) -> manager.putSubject(receiver, id, subjectIn(fields), false)
                        .replaceWith(() -> Responses.empty(204)));
    }

    @POST
    @Path("verify")
    public Uni<Response> verify(HttpServerRequest request, byte[] body) {
        return change(request, body, (receiver, id, fields) -> {
            JsonNode state = fields.path("state");
            if (fields.hasNonNull("state")
                    && (!state.isTextual() || state.asText().length() > MAX_STATE_LENGTH)) {
                throw new InvalidFieldException(
                        "state", "expected text of at most " + MAX_STATE_LENGTH + " characters");
            }
            return manager.verify(receiver, id, state.textValue()).replaceWith(() -> Responses.empty(204));
        });
    }

    @POST
    @Path("poll/{id}")
    public Uni<Response> poll(HttpServerRequest request, @RestPath String id, byte[] body) {
        Uni<Receiver> caller = Uni.createFrom().deferred(() -> authenticator.authenticate(request, Scope.READ));
        return caller.chain(receiver -> polls.poll(caller, receiver, id, PollRequest.read(optionalObject(body))))
                .map(polled -> {
                    ObjectNode response = Json.object();
                    ObjectNode sets = response.putObject("sets");
                    polled.sets().forEach((jti, set) -> sets.put(jti.toString(), set.value()));
                    return uncached(Responses.ok(response.put("moreAvailable", polled.moreAvailable())));
                });
    }

    private interface StreamChange {
        Uni<Response> apply(Receiver receiver, String streamId, ObjectNode body);
    }

    private Uni<Response> change(HttpServerRequest request, byte[] body, StreamChange change) {
        return as(request, Scope.MANAGE, receiver -> {
            ObjectNode fields = object(body);
            return change.apply(receiver, Fields.ofJson(fields).requiredText("stream_id", "the stream's ID"), fields);
        });
    }

    private Uni<Response> as(HttpServerRequest request, Scope scope, Function<Receiver, Uni<Response>> work) {
        return authenticator
                .authenticate(request, scope)
                .chain(receiver -> requests.inTurn(receiver, () -> work.apply(receiver)))
                .map(StreamsResource::uncached);
    }

    private static Response uncached(Response response) {
        return Response.fromResponse(response)
                .header(HttpHeaders.CACHE_CONTROL, "no-store")
                .build();
    }

    private static String idIn(HttpServerRequest request) {
        String id = request.getParam("stream_id");
        if (id == null) {
            throw new InvalidFieldException("stream_id", "is missing from the query");
        }
        return id;
    }

    private static ObjectNode optionalObject(byte @Nullable [] body) {
        return body == null || body.length == 0 ? Json.object() : object(body);
    }

    private static ObjectNode object(byte @Nullable [] body) {
        try {
            return Json.parseSmallObject(body == null ? new byte[0] : body);
        } catch (MalformedException e) {
            throw new ProblemException(400, "the body is " + e.getMessage());
        }
    }

    private static Subject subjectIn(ObjectNode body) {
        return Fields.ofJson(body).parsed("subject", body.path("subject"), subject -> Subject.read(subject, "$"));
    }

    /** {@code dropped_events} is the hub's addition, so that a receiver can tell that it has missed events. */
    private static Response status(OutboundStream stream) {
        return Responses.ok(Json.object()
                .put("stream_id", stream.id())
                .put("status", Json.label(stream.status()))
                .put("reason", stream.statusReason())
                .put("dropped_events", stream.dropped() == 0 ? null : Long.valueOf(stream.dropped()))
                .removeNulls());
    }
}
