package io.ssfhub.platform.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.ReaderException;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * Parses YAML into a tree in which all scalars are strings. A secret such as {@code 0123} or an audience such as
 * {@code no} therefore stays as written. Errors give the line number but never quote the line, which may contain a
 * secret.
 */
public final class Yaml {
    private static final int MAX_DEPTH = 50;
    private static final int MAX_NODES = 200_000;

    private final UnaryOperator<String> scalars;
    private final boolean rejectsTypography;
    private int nodes;

    private Yaml(UnaryOperator<String> scalars, boolean rejectsTypography) {
        this.scalars = scalars;
        this.rejectsTypography = rejectsTypography;
    }

    /** Parses UTF-8, or UTF-16 with a byte-order mark. {@code scalars} is applied to each scalar value. */
    public static JsonNode parse(byte[] text, UnaryOperator<String> scalars) {
        return new Yaml(scalars, false).read(text);
    }

    /**
     * Also rejects curly quotes and no-break spaces in the place of YAML's own. Templates are not read this way,
     * because a stored template must stay readable.
     */
    static JsonNode parseRejectingTypography(byte[] text, UnaryOperator<String> scalars) {
        return new Yaml(scalars, true).read(text);
    }

    private JsonNode read(byte[] text) {
        LoaderOptions options = new LoaderOptions();
        // The default of 50 is too low for a large template. MAX_NODES protects against alias expansion attacks.
        options.setMaxAliasesForCollections(2000);
        try {
            Node root = new org.yaml.snakeyaml.Yaml(options).compose(new UnicodeReader(new ByteArrayInputStream(text)));
            return root == null ? NullNode.getInstance() : convert(root, 0);
        } catch (MarkedYAMLException e) {
            // Some SnakeYAML messages end with the text that was found. Remove that text, which may be a secret.
            String problem = String.valueOf(e.getProblem()).replaceAll("(?s)(, but found|(?<=undefined alias) ).*", "");
            throw pastedCause(text, e.getProblemMark())
                    .map(MalformedException::new)
                    .orElseGet(() -> errorAt(e.getProblemMark(), "not valid YAML: " + Text.printable(problem, 200)));
        } catch (ReaderException e) {
            throw new MalformedException(
                    "holds a control character; if the file is UTF-16 without a byte-order mark, save it as UTF-8");
        } catch (YAMLException e) {
            throw new MalformedException(
                    e.getCause() instanceof CharacterCodingException
                            ? "is not UTF-8 text; save it as UTF-8"
                            : "not valid YAML: " + Text.rootCauseMessage(e));
        }
    }

    private static Optional<String> pastedCause(byte[] text, @Nullable Mark error) {
        try {
            return PastedText.causeOfError(new BufferedReader(new UnicodeReader(new ByteArrayInputStream(text)))
                    .lines()
                    .limit(error == null ? 0 : error.getLine() + 1L)
                    .toList());
        } catch (UncheckedIOException e) {
            return Optional.empty();
        }
    }

    private JsonNode convert(Node node, int depth) {
        if (++nodes > MAX_NODES) {
            throw errorAt(
                    node.getStartMark(), "with its aliases written out, it has more than " + MAX_NODES + " values");
        }
        if (depth > MAX_DEPTH) {
            throw errorAt(node.getStartMark(), "an alias refers to itself");
        }
        if (node instanceof MappingNode mapping) {
            ObjectNode object = Json.object();
            List<ObjectNode> merged = new ArrayList<>();
            for (NodeTuple entry : mapping.getValue()) {
                if (!(entry.getKeyNode() instanceof ScalarNode key)) {
                    throw errorAt(entry.getKeyNode().getStartMark(), "expected a name before the colon");
                }
                if (key.getTag().equals(Tag.MERGE)) {
                    merged.addAll(mappingsToMerge(entry.getValueNode(), depth + 1));
                } else if (object.replace(textOf(key), convert(entry.getValueNode(), depth + 1)) != null) {
                    throw errorAt(key.getStartMark(), Text.quoted(key.getValue()) + " is given twice");
                }
            }
            merged.forEach(other -> other.forEachEntry(object::putIfAbsent));
            return object;
        }
        if (node instanceof SequenceNode sequence) {
            ArrayNode array = JsonNodeFactory.instance.arrayNode();
            sequence.getValue().forEach(element -> array.add(convert(element, depth + 1)));
            return array;
        }
        if (node.getTag().equals(Tag.NULL)) {
            return NullNode.getInstance();
        }
        String text = textOf((ScalarNode) node);
        try {
            return TextNode.valueOf(scalars.apply(text));
        } catch (MalformedException e) {
            throw errorAt(node.getStartMark(), e.getMessage());
        }
    }

    /** SnakeYAML can resolve {@code <<} too, but it loops forever on a mapping that merges itself. */
    private List<ObjectNode> mappingsToMerge(Node node, int depth) {
        JsonNode value = convert(node, depth);
        List<ObjectNode> mappings = new ArrayList<>();
        for (JsonNode element : value.isArray() ? value : List.of(value)) {
            if (!(element instanceof ObjectNode mapping)) {
                throw errorAt(node.getStartMark(), "expected a mapping, or a list of mappings, after <<");
            }
            mappings.add(mapping);
        }
        return mappings;
    }

    private String textOf(ScalarNode scalar) {
        if (rejectsTypography && scalar.isPlain()) {
            PastedText.problemIn(scalar.getValue()).ifPresent(problem -> {
                throw errorAt(scalar.getStartMark(), problem);
            });
        }
        return scalar.getValue();
    }

    private static MalformedException errorAt(@Nullable Mark mark, String problem) {
        return new MalformedException(mark == null ? problem : "line " + (mark.getLine() + 1) + ": " + problem);
    }
}
