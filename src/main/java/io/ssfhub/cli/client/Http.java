package io.ssfhub.cli.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.ssfhub.cli.terminal.JsonText;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes one HTTP call. It uses {@link HttpURLConnection}, because {@link HttpClient} takes several times as long to
 * start. Redirects are not followed, so that an API token goes only to the URL that it is meant for.
 */
final class Http {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration READ_TIMEOUT = Duration.ofSeconds(60);

    private Http() {}

    static Reply call(String method, URI url, Map<String, String> headers, byte[] body) throws IOException {
        if (method.equals("PATCH")) {
            return patch(url, headers, body);
        }
        // Otherwise a POST is sent twice if the connection breaks before the response.
        System.setProperty("sun.net.http.retryPost", "false");
        HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
        connection.setRequestMethod(method);
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout((int) CONNECT_TIMEOUT.toMillis());
        connection.setReadTimeout((int) READ_TIMEOUT.toMillis());
        headers.forEach(connection::setRequestProperty);
        if (method.equals("POST") || method.equals("PUT")) {
            connection.setDoOutput(true);
            try (OutputStream out = connection.getOutputStream()) {
                out.write(body);
            }
        }
        int status = connection.getResponseCode();
        try (InputStream in = status >= 400 ? connection.getErrorStream() : connection.getInputStream()) {
            byte[] response = in == null ? new byte[0] : in.readAllBytes();
            if (response.length < connection.getContentLengthLong()) {
                throw new IOException("the response was cut off");
            }
            return new Reply(status, parse(connection.getContentType(), response));
        }
    }

    /** {@link HttpURLConnection} does not allow this method. */
    private static Reply patch(URI url, Map<String, String> headers, byte[] body) throws IOException {
        HttpRequest.Builder request = HttpRequest.newBuilder(url)
                .timeout(READ_TIMEOUT)
                .method("PATCH", HttpRequest.BodyPublishers.ofByteArray(body));
        headers.forEach(request::header);
        try {
            HttpResponse<byte[]> response = HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .connectTimeout(CONNECT_TIMEOUT)
                    .build()
                    .send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
            return new Reply(
                    response.statusCode(),
                    parse(response.headers().firstValue("Content-Type").orElse(null), response.body()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }

    private static JsonNode parse(@Nullable String contentType, byte[] body) {
        return contentType != null && contentType.contains("json") && body.length > 0
                ? JsonText.parse(body)
                : MissingNode.getInstance();
    }
}
