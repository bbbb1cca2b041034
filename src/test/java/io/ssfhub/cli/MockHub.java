package io.ssfhub.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.cli.demo.DemoServer;
import io.ssfhub.cli.demo.DemoServer.Handler;
import io.ssfhub.cli.demo.DemoServer.Request;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** Runs commands in this JVM against a mock of the admin API, and records their requests and output. */
final class MockHub implements AutoCloseable {
    static final String TOKEN = "token-of-the-operator";

    record Run(int status, String out, String err) {}

    final List<Request> requests = new CopyOnWriteArrayList<>();

    private volatile Handler handler;
    private final DemoServer server = new DemoServer(null, request -> {
        requests.add(request);
        return handler.handle(request);
    });
    private final Path tokenFile;

    MockHub(Path folder) throws IOException {
        tokenFile = Files.writeString(folder.resolve("token"), TOKEN + "\n");
    }

    void answer(Handler next) {
        handler = next;
    }

    void answer(int status, JsonNode body) {
        answer(request -> DemoServer.Reply.json(status, body));
    }

    Run run(String... arguments) {
        return runWithoutHub(Stream.concat(
                        Stream.of(arguments), Stream.of("--url", server.origin(), "--token-file", tokenFile.toString()))
                .toArray(String[]::new));
    }

    static Run runWithoutHub(String... arguments) {
        PrintStream originalOut = System.out;
        PrintStream originalErr = System.err;
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        System.setOut(new PrintStream(out, true, UTF_8));
        System.setErr(new PrintStream(err, true, UTF_8));
        try {
            int status = Main.commandLine(arguments).execute(arguments);
            return new Run(status, out.toString(UTF_8), err.toString(UTF_8));
        } finally {
            System.setOut(originalOut);
            System.setErr(originalErr);
        }
    }

    @Override
    public void close() {
        server.close();
    }
}
