package io.ssfhub.admin.openapi;

import static java.util.Objects.requireNonNull;

import io.ssfhub.admin.actions.ActionReport;
import io.ssfhub.admin.issuers.PolicyService.PolicyReport;
import io.ssfhub.admin.issuers.TokenIssuerReport;
import io.ssfhub.admin.receivers.ReceiverReport;
import io.ssfhub.admin.settings.SettingField;
import io.ssfhub.admin.settings.SettingField.OptionSource;
import io.ssfhub.admin.settings.SettingsCatalog;
import io.ssfhub.admin.settings.SettingsKind;
import io.ssfhub.admin.sources.SourceReport;
import io.ssfhub.platform.config.Secret;
import java.util.List;
import java.util.Map;
import org.eclipse.microprofile.openapi.models.Components;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.media.Schema.SchemaType;

/** Describes the fields of named settings, which are in a {@link SettingsCatalog} and not in a record. */
final class SettingsSchemas {
    private static final Map<Class<?>, SettingsKind> KINDS = Map.of(
            SourceReport.class, SettingsKind.SOURCE,
            ActionReport.class, SettingsKind.ACTION,
            ReceiverReport.class, SettingsKind.RECEIVER,
            TokenIssuerReport.class, SettingsKind.ISSUER,
            PolicyReport.class, SettingsKind.POLICY);

    private SettingsSchemas() {}

    /** Returns the name of the schema of the settings that a PUT with this result takes. */
    static String nameFor(Class<?> report) {
        return report.getSimpleName().replace("Report", "Settings");
    }

    /** Adds a schema for each kind of settings, and adds its fields to the schema of that kind's report. */
    static void addTo(Components components) {
        KINDS.forEach((report, kind) -> {
            Schema settings =
                    RecordSchemas.of(SchemaType.OBJECT).description("Secrets are answered as " + Secret.MASK + ".");
            SettingsCatalog.of(kind).fields().forEach(field -> add(settings, field.path(), schemaOf(field)));
            components.addSchema(nameFor(report), settings);
            Schema ofReport = requireNonNull(components.getSchemas().get(report.getSimpleName()));
            settings.getProperties().forEach((name, property) -> {
                if (!name.equals("generate") && !ofReport.getProperties().containsKey(name)) {
                    ofReport.addProperty(name, property);
                }
            });
        });
    }

    private static void add(Schema parent, String path, Schema property) {
        int dot = path.indexOf('.');
        if (dot < 0) {
            parent.addProperty(path, property);
            return;
        }
        String name = path.substring(0, dot);
        if (parent.getProperties() == null || !parent.getProperties().containsKey(name)) {
            parent.addProperty(name, RecordSchemas.of(SchemaType.OBJECT));
        }
        add(requireNonNull(parent.getProperties().get(name)), path.substring(dot + 1), property);
    }

    /** A report has the form that was put, so a list may be one string, and a number may be text. */
    private static Schema schemaOf(SettingField field) {
        Schema text = RecordSchemas.of(SchemaType.STRING);
        Schema schema = switch (field.typeOrText()) {
            case TEXT -> text;
            case MULTILINE -> field.secret() || field.path().equals("body") ? text.addType(SchemaType.OBJECT) : text;
            case CHOICE ->
                field.fixedOptions().contains("true")
                        ? RecordSchemas.of(SchemaType.BOOLEAN)
                        : text.enumeration(List.copyOf(field.fixedOptions()));
            case LIST ->
                RecordSchemas.of(SchemaType.ARRAY).addType(SchemaType.STRING).items(text);
            case FLAG -> RecordSchemas.of(SchemaType.BOOLEAN);
            case NUMBER -> RecordSchemas.of(SchemaType.INTEGER).addType(SchemaType.STRING);
            case JSON -> RecordSchemas.of(SchemaType.OBJECT).addType(SchemaType.ARRAY);
        };
        if (field.optionsFrom() == OptionSource.CAVEATS) {
            schema.addType(SchemaType.BOOLEAN);
        }
        return schema.description(field.label() + "." + (field.help() == null ? "" : " " + field.help()));
    }
}
