package io.ssfhub.action.connector;

import io.ssfhub.platform.config.Fields;
import io.ssfhub.platform.httpclient.NetworkPolicyReader;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** The values of an action's {@code type} field. Each type lists its settings and has a function that reads them. */
public enum TargetType {
    WEBHOOK("url secret old_secret auth authorization method headers body escape", SignedWebhook::read),
    BACKCHANNEL_LOGOUT("url audience issuer application subject_issuers whole_user", BackchannelLogout::read),
    GLOBAL_TOKEN_REVOCATION("url auth authorization client_id subject_issuers whole_user", GlobalRevocation::read),
    KEYCLOAK("issuer admin_url auth subject_issuers whole_user", KeycloakRealm::read),
    OKTA("url api_token auth subject_issuers whole_user", OktaOrg::read),
    ENTRA("tenant url auth subject_issuers whole_user", EntraTenant::read),
    SSF("url audience profile auth authorization whole_user", SetForwarder::read),
    KAFKA("topic", (action, network) -> KafkaTopicTarget.read(action));

    /** A target, and how to authenticate to it. */
    public record Destination(Target target, TargetAuth auth) {}

    private final String fields;

    @SuppressWarnings("ImmutableEnumChecker") // The readers hold no state.
    private final BiFunction<Fields, NetworkPolicyReader, Destination> reader;

    TargetType(String fields, BiFunction<Fields, NetworkPolicyReader, Destination> reader) {
        this.fields = fields;
        this.reader = reader;
    }

    public List<String> fields() {
        return Stream.concat(
                        Stream.of(fields.split(" ")),
                        this == KAFKA ? Stream.empty() : NetworkPolicyReader.FIELDS.stream())
                .toList();
    }

    /**
     * Reads the target and its credentials from an action's settings.
     *
     * @throws InvalidFieldException if a field is missing or invalid
     */
    public Destination read(Fields action, NetworkPolicyReader network) {
        return reader.apply(action, network);
    }
}
