package io.ssfhub.admin.audit;

import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import io.ssfhub.platform.rest.Paging;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;

/** One change that an operator has made. */
@Entity
@Table(name = "audit")
public class AuditEntry extends PanacheEntityBase {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    @Column(name = "number")
    long id;

    @Column(name = "at")
    Instant madeAt;

    String operator;
    String change;
    String target;

    Paging.Position position() {
        return new Paging.Position(madeAt, id);
    }
}
