package io.ssfhub.ingest.inbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.smallrye.mutiny.Uni;
import io.ssfhub.core.event.SecurityEvent;
import io.ssfhub.platform.async.Unis;
import io.ssfhub.platform.database.Database;
import io.ssfhub.platform.database.SqlConditions;
import io.ssfhub.platform.kafka.Publisher;
import io.ssfhub.platform.kafka.Topic;
import io.ssfhub.platform.kafka.TopicManager;
import io.ssfhub.platform.rest.Paging;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Publishes stored events to Kafka again, oldest first, one page at a time. A header marks each record as a replay. */
@Singleton
public final class EventReplay {
    private static final String HEADER = "ssf_replay";
    private static final int PAGE_SIZE = 2000;
    private static final int MAX_PAGE_BYTES = 4 << 20;

    /**
     * Selects the events to replay by the time they were received. For the first page, {@code after} is the position
     * just before the request's {@code since}.
     */
    public record Range(
            Paging.Position after,
            Instant until,
            @Nullable String source,
            @Nullable String type) {}

    /** The events of one page, all acknowledged by Kafka. {@code next} is null on the last page. */
    public record Page(List<SecurityEvent> events, Paging.@Nullable Position next) {}

    private final Database database;
    private final Publisher publisher;
    private final String topic;
    private final TopicManager topics;

    EventReplay(Database database, Publisher publisher, TopicManager topics) {
        this.database = database;
        this.publisher = publisher;
        this.topics = topics;
        this.topic = topics.name(Topic.EVENTS);
    }

    public static boolean isReplayed(ConsumerRecord<byte[], byte[]> record) {
        return record.headers().lastHeader(HEADER) != null;
    }

    public Uni<Page> replayPage(Range range) {
        SqlConditions query = new SqlConditions(
                        range.after().time(), range.after().number(), range.until())
                .and("source = ?", range.source())
                .and("type = ?", range.type());
        String sql = """
                select received_at, number,
                       case when sum(octet_length(body)) over (order by received_at, number) <= %d then body end
                from (select * from event where (received_at, number) > ($1, $2) and received_at < $3%s
                      order by received_at, number limit %d) page
                order by received_at, number""".formatted(MAX_PAGE_BYTES, query.conditions(), PAGE_SIZE + 1);
        Uni<Void> topicReady = range.after().number() == 0 ? topics.recreateMissing() : Unis.done();
        return topicReady
                .chain(() -> database.list(row -> row, sql, query.arguments()))
                .map(rows -> EventSearch.page(rows, PAGE_SIZE))
                .chain(page -> Unis.onWorker(() ->
                                page.events().stream().map(StoredEvent::read).toList())
                        .call(this::publish)
                        .map(stored ->
                                new Page(stored.stream().map(StoredEvent::event).toList(), page.next())));
    }

    public Uni<Void> publish(List<StoredEvent> events) {
        return publisher.publish(events.stream().map(this::record).toList());
    }

    private ProducerRecord<byte[], byte[]> record(StoredEvent event) {
        ProducerRecord<byte[], byte[]> record = event.record(topic);
        record.headers().add(HEADER, "true".getBytes(UTF_8));
        return record;
    }
}
