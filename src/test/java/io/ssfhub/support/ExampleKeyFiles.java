package io.ssfhub.support;

import static io.ssfhub.support.TestJson.json;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The key files that the manual's configurations name. They hold {@link FakeTransmitter#OTHER_KEY}. */
public final class ExampleKeyFiles {
    private ExampleKeyFiles() {}

    public static void writeTo(Path folder) throws IOException {
        String key = TestCa.pem(FakeTransmitter.OTHER_KEY.getPrivateKey());
        Files.writeString(folder.resolve("attempts-key.pem"), key);
        Files.writeString(
                folder.resolve("service-account.json"),
                json("{'client_email': 'a@example.com', 'private_key_id': '1'}")
                        .put("private_key", key)
                        .toString());
    }
}
