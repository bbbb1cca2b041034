package io.ssfhub.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ssfhub.core.json.Text;
import io.ssfhub.platform.config.StartupException;
import java.net.URLEncoder;

/** The operations of the admin API that the command line calls. Every call names one, so that a test can list them. */
public enum AdminRoute {
    LIST_SOURCES("GET", "sources"),
    READ_SOURCE("GET", "sources/{name}"),
    PUT_SOURCE("PUT", "sources/{name}"),
    DELETE_SOURCE("DELETE", "sources/{name}"),
    TEST_SOURCE("GET", "sources/{name}/test"),
    INSPECT_SET("POST", "sources/{name}/inspect"),
    SUSPEND_SOURCE("POST", "sources/{name}/suspend"),
    RESUME_SOURCE("POST", "sources/{name}/resume"),
    AUTHORIZE_SOURCE("POST", "sources/{name}/authorization"),
    WITHDRAW_SOURCE("POST", "sources/{name}/withdraw"),
    DRY_RUN_TEMPLATE("POST", "templates/dry-run"),

    LIST_STREAMS("GET", "sources/{name}/streams"),
    READ_STREAM("GET", "sources/{name}/stream"),
    UPDATE_STREAM("PATCH", "sources/{name}/stream"),
    REPLACE_STREAM("PUT", "sources/{name}/stream"),
    DELETE_STREAM("DELETE", "sources/{name}/stream"),
    READ_STREAM_STATUS("GET", "sources/{name}/stream/status"),
    SET_STREAM_STATUS("PUT", "sources/{name}/stream/status"),
    VERIFY_STREAM("POST", "sources/{name}/verify"),
    LIST_STREAM_SUBJECTS("GET", "sources/{name}/subjects"),
    ADD_STREAM_SUBJECT("POST", "sources/{name}/subjects/add"),
    REMOVE_STREAM_SUBJECT("POST", "sources/{name}/subjects/remove"),

    LIST_EVENTS("GET", "events"),
    FOLLOW_EVENTS("GET", "events/feed"),
    READ_EVENT("GET", "events/{id}"),
    REPLAY_EVENTS("POST", "events/replay"),
    RECOVER_EVENTS("POST", "events/recover"),
    REPUBLISH_STATE("POST", "state/republish"),
    SIGN_TEST_EVENT("POST", "test-tokens"),
    LIST_REJECTIONS("GET", "rejections"),
    READ_REJECTION("GET", "rejections/{id}"),
    REVALIDATE_REJECTIONS("POST", "rejections/revalidate"),

    CHECK("POST", "check"),
    EXPLAIN_CHECK("POST", "check/explain"),
    LIST_ISSUERS("GET", "token-issuers"),
    READ_ISSUER("GET", "token-issuers/{name}"),
    PUT_ISSUER("PUT", "token-issuers/{name}"),
    DELETE_ISSUER("DELETE", "token-issuers/{name}"),
    TEST_ISSUER("GET", "token-issuers/{name}/test"),
    LIST_POLICIES("GET", "policies"),
    READ_POLICY("GET", "policies/{name}"),
    PUT_POLICY("PUT", "policies/{name}"),
    DELETE_POLICY("DELETE", "policies/{name}"),

    READ_SUBJECT("GET", "subjects"),
    SEARCH_SUBJECTS("GET", "subjects/search"),
    REVOKE_SUBJECT("POST", "subjects/revoke"),
    BLOCK_SUBJECT("POST", "subjects/block"),
    LIFT_SUBJECT("POST", "subjects/lift"),
    RECYCLE_SUBJECT("POST", "subjects/recycle"),
    ERASE_SUBJECT("POST", "subjects/erase"),
    LIST_BLOCKS("GET", "blocks"),
    LIST_LINKS("GET", "links"),
    DELETE_LINK("DELETE", "links/{id}"),
    LIST_SESSIONS("GET", "sessions"),
    READ_SESSION("GET", "sessions/{id}"),
    DELETE_SESSION("DELETE", "sessions/{id}"),

    LIST_ACTIONS("GET", "actions"),
    READ_ACTION("GET", "actions/{name}"),
    PUT_ACTION("PUT", "actions/{name}"),
    DELETE_ACTION("DELETE", "actions/{name}"),
    TEST_ACTION("POST", "actions/{name}/test"),
    RETRY_ACTION("POST", "actions/{name}/retry"),
    RELEASE_ACTION("POST", "actions/{name}/release"),
    DROP_ACTION("POST", "actions/{name}/drop"),
    LIST_DELIVERIES("GET", "deliveries"),
    READ_DELIVERY("GET", "deliveries/{id}"),
    RETRY_DELIVERY("POST", "deliveries/{id}/retry"),
    DROP_DELIVERY("POST", "deliveries/{id}/drop"),

    LIST_RECEIVERS("GET", "receivers"),
    READ_RECEIVER("GET", "receivers/{name}"),
    PUT_RECEIVER("PUT", "receivers/{name}"),
    DELETE_RECEIVER("DELETE", "receivers/{name}"),
    REPLACE_RECEIVER_TOKEN("POST", "receivers/{name}/token"),
    DELETE_RECEIVER_STREAM("DELETE", "receivers/{name}/streams/{id}"),
    SET_RECEIVER_STREAM_STATUS("PUT", "receivers/{name}/streams/{id}/status"),
    TEST_RECEIVER_STREAM("POST", "receivers/{name}/streams/{id}/test-event"),
    RETRY_RECEIVER_STREAM("POST", "receivers/{name}/streams/{id}/retry"),

    LIST_TOKENS("GET", "tokens"),
    CREATE_TOKEN("POST", "tokens"),
    UPDATE_TOKEN("PATCH", "tokens/{id}"),
    DELETE_TOKEN("DELETE", "tokens/{id}"),
    TEST_TOKEN("POST", "tokens/test"),
    LIST_KEYS("GET", "keys"),
    ROTATE_KEY("POST", "keys"),
    DELETE_KEY("DELETE", "keys/{kid}"),
    RESEAL_SECRETS("POST", "reseal"),

    WHOAMI("GET", "whoami"),
    OVERVIEW("GET", "overview"),
    SETUP("GET", "setup"),
    LIST_AUDIT("GET", "audit");

    private final String method;
    private final String relativePath;

    AdminRoute(String method, String relativePath) {
        this.method = method;
        this.relativePath = relativePath;
    }

    public String method() {
        return method;
    }

    /** Returns the path template, such as {@code /api/v1/sources/{name}}. */
    public String path() {
        return "/api/v1/" + relativePath;
    }

    /** Returns the path with the values in place of its parameters, in order. */
    String expand(String... values) {
        String path = path();
        if (path.split("\\{", -1).length - 1 != values.length) {
            throw new IllegalArgumentException(this + " does not have " + values.length + " parameters");
        }
        for (String value : values) {
            // A server resolves these as a relative path, so the call would reach another operation.
            if (value.isEmpty() || value.equals(".") || value.equals("..")) {
                throw new StartupException("expected a name or an ID, found " + Text.quoted(value));
            }
            path = path.substring(0, path.indexOf('{')) + encode(value) + path.substring(path.indexOf('}') + 1);
        }
        return path;
    }

    static String encode(String value) {
        return URLEncoder.encode(value, UTF_8).replace("+", "%20");
    }
}
