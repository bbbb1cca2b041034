package io.ssfhub.ingest.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.event.EventJson;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.core.json.Json;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.kafka.EventConsumers;
import io.ssfhub.platform.trace.Traces;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** An event together with its serialised JSON. The same bytes are used in the database, on the topic and in the API. */
public final class StoredEvent {
    public static final String ID_HEADER = "ce_id";

    private static final int SAFE_DEPTH = 16;
    private static final int SAFE_NAME_LENGTH = 1000;

    private final SecurityEvent event;
    private final byte[] body;
    private final String subjectKey;

    private StoredEvent(SecurityEvent event, byte[] body) {
        this.event = event;
        this.body = body;
        this.subjectKey = event.subjectKey();
    }

    /**
     * Serialises the event.
     *
     * @throws MalformedException in the rare case that the serialised JSON cannot be parsed again
     */
    public static StoredEvent of(SecurityEvent event) {
        byte[] body = EventJson.write(event);
        if (!isWellWithinParserLimits(event.data(), SAFE_DEPTH)
                || (event.subject() != null
                        && !isWellWithinParserLimits(event.subject().json(), SAFE_DEPTH))) {
            Json.parseObject(body);
        }
        return new StoredEvent(event, body);
    }

    /**
     * Returns whether the JSON is well within all limits of the parser, so that parsing it again as a test is
     * unnecessary.
     */
    private static boolean isWellWithinParserLimits(JsonNode json, int depth) {
        for (Map.Entry<String, JsonNode> field : json.properties()) {
            if (field.getKey().length() > SAFE_NAME_LENGTH || !Text.isPrintable(field.getKey())) {
                return false;
            }
        }
        for (JsonNode child : json) {
            if (depth == 0 || !isWellWithinParserLimits(child, depth - 1)) {
                return false;
            }
        }
        return !json.isNumber() || json.isInt() || json.isLong();
    }

    public static StoredEvent read(String stored) {
        byte[] body = stored.getBytes(UTF_8);
        return new StoredEvent(EventJson.read(body), body);
    }

    public SecurityEvent event() {
        return event;
    }

    public byte[] body() {
        return body;
    }

    String terms() {
        return SearchTerms.of(event, subjectKey);
    }

    int size() {
        return body.length;
    }

    public ProducerRecord<byte[], byte[]> record(String topic, @Nullable String traceparent) {
        ProducerRecord<byte[], byte[]> record = record(topic);
        if (traceparent != null) {
            record.headers().add(Traces.TRACEPARENT, traceparent.getBytes(UTF_8));
        }
        return record;
    }

    /** Returns the event as a Kafka record in the binary mode of the CloudEvents Kafka binding. */
    public ProducerRecord<byte[], byte[]> record(String topic) {
        byte[] key = subjectKey.getBytes(UTF_8);
        ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(topic, key, body);
        record.headers()
                .add("ce_specversion", "1.0".getBytes(UTF_8))
                .add(ID_HEADER, event.id().toString().getBytes(UTF_8))
                .add("ce_source", ("/sources/" + event.source()).getBytes(UTF_8))
                .add("ce_type", event.type().getBytes(UTF_8))
                .add("ce_subject", key)
                .add("ce_time", event.occurredAt().toString().getBytes(UTF_8))
                .add(EventConsumers.EFFECT_HEADER, Json.label(event.effect()).getBytes(UTF_8))
                .add("content-type", "application/json".getBytes(UTF_8));
        return record;
    }
}
