package io.ssfhub.admin.console;

import io.quarkus.qute.EngineBuilder;
import io.quarkus.qute.Expression;
import io.quarkus.qute.RawString;
import io.quarkus.qute.ResultMapper;
import io.quarkus.qute.TemplateNode;
import io.ssfhub.core.json.Text;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Escapes every value that a template prints. Invisible characters are escaped as well as markup, so that a sender
 * cannot use them to reorder or disguise the surrounding text. An enum constant is printed as its label.
 */
@Singleton
final class HtmlOutput implements ResultMapper {
    void install(@Observes EngineBuilder engine) {
        engine.addResultMapper(this);
    }

    @Override
    public int getPriority() {
        return DEFAULT_PRIORITY + 1;
    }

    @Override
    public boolean appliesTo(TemplateNode.Origin origin, Object result) {
        return !(result instanceof RawString);
    }

    @Override
    public String map(Object result, Expression expression) {
        return Stream.of(TemplateFormats.label(result).replace("\t", "    ").split("\r?\n", -1))
                .map(line -> Text.printable(line, Integer.MAX_VALUE))
                .collect(Collectors.joining("\n"))
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }
}
