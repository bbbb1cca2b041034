package io.ssfhub.core.event;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ssfhub.core.json.Digest;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The event's form on the API and on Kafka, as docs/reference/events.md shows it. */
class EventJsonUnitTest {
    private final ObjectNode published = json("""
            {'id': '733aa07b-98d0-8b9e-80a9-122ca72188cf',
             'source': 'idp', 'issuer': 'https://idp.example.com', 'jti': '24c63fb5', 'txn': 't1',
             'type': 'https://schemas.openid.net/secevent/caep/event-type/session-revoked',
             'subject': {'format': 'email', 'email': 'alice@example.com'},
             'subject_key': 'email:alice@example.com',
             'effect': 'revoke', 'observe_only': true, 'all_sessions': false, 'token_issuers': ['https://b.test'],
             'occurred_at': '2026-01-05T09:00:00Z', 'issued_at': '2026-01-05T10:00:00Z',
             'received_at': '2026-01-05T10:00:00.120Z',
             'data': {'initiating_entity': 'admin'}, 'set': 'eyJhbGciOi'}""");

    @Test
    void anEventIsWrittenAsItWasRead() {
        assertThat(Json.parseObject(EventJson.write(read()))).isEqualTo(published);
    }

    @Test
    void anEventWithoutASubjectIsKeyedByItsSource() {
        published.putNull("subject").putNull("txn").putNull("set").put("subject_key", "source:idp");

        assertThat(Json.parseObject(EventJson.write(read()))).isEqualTo(published);
    }

    @Test
    void theIssueTimeDefaultsToTheTimeOfArrival() {
        published.remove("issued_at");

        assertThat(read().issuedAt()).isEqualTo("2026-01-05T10:00:00.120Z");
    }

    @ParameterizedTest
    @ValueSource(strings = {"id", "source", "issuer", "jti", "type", "effect", "occurred_at", "received_at", "data"})
    void aMissingFieldIsNamed(String field) {
        published.remove(field);

        assertThatThrownBy(this::read).isInstanceOf(MalformedException.class).hasMessageContaining(field);
    }

    @Test
    void theIdMustBeAUuid() {
        published.put("id", "1");

        assertThatThrownBy(this::read).isInstanceOf(MalformedException.class).hasMessageContaining("UUID");
    }

    @Test
    void theEffectiveTimeIsNeverLaterThanTheIssueTime() {
        assertThat(read().effectiveAt()).isEqualTo("2026-01-05T09:00:00Z");

        published.put("occurred_at", "2030-01-01T00:00:00Z");
        assertThat(read().effectiveAt()).isEqualTo("2026-01-05T10:00:00Z");
    }

    @Test
    void theIdIsDerivedFromSourceJtiAndType() {
        assertThat(SecurityEvent.idOf("idp", "j", "t")).isEqualTo(Digest.uuid("idp", "j", "t"));
    }

    @Test
    void printingAnEventShowsNeitherItsSubjectNorItsSet() {
        assertThat(read().toString()).contains("733aa07b").doesNotContain("alice", "eyJ");
    }

    private SecurityEvent read() {
        return EventJson.read(Json.bytes(published));
    }
}
