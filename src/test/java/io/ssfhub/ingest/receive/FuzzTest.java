package io.ssfhub.ingest.receive;

import static io.ssfhub.support.TestJson.REVOKED;
import static io.ssfhub.support.TestJson.RISK;
import static io.ssfhub.support.TestJson.complex;
import static io.ssfhub.support.TestJson.email;
import static io.ssfhub.support.TestJson.json;
import static io.ssfhub.support.TestJson.opaque;
import static io.ssfhub.support.TestJson.value;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.junit.QuarkusTest;
import io.ssfhub.core.event.EventType;
import io.ssfhub.core.json.Json;
import io.ssfhub.support.FakeTransmitter;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubTest;
import io.ssfhub.support.MockTarget;
import io.ssfhub.support.Mutations;
import io.ssfhub.support.TestIssuer;
import io.ssfhub.support.Tokens;
import java.security.Key;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Sends a fixed number of seeded random mutations to the push, custom JSON and check endpoints, and as settings. No
 * input may cause a server error, a hang or a dead-lettered record.
 */
@QuarkusTest
class FuzzTest extends HubTest {
    private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 80);

    private static final JsonNode CONDITION =
            value("[{'a.b': ['x', 'y'], 'n': {'at_least': 1, 'at_most': 2}}, {'c': {'present': true, 'not': 'z'}}]");
    private static final ObjectNode DATA = json("{'a': [{'b': 'x'}], 'n': 1.5, 'c': 'z'}");

    private final Random random = new Random(Long.getLong("fuzz.seed", 1));

    @ParameterizedTest
    @ValueSource(strings = {"ssf", "login-gov", "apple", "draft-2017"})
    void handlesMutatedClaimsInSignedSets(String profile) {
        double deadLetters = deadLetters();
        put(idp.manualSource().put("profile", profile).put("jwks_uri", idp.issuer() + "/jwks"));
        ObjectNode aliases =
                json("{'format': 'aliases', 'identifiers': [%s, %s]}", email(source + "@example.com"), idp.user("u"));
        ObjectNode event = json(
                "{'event_timestamp': 1767607200, 'current_level': 'high', 'principal': 'DEVICE', 'user_uuid': 'u'}");
        List<ObjectNode> seeds = List.of(
                idp.claims(RISK, complex("user", aliases, "device", opaque("d"), "tenant", opaque("t")), event)
                        .put("txn", "t"),
                idp.draftClaims(REVOKED, json("{'subject_type': 'session', 'session_id': 's'}"), event),
                idp.draftClaims(
                        EventType.ACCOUNT_DISABLED.uri(),
                        json("{'subject_type': 'id_token_claims', 'iss': '%s', 'sub': 'v'}", source),
                        event),
                idp.revocation()
                        .set(
                                "events",
                                profile.equals("apple")
                                        ? json("{'type': 'account-deleted', 'sub': 'w', 'event_time': 1}")
                                        : Json.array(List.of(REVOKED))));

        Set<Integer> statuses = collectStatusCodes(i ->
                push(Mutations.of(Mutations.pick(seeds, random).put("jti", "j" + i), random)));

        assertThat(statuses).containsExactlyInAnyOrder(400, profile.equals("apple") ? 200 : 202);
        await().until(() -> hub.metric("ssf_hub_outbox_backlog") == 0);
        assertThat(deadLetters()).isEqualTo(deadLetters);
    }

    @Test
    void handlesMutatedScimEventsAndPrivateSubjectFormats() {
        double deadLetters = deadLetters();
        put(idp.manualSource());
        String scim = "urn:ietf:params:scim:event:prov:";
        ObjectNode user = json(
                "{'format': 'scim', 'uri': '/Users/a%%2', 'externalId': 'b', 'emails': [{'value': '%s@example.com'}]}",
                source);
        List<ObjectNode> seeds = List.of(
                idp.claims(scim + "patch:full", user, json("""
                        {'data': {'Operations': [{'op': 'replace', 'path': 'active', 'value': false},
                                                 {'op': 'add', 'value': {'active': true}}]}}""")),
                idp.claims(scim + "put:notice", user, json("{'attributes': ['active']}")),
                idp.claims(
                        REVOKED,
                        json("{'format': 'urn:a', 'uri': 'urn:%s', 'iss': '%1$s', 'sub': 'c', 'jti': 'd'}", source),
                        Json.object()));

        Set<Integer> statuses = collectStatusCodes(i -> {
            ObjectNode claims = Mutations.pick(seeds, random).deepCopy().put("jti", "j" + i);
            return push(withMutated(claims, claims.deepCopy().retain("sub_id", "events")));
        });

        assertThat(statuses).containsExactlyInAnyOrder(400, 202);
        hub.awaitConsumed();
        assertThat(deadLetters()).isEqualTo(deadLetters);
    }

    @Test
    void handlesMutatedConditionsOnMutatedData() {
        put(idp.manualSource());
        ObjectNode rule = json(
                "{'when': %s, 'effect': 'stale', 'otherwise': {'when': {'a.b': 'x'}, 'effect': 'revoke', 'otherwise':"
                        + " 'default'}}",
                CONDITION);

        assertThat(collectStatusCodes(i -> {
                    ObjectNode effects = Json.object().set("urn:a", i == 0 ? rule : Mutations.of(rule, random));
                    push(idp.claims("urn:a", idp.user("u"), Mutations.of(DATA, random)))
                            .expect(202);
                    return hub.putSource(source, idp.manualSource().set("effects", effects));
                }))
                .containsExactlyInAnyOrder(200, 400);
    }

    @Test
    void handlesMutatedStreamSettings() {
        put(idp.managedSource("push"));
        ObjectNode fields = json("""
                {'stream_request': {'add': {'aud': 'x', 'delivery': {'a': '1'}}, 'omit': ['description']},
                 'max_concurrent_requests': 2, 'issuer_aliases': ['%s/']}""", idp.issuer());

        assertThat(collectStatusCodes(i -> hub.putSource(source, withMutated(idp.managedSource("push"), fields))))
                .containsExactlyInAnyOrder(200, 400);
    }

    @Test
    void handlesMutatedAccessTokensOfPushes() {
        TestIssuer server = new TestIssuer("main");
        put(idp.manualSource()
                .set("push_oauth", json("{'issuer': '%s', 'audience': 'api', 'client_id': 'c'}", server.issuer())));
        ObjectNode claims = server.claims("c").put("client_id", "c").put("scope", "push");
        ObjectNode header = json("{'alg': 'RS256', 'kid': '%s'}", server.key().getKeyId());
        Key key = server.key().getPrivateKey();
        String set = idp.sign(idp.revocation());

        assertThat(collectStatusCodes(i -> {
                    String token = Tokens.sign(header, Json.write(i == 0 ? claims : Mutations.of(claims, random)), key);
                    return hub.push(source, set, Map.of("Content-Type", Hub.SET, "Authorization", "Bearer " + token));
                }))
                .containsExactlyInAnyOrder(202, 401);
    }

    @Test
    void handlesMutatedActionConditionsAndWebhookTemplates() {
        put(idp.manualSource());
        MockTarget target = closeAfterTest(new MockTarget());
        ObjectNode webhook = target.webhook().put("sources", source).put("events", "urn:a");
        closeAfterTest(() -> hub.api("DELETE", "actions/" + source, null));
        ObjectNode body = json("{'text': '{{ type_name }} {{ $.data.a[0].b }}', 'data': '{{ json data }}'}");
        ObjectNode fields = json(
                "{'when': %s, 'method': 'PUT', 'headers': {'X-Why': '{{ $.data.c }}'}, 'body': %s}", CONDITION, body);
        hub.api("PUT", "actions/" + source, webhook.deepCopy().setAll(fields)).expect(201);

        assertThat(collectStatusCodes(i -> {
                    push(idp.claims("urn:a", idp.user("u"), Mutations.of(DATA, random)))
                            .expect(202);
                    ObjectNode settings = i % 2 == 0
                            ? withMutated(webhook.deepCopy(), fields)
                            : webhook.deepCopy().put("body", new String(Mutations.of(Json.bytes(body), random), UTF_8));
                    return hub.api("PUT", "actions/" + source, Json.bytes(settings));
                }))
                .containsExactlyInAnyOrder(200, 400);
        target.awaitRequests(1);
        await().until(() ->
                hub.items("deliveries?state=pending&action=" + source).isEmpty());
    }

    @Test
    void handlesMutatedSetBytes() {
        activate(idp.manualSource());
        String signed = Tokens.sign(
                Tokens.header("RS256", FakeTransmitter.KEY.getKeyId()),
                idp.revocation().toString(),
                FakeTransmitter.KEY.getPrivateKey());
        List<String> seeds = List.of(signed, Tokens.encrypt(signed, hub.encryptionKey(), "RSA-OAEP"));

        Set<Integer> statuses = collectStatusCodes(i -> {
            Hub.Result result = hub.push(
                    source,
                    new String(Mutations.of(Mutations.pick(seeds, random).getBytes(UTF_8), random), UTF_8));
            // A mutated kid is an unknown key ID. Once JWKS fetches are rate limited, 503 is the correct response.
            return result.status() == 503 && result.text("/description").contains("key is not in the key set")
                    ? hub.push(source, "")
                    : result;
        });

        assertThat(statuses).contains(400).isSubsetOf(400, 202);
    }

    @ParameterizedTest
    @CsvSource({
        "okta-event-hooks, user.risk.change,            200",
        "okta-event-hooks, user.session.end,            200",
        "okta-event-hooks, user.session.context.change, 200",
        "clerk,            user.updated,                202"
    })
    void handlesMutatedCustomPayloads(String template, String type, int success) {
        put(json("{'template': '%s', 'issuer': '%s', 'push_authorization': 'x'}", template, idp.issuer()));
        ObjectNode seed = template.equals("clerk")
                ? json("{'type': '%s', 'timestamp': 1767607200000, 'data': {'id': 'u', 'banned': true}}", type)
                : json("""
                        {'data': {'events': [{'uuid': 'a', 'eventType': '%s', 'published': '2026-01-05T10:00:00Z',
                         'outcome': {'result': 'SUCCESS'},
                         'debugContext': {'debugData': {'risk': '{level=HIGH}', 'endedSessionId': 's'}},
                         'target': [{'id': 'u', 'type': 'User', 'alternateId': '%s@example.com'},
                                    {'id': 's', 'type': 'Session'}]}]}}""", type, source);

        assertThat(collectStatusCodes(i -> hub.post(
                        source,
                        i % 3 == 0 ? Mutations.of(Json.bytes(seed), random) : Json.bytes(Mutations.of(seed, random)),
                        Map.of("Authorization", "x"))))
                .containsExactlyInAnyOrder(success, 400);
    }

    @Test
    void handlesMutatedCheckRequests() {
        ObjectNode seed = json("{'claims': {'iss': 'i', 'sub': 's', 'email': 'a@b', 'iat': 1, 'auth_time': 2, 'groups':"
                + " ['g']}, 'max_risk': 'low'}");

        assertThat(collectStatusCodes(i -> hub.api("POST", "check", Json.bytes(Mutations.of(seed, random)))))
                .containsExactlyInAnyOrder(200, 400);
    }

    /** Returns the object with mutations of the given fields. Its other fields, such as URLs, stay as they are. */
    private ObjectNode withMutated(ObjectNode object, ObjectNode fields) {
        return object.setAll(Mutations.of(fields, random));
    }

    private Set<Integer> collectStatusCodes(Function<Integer, Hub.Result> request) {
        return Assertions.assertTimeoutPreemptively(
                Duration.ofSeconds(ROUNDS),
                () -> IntStream.range(0, ROUNDS)
                        .mapToObj(i -> request.apply(i).status())
                        .collect(Collectors.toSet()));
    }

    private double deadLetters() {
        return Stream.of("revocation", "risk")
                .mapToDouble(name -> hub.metric("ssf_hub_dead_letters_total{consumer=\"" + name))
                .filter(Double::isFinite)
                .sum();
    }
}
