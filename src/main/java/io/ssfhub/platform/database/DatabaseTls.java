package io.ssfhub.platform.database;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.Pem;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.StartupException;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.TrustOptions;
import io.vertx.pgclient.PgConnectOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import org.postgresql.ssl.NonValidatingFactory;

/**
 * The certificate files that a database URL names, for both drivers. They are read for each new connection, so renewed
 * certificates need no restart. Every method blocks.
 *
 * @param rootCert a file, {@link #SYSTEM}, or null if the server's certificate is not verified
 */
public record DatabaseTls(
        @Nullable String rootCert,
        @Nullable String cert,
        @Nullable String key,
        @Nullable Secret keyPassword) {
    /** The value of {@code sslrootcert} that selects the JVM's certificate authorities. */
    public static final String SYSTEM = "system";

    private record Identity(List<Certificate> chain, PrivateKey key) {}

    /** Creates an instance from the values of the URL's parameters, which are null if absent. */
    public static DatabaseTls of(Function<String, @Nullable String> parameters) {
        String password = parameters.apply("sslpassword");
        return new DatabaseTls(
                parameters.apply("sslrootcert"),
                parameters.apply("sslcert"),
                parameters.apply("sslkey"),
                password == null ? null : new Secret(password));
    }

    /** Throws a {@link StartupException} that names the parameter if a file cannot be used. */
    public void check() {
        authorities();
        identity();
    }

    void applyTo(PgConnectOptions options) throws GeneralSecurityException, IOException {
        if (SYSTEM.equals(rootCert)) {
            options.setTrustOptions(TrustOptions.wrap(trustManager()));
        } else if (rootCert != null) {
            options.setTrustOptions(new PemTrustOptions().addCertValue(pem(authorities())));
        }
        Identity identity = identity();
        if (identity != null) {
            options.setKeyCertOptions(new PemKeyCertOptions()
                    .setCertValue(pem(identity.chain()))
                    .setKeyValue(pem("PRIVATE KEY", identity.key().getEncoded())));
        }
    }

    SSLContext sslContext() throws GeneralSecurityException, IOException {
        Identity identity = identity();
        KeyManager[] keyManagers = new KeyManager[0];
        if (identity != null) {
            KeyStore keys = emptyKeyStore();
            keys.setKeyEntry(
                    "client", identity.key(), new char[0], identity.chain().toArray(Certificate[]::new));
            KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            factory.init(keys, new char[0]);
            keyManagers = factory.getKeyManagers();
        }
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keyManagers, new TrustManager[] {trustManager()}, null);
        return context;
    }

    private TrustManager trustManager() throws GeneralSecurityException, IOException {
        if (rootCert == null) {
            return new NonValidatingFactory.NonValidatingTM();
        }
        KeyStore trusted = emptyKeyStore();
        for (Certificate authority : authorities()) {
            trusted.setCertificateEntry(String.valueOf(trusted.size()), authority);
        }
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(rootCert.equals(SYSTEM) ? null : trusted);
        return factory.getTrustManagers()[0];
    }

    private List<Certificate> authorities() {
        return rootCert == null || rootCert.equals(SYSTEM)
                ? List.of()
                : read("sslrootcert", rootCert, DatabaseTls::certificates);
    }

    private @Nullable Identity identity() {
        if (cert == null || key == null) {
            return null;
        }
        List<Certificate> chain = read("sslcert", cert, DatabaseTls::certificates);
        String algorithm = chain.get(0).getPublicKey().getAlgorithm();
        return new Identity(chain, read("sslkey", key, file -> ClientKeys.parse(file, algorithm, keyPassword)));
    }

    private static <T> T read(String parameter, String file, Function<byte[], T> parser) {
        String prefix = "HUB_DATABASE_URL: " + parameter + " " + Text.quoted(file);
        try {
            return parser.apply(Files.readAllBytes(Path.of(file)));
        } catch (IOException | InvalidPathException e) {
            throw new StartupException(prefix + " is not a file that the hub can read");
        } catch (MalformedException e) {
            throw new StartupException(prefix + ": " + e.getMessage());
        }
    }

    /** Parses PEM, which may also hold a key, or one certificate in DER. */
    private static List<Certificate> certificates(byte[] file) {
        String text = new String(file, ISO_8859_1);
        try {
            return text.contains("-----BEGIN")
                    ? List.copyOf(Pem.certificates(text))
                    : List.of(CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(file)));
        } catch (CertificateException e) {
            throw new MalformedException("expected a certificate, as PEM or DER");
        }
    }

    private static KeyStore emptyKeyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        return store;
    }

    private static Buffer pem(List<Certificate> certificates) throws CertificateException {
        Buffer all = Buffer.buffer();
        for (Certificate certificate : certificates) {
            all.appendBuffer(pem("CERTIFICATE", certificate.getEncoded()));
        }
        return all;
    }

    private static Buffer pem(String label, byte[] der) {
        return Buffer.buffer("-----BEGIN " + label + "-----\n"
                + Base64.getMimeEncoder().encodeToString(der) + "\n-----END " + label + "-----\n");
    }
}
