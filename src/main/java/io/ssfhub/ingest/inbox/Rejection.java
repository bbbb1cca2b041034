package io.ssfhub.ingest.inbox;

import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import org.hibernate.annotations.Formula;
import org.jspecify.annotations.Nullable;

/** An entry of the rejection log. The rejected SET may be stored in the same row, but is never shown. */
@Entity
@Table(name = "rejection")
public class Rejection extends PanacheEntityBase {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    long id;

    String source;
    String delivery;

    @Column(name = "received_at")
    Instant receivedAt;

    String err;

    @Column(name = "check_name")
    String checkName;

    String description;

    @Nullable
    String expected;

    @Nullable
    String received;

    @Nullable
    String jti;

    @Formula("sealed is not null")
    boolean kept;

    RejectionReport report() {
        return new RejectionReport(
                String.valueOf(id),
                source,
                delivery,
                receivedAt,
                err,
                checkName,
                description,
                expected,
                received,
                jti,
                kept);
    }
}
