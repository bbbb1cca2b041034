package io.ssfhub.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.StartupException;

/**
 * Prints in UTF-8, regardless of the locale. Control characters in text are escaped, so that text from other parties
 * cannot control the terminal.
 */
public final class Output {
    private Output() {}

    public static void line(String text) {
        verbatim(printable(text));
    }

    public static void json(JsonNode json) {
        verbatim(JsonText.pretty(json));
    }

    public static void jsonLine(JsonNode json) {
        verbatim(JsonText.compact(json));
    }

    /**
     * Prints text that is known to be safe. If the reader of a pipe has exited, as {@code head} does, the text is
     * discarded, and the command ends with the status that it would have had.
     */
    public static void verbatim(String text) {
        if (isClosed()) {
            return;
        }
        System.out.writeBytes((text + "\n").getBytes(UTF_8));
        if (isClosed() && !Terminal.isOutputPiped()) {
            throw new StartupException("standard output cannot be written");
        }
    }

    public static boolean isClosed() {
        return System.out.checkError();
    }

    /** Prints to standard error, so that a program can still parse standard output. */
    public static void note(String text) {
        System.err.writeBytes((printable(text) + "\n").getBytes(UTF_8));
        System.err.flush();
    }

    public static void warning(String text) {
        note("ssf-hub: warning: " + text);
    }

    public static void warnings(JsonNode texts) {
        texts.forEach(text -> warning(text.asText()));
    }

    private static String printable(String text) {
        return Text.printable(text, Integer.MAX_VALUE);
    }
}
