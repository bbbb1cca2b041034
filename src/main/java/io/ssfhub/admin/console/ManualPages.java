package io.ssfhub.admin.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.qute.RawString;
import io.ssfhub.admin.login.BrowserResource;
import io.ssfhub.platform.rest.ApiRoles;
import io.ssfhub.platform.rest.ProblemException;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.commonmark.Extension;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.ext.heading.anchor.HeadingAnchorExtension;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.html.HtmlRenderer;
import org.jboss.resteasy.reactive.RestPath;

/** Serves the manual that was built into the hub, and the page for an unknown console URL. */
@Path("/console")
@BrowserResource
public class ManualPages {

    private final ConsolePage page;
    private final Parser parser;
    private final HtmlRenderer renderer;

    ManualPages(ConsolePage page) {
        this.page = page;
        List<Extension> extensions = List.of(TablesExtension.create(), HeadingAnchorExtension.create());
        this.parser = Parser.builder().extensions(extensions).build();
        this.renderer = HtmlRenderer.builder()
                .extensions(extensions)
                .escapeHtml(true)
                // A block that scrolls must be reachable with the keyboard.
                .attributeProviderFactory(context -> (node, tag, attributes) -> {
                    if (tag.equals("pre") || tag.equals("table")) {
                        attributes.put("tabindex", "0");
                    }
                })
                .build();
    }

    @GET
    @Path("manual/{file:.+}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response manual(@RestPath String file) throws IOException {
        try (InputStream content = file.matches("([\\w-]+/)*[\\w-]+\\.(md|png)")
                ? ManualPages.class.getResourceAsStream("/manual/" + file)
                : null) {
            if (content == null) {
                throw new ProblemException(404, "the manual that is built into the hub has no such page");
            }
            byte[] bytes = content.readAllBytes();
            return file.endsWith(".png")
                    ? Response.ok(bytes, "image/png").build()
                    : page.show(
                            Templates.manual(new RawString(renderer.render(parser.parse(new String(bytes, UTF_8))))));
        }
    }

    @GET
    @Path("{path:.+}")
    @RolesAllowed({ApiRoles.ADMIN, ApiRoles.VIEWER})
    public Response unknown() {
        throw new ProblemException(404, "the console has no page at this URL");
    }
}
