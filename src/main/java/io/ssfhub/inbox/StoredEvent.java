package io.ssfhub.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ssfhub.event.EventJson;
import io.ssfhub.event.Json;
import io.ssfhub.event.MalformedException;
import io.ssfhub.event.SecurityEvent;
import org.apache.kafka.clients.producer.ProducerRecord;

/** An event with the bytes that stand for it, the same in the database, on the topic and in the API. */
final class StoredEvent {
    private final SecurityEvent event;
    private final byte[] body;

    private StoredEvent(SecurityEvent event, byte[] body) {
        this.event = event;
        this.body = body;
    }

    /** Throws {@link MalformedException} for the rare JSON that can be read, but not again once it has been written. */
    static StoredEvent of(SecurityEvent event) {
        byte[] body = EventJson.write(event);
        Json.parseObject(body);
        return new StoredEvent(event, body);
    }

    static StoredEvent read(String stored) {
        byte[] body = stored.getBytes(UTF_8);
        return new StoredEvent(EventJson.read(body), body);
    }

    SecurityEvent event() {
        return event;
    }

    byte[] body() {
        return body;
    }

    int size() {
        return body.length;
    }

    /** In the binary mode of the CloudEvents Kafka binding. */
    ProducerRecord<byte[], byte[]> record(String topic) {
        byte[] key = event.subjectKey().getBytes(UTF_8);
        ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(topic, key, body);
        record.headers()
                .add("ce_specversion", "1.0".getBytes(UTF_8))
                .add("ce_id", event.id().toString().getBytes(UTF_8))
                .add("ce_source", ("/sources/" + event.source()).getBytes(UTF_8))
                .add("ce_type", event.type().getBytes(UTF_8))
                .add("ce_subject", key)
                .add("ce_time", event.occurredAt().toString().getBytes(UTF_8))
                .add("content-type", "application/json".getBytes(UTF_8));
        return record;
    }
}
