package io.ssfhub.platform.async;

import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ConcurrencyLimitUnitTest {
    private final ConcurrencyLimit limit = new ConcurrencyLimit(2);
    private final Map<String, UniEmitter<? super String>> started = new LinkedHashMap<>();

    @Test
    void tasksBeyondTheLimitStartInOrderAsOthersSucceedOrFail() {
        List<CompletableFuture<String>> callers =
                Stream.of("a", "b", "c", "d").map(this::run).toList();
        assertThat(started.keySet()).containsExactly("a", "b");

        started.get("b").complete("done");
        assertThat(started.keySet()).containsExactly("a", "b", "c");
        started.get("a").fail(new IOException("down"));

        assertThat(started.keySet()).containsExactly("a", "b", "c", "d");
        assertThat(callers.get(0)).isCompletedExceptionally();
        assertThat(callers.get(1)).isCompletedWithValue("done");
    }

    @Test
    void aCancelledTaskCountsUntilItEndsAndACancelledWaitingTaskNeverStarts() {
        CompletableFuture<String> abandoned = run("a");
        run("b");
        run("c").cancel(true);
        run("d");

        abandoned.cancel(true);
        assertThat(started.keySet()).containsExactly("a", "b");
        started.get("a").complete("late");

        assertThat(started.keySet()).containsExactly("a", "b", "d");
    }

    private CompletableFuture<String> run(String name) {
        return limit.run(Uni.createFrom().<String>emitter(task -> started.put(name, task)))
                .subscribeAsCompletionStage();
    }
}
