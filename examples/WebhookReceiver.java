import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Base64;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Verifies the signature of each webhook, and prints its event. docs/getting-started.md says how to run it. */
public final class WebhookReceiver {
    private static final int PORT = 3001;
    private static final int MAX_BODY_BYTES = 1 << 20;
    private static final long MAX_CLOCK_DIFFERENCE_SECONDS = 300;

    private WebhookReceiver() {}

    public static void main(String[] arguments) throws IOException {
        String secret = System.getenv("WEBHOOK_SECRET");
        if (secret == null || !secret.startsWith("whsec_")) {
            System.err.println("Set WEBHOOK_SECRET to the action's secret, which begins with whsec_.");
            System.exit(2);
        }
        SecretKeySpec key =
                new SecretKeySpec(Base64.getDecoder().decode(secret.substring("whsec_".length())), "HmacSHA256");
        HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", PORT), 0);
        server.createContext("/", exchange -> receive(exchange, key));
        server.start();
        System.out.println("Listening on http://127.0.0.1:" + PORT + "/");
    }

    private static void receive(HttpExchange exchange, SecretKeySpec key) throws IOException {
        try (exchange) {
            byte[] body = exchange.getRequestBody().readNBytes(MAX_BODY_BYTES);
            if (!isSigned(exchange.getRequestHeaders(), body, key)) {
                exchange.sendResponseHeaders(401, -1);
                return;
            }
            // A webhook can arrive twice. A real receiver would skip a webhook-id that it has already processed.
            System.out.println(new String(body, StandardCharsets.UTF_8));
            exchange.sendResponseHeaders(204, -1);
        }
    }

    /** Follows Standard Webhooks. The timestamp limits how long a captured request can be replayed. */
    private static boolean isSigned(Headers headers, byte[] body, SecretKeySpec key) {
        String id = headers.getFirst("webhook-id");
        String timestamp = headers.getFirst("webhook-timestamp");
        String signatures = headers.getFirst("webhook-signature");
        if (id == null || signatures == null || timestamp == null || !isRecent(timestamp)) {
            return false;
        }
        byte[] expected = sign(id + "." + timestamp + ".", body, key).getBytes(StandardCharsets.UTF_8);
        // There are two signatures while the secret is being rotated. MessageDigest compares in constant time.
        return Stream.of(signatures.split(" "))
                .anyMatch(signature -> MessageDigest.isEqual(expected, signature.getBytes(StandardCharsets.UTF_8)));
    }

    private static boolean isRecent(String timestamp) {
        return timestamp.matches("\\d{1,12}")
                && Math.abs(Instant.now().getEpochSecond() - Long.parseLong(timestamp)) <= MAX_CLOCK_DIFFERENCE_SECONDS;
    }

    private static String sign(String prefix, byte[] body, SecretKeySpec key) {
        try {
            Mac mac = Mac.getInstance(key.getAlgorithm());
            mac.init(key);
            mac.update(prefix.getBytes(StandardCharsets.UTF_8));
            return "v1," + Base64.getEncoder().encodeToString(mac.doFinal(body));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HmacSHA256", e);
        }
    }
}
