package io.ssfhub.cli.terminal;

import io.ssfhub.platform.config.StartupException;
import java.io.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Tells what standard input and output are connected to, and asks a person for a secret. */
public final class Terminal {
    // The file types in a POSIX mode.
    private static final int TYPE_MASK = 0xF000;
    private static final int PIPE = 0x1000;
    private static final int CHARACTER_DEVICE = 0x2000;
    private static final int SOCKET = 0xC000;

    private Terminal() {}

    /** Returns true if both standard input and standard output are a terminal. */
    public static boolean isInteractive() {
        return console() != null;
    }

    /** Reads a secret from a hidden prompt, or from standard input if that is a pipe or a file. */
    public static String readSecret(String prompt) {
        Console console = console();
        if (console != null) {
            char[] typed = console.readPassword("%s: ", prompt);
            return typed == null ? "" : new String(typed);
        }
        if (fileType("/dev/stdin") == CHARACTER_DEVICE) {
            // Without a console, the terminal would show what is typed.
            throw new StartupException("no hidden prompt is possible here; pipe the " + prompt + " into the command");
        }
        return Input.readText("-");
    }

    /** Some shells connect a pipeline with sockets. */
    static boolean isOutputPiped() {
        int type = fileType("/dev/stdout");
        return type == PIPE || type == SOCKET;
    }

    private static @Nullable Console console() {
        // By default, Java 22 to 24 have a console even when there is no terminal.
        System.setProperty("jdk.console", "java.base");
        return System.console();
    }

    private static int fileType(String path) {
        try {
            return (Integer) Files.getAttribute(Path.of(path), "unix:mode") & TYPE_MASK;
        } catch (IOException | UnsupportedOperationException e) {
            return 0;
        }
    }
}
