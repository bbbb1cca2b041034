package io.ssfhub.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sends a request to a loopback port exactly as it is written. HTTP clients would escape or reject some URLs. */
public final class RawHttp {
    private RawHttp() {}

    /** Returns the whole response, from its status line on. */
    public static String send(int port, String methodAndUrl, String... headers) {
        String request = methodAndUrl + " HTTP/1.0\r\nHost: localhost\r\n"
                + Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining()) + "\r\n";
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.setSoTimeout(20_000);
            socket.getOutputStream().write(request.getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
