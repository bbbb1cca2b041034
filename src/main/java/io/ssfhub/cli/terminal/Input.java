package io.ssfhub.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.StartupException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.Supplier;

/** Reads command input from arguments, files and standard input. */
public final class Input {
    private Input() {}

    /**
     * Runs a parser. If the input is malformed, throws a {@link StartupException} whose message starts with
     * {@code inputName}.
     */
    public static <T> T parseOrFail(String inputName, Supplier<T> parser) {
        try {
            return parser.get();
        } catch (MalformedException e) {
            throw new StartupException(inputName + ": " + e.getMessage());
        }
    }

    /** Reads a file, or standard input for "-". Throws {@link MalformedException} if the input cannot be read. */
    public static byte[] readBytes(Path file) {
        try {
            return file.toString().equals("-") ? System.in.readAllBytes() : Files.readAllBytes(file);
        } catch (IOException e) {
            throw new MalformedException(
                    e instanceof NoSuchFileException
                            ? "no such file"
                            : "cannot be read (" + Text.rootCauseMessage(e) + ")");
        }
    }

    /** Reads a text file in UTF-8, or in UTF-16 with a byte-order mark, which is what PowerShell writes. */
    public static String readText(String file) {
        byte[] bytes = parseOrFail(file, () -> readBytes(Path.of(file)));
        boolean isUtf16 = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE;
        return new String(bytes, isUtf16 ? StandardCharsets.UTF_16 : UTF_8)
                .replaceFirst("^\uFEFF", "")
                .strip();
    }

    /**
     * Returns the argument if it is a JWT or JSON, and otherwise the content of the file that it names. Whitespace is
     * removed from a JWT, because copying may have wrapped it across lines.
     */
    public static String readTokenOrJson(String argument) {
        String text = argument.strip().matches("(?s)(Bearer )?eyJ.*|\\{.*") ? argument.strip() : readText(argument);
        return text.startsWith("{") ? text : text.replaceFirst("^Bearer ", "").replaceAll("\\s", "");
    }

    public static ObjectNode readJsonObject(String file) {
        return parseOrFail(file, () -> JsonText.parseObject(readText(file)));
    }

    /** Returns a subject as the admin API takes it: an SSF subject if the argument is JSON, and otherwise text. */
    public static JsonNode subject(String argument) {
        return argument.startsWith("{")
                ? parseOrFail("SUBJECT", () -> JsonText.parseObject(argument))
                : TextNode.valueOf(argument);
    }
}
