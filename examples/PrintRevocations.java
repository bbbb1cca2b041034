import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Prints the subjects whose sessions should be ended. docs/guides/consuming-topics.md says how to run it. */
public final class PrintRevocations {
    private PrintRevocations() {}

    public static void main(String[] arguments) throws IOException {
        Map<String, Object> settings = Map.of(
                "bootstrap.servers", arguments.length > 0 ? arguments[0] : "127.0.0.1:9092",
                "group.id", "print-revocations",
                "auto.offset.reset", "earliest",
                "enable.auto.commit", "false");
        ObjectMapper json = new ObjectMapper();
        try (KafkaConsumer<String, String> consumer =
                new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
            consumer.subscribe(List.of("ssf.events"));
            while (true) {
                for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofSeconds(1))) {
                    act(json.readTree(record.value()));
                }
                // Commit after processing, so that a crash repeats an event instead of losing it.
                consumer.commitSync();
            }
        }
    }

    /** Decides by the event's effect rather than its type, because the effect reflects the operator's policy. */
    private static void act(JsonNode event) {
        if (List.of("revoke", "block").contains(event.path("effect").asText())
                && !event.path("observe_only").asBoolean()) {
            System.out.println("End the sessions of " + event.get("subject") + ", by event " + event.get("id"));
        }
    }
}
