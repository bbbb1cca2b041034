package io.ssfhub.cli.command;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.cli.terminal.Input;
import io.ssfhub.cli.terminal.JsonText;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.event.Subject;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.keys.Jwks;
import io.ssfhub.platform.keys.Jwts;
import java.time.Instant;
import java.util.UUID;
import org.jose4j.jwk.PublicJsonWebKey;

/** Signs a test event with the caller's own key. */
final class OwnKeySigner {
    private OwnKeySigner() {}

    static Secret sign(OwnKeyOptions options, ObjectNode event) {
        PublicJsonWebKey key =
                Input.parseOrFail(options.file, () -> Jwks.read(new Secret(Input.readText(options.file))));
        if (options.kid != null) {
            key.setKeyId(options.kid);
        }
        String type = Input.parseOrFail(
                "TYPE", () -> EventType.resolve(event.path("type").asText()));
        Subject subject = Input.parseOrFail("SUBJECT", () -> Subject.parseOperatorInput(event.path("subject")));
        ObjectNode claims = JsonText.object()
                .put("iss", options.issuer)
                .put("aud", options.audience)
                .put("jti", UUID.randomUUID().toString())
                .put("iat", Instant.now().getEpochSecond())
                .set("sub_id", subject.json());
        claims.putObject("events").set(type, event.path("data"));
        return Jwts.sign(claims, key, header -> header.header("typ", "secevent+jwt"));
    }
}
