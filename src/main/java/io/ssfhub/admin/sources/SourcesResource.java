package io.ssfhub.admin.sources;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.Audited;
import io.ssfhub.platform.rest.ProblemException;
import io.ssfhub.platform.rest.Requests;
import io.ssfhub.platform.rest.Responses;
import io.ssfhub.source.connection.SourceConnection;
import io.ssfhub.source.connection.SourceConnections;
import io.ssfhub.source.settings.Source;
import io.ssfhub.source.settings.SourceRegistry;
import io.ssfhub.source.settings.SourceUpdates;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.util.List;
import org.jboss.resteasy.reactive.RestPath;
import org.jspecify.annotations.Nullable;

/** REST endpoints that read, create, replace and delete sources. */
@Path("/api/v1/sources")
public class SourcesResource {
    private final SourceRegistry sources;
    private final SourceConnections connections;
    private final SourceLifecycle lifecycle;
    private final SourceReports reports;

    SourcesResource(
            SourceRegistry sources, SourceConnections connections, SourceLifecycle lifecycle, SourceReports reports) {
        this.sources = sources;
        this.connections = connections;
        this.lifecycle = lifecycle;
        this.reports = reports;
    }

    @GET
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Uni<Response> list() {
        return sources.reload().chain(() -> reports.describe(connections.all())).map(all -> Responses.items(all, null));
    }

    @GET
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    @Path("{name}")
    public Uni<Response> read(@RestPath String name) {
        return describe(name).map(Responses::ok);
    }

    @PUT
    @Path("{name}")
    @Audited("put source")
    public Uni<Response> put(@RestPath String name, byte[] body) {
        ObjectNode settings = Requests.object(body);
        return connections.fresh(name).chain(found -> {
            found.ifPresent(SourcesResource::requireFromApi);
            SourceUpdates.Update update = SourceUpdates.read(
                    name, settings, found.map(SourceConnection::source).orElse(null));
            return found.map(old -> lifecycle.replace(old, update.source()))
                    .orElseGet(() -> sources.store(update.source()))
                    .chain(() -> describe(name))
                    .map(json -> respond(found.isPresent() ? 200 : 201, json, update.generated()));
        });
    }

    @DELETE
    @Path("{name}")
    @Audited("delete source")
    public Uni<Response> delete(@RestPath String name) {
        return lifecycle
                .find(name)
                .invoke(SourcesResource::requireFromApi)
                .chain(lifecycle::delete)
                .call(() -> reports.forget(name))
                .replaceWith(() -> Responses.empty(204));
    }

    private static Response respond(int status, ObjectNode source, @Nullable Secret generated) {
        return generated == null
                ? Responses.json(status, source)
                : Response.fromResponse(Responses.json(status, source.put(SourceUpdates.CREDENTIAL, generated.value())))
                        .header(HttpHeaders.CACHE_CONTROL, "no-store")
                        .build();
    }

    private Uni<ObjectNode> describe(String name) {
        return lifecycle
                .find(name)
                .chain(found -> reports.describe(List.of(found)))
                .map(descriptions -> descriptions.get(0));
    }

    private static void requireFromApi(SourceConnection connection) {
        if (connection.source().origin() != Source.Origin.API) {
            throw new ProblemException(409, "this source comes from the configuration file; change it there");
        }
    }
}
