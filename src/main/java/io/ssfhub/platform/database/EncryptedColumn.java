package io.ssfhub.platform.database;

/**
 * The database columns that hold encrypted values. The label is part of the associated data with which each value is
 * encrypted, so a label must never change.
 */
public enum EncryptedColumn {
    SOURCE("source", "sealed", "name", "source "),
    ACTION("action", "sealed", "name", "action "),
    RECEIVER("receiver", "sealed", "name", "receiver "),
    TOKEN_ISSUER("token_issuer", "sealed", "name", "token issuer "),
    POLICY("policy", "sealed", "name", "policy "),
    RECEIVER_STREAM("receiver_stream", "sealed", "id", "push endpoint of stream "),
    STREAM("stream", "secret", "source", "stream of "),
    CONSENT("oauth_consent", "verifier", "source", "authorization of "),
    GRANT("oauth_grant", "tokens", "source", "authorization of "),
    KEY("hub_key", "sealed", "kid", "key "),
    CONSOLE_SESSION("console_session", "sealed", "digest", "console session "),
    REFUSED_TOKEN("rejection", "sealed", "source", "token refused for ");

    final String table;
    final String column;
    /** The column that identifies the owner of the value, such as the name of a source. */
    final String ownerColumn;

    private final String label;

    EncryptedColumn(String table, String column, String owner, String label) {
        this.table = table;
        this.column = column;
        this.ownerColumn = owner;
        this.label = label;
    }

    public String table() {
        return table;
    }

    /** Returns the location to pass to {@link SecretBox} for the value that belongs to the given owner. */
    public String locationOf(String name) {
        return label + name;
    }
}
