package io.ssfhub.platform.async;

import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.ssfhub.support.TestClock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RefreshingValueUnitTest {
    private static final Duration MAX_AGE = Duration.ofMinutes(1);
    private static final Duration PAST_MAX_AGE = MAX_AGE.plusNanos(1);

    private final TestClock clock = new TestClock();
    private final List<UniEmitter<? super String>> loads = new ArrayList<>();
    private final RefreshingValue<String> value =
            new RefreshingValue<>(MAX_AGE, () -> Uni.createFrom().emitter(loads::add), clock::nanoTime);

    @Test
    void theValueIsLoadedOnFirstUseAndCachedForItsMaximumAge() {
        assertThat(loads).isEmpty();
        load("first");

        clock.advance(MAX_AGE);

        assertThat(get()).isCompletedWithValue("first");
        assertThat(loads).hasSize(1);
    }

    @Test
    void callersShareTheFirstLoad() {
        CompletableFuture<String> first = get();
        CompletableFuture<String> second = get();

        loads.get(0).complete("first");

        assertThat(List.of(first, second))
                .allSatisfy(caller -> assertThat(caller).isCompletedWithValue("first"));
        assertThat(loads).hasSize(1);
    }

    @Test
    void anExpiredValueIsServedWhileOneReloadRuns() {
        load("first");
        clock.advance(PAST_MAX_AGE);

        assertThat(get()).isCompletedWithValue("first");
        assertThat(get()).isCompletedWithValue("first");
        loads.get(1).complete("second");

        assertThat(get()).isCompletedWithValue("second");
        assertThat(loads).hasSize(2);
    }

    @Test
    void aFailedReloadKeepsTheValueAndIsRetriedAfterTheMaximumAge() {
        load("first");
        clock.advance(PAST_MAX_AGE);
        get();
        loads.get(1).fail(new IOException("down"));

        assertThat(get()).isCompletedWithValue("first");
        assertThat(loads).hasSize(2);

        clock.advance(PAST_MAX_AGE);
        get();
        assertThat(loads).hasSize(3);
    }

    @Test
    void aFailedFirstLoadIsNotCached() {
        CompletableFuture<String> first = get();
        loads.get(0).fail(new IOException("down"));

        assertThat(first).isCompletedExceptionally();
        load("second");
    }

    @Test
    void freshCallersShareALoadThatStartsAfterTheyAsk() {
        get();
        CompletableFuture<String> second = value.fresh().subscribeAsCompletionStage();
        CompletableFuture<String> third = value.fresh().subscribeAsCompletionStage();

        loads.get(0).complete("old");
        assertThat(second).isNotDone();
        loads.get(1).complete("new");

        assertThat(second).isCompletedWithValue("new");
        assertThat(third).isCompletedWithValue("new");
        assertThat(loads).hasSize(2);
    }

    @Test
    void anInvalidatedValueIsNotServed() {
        load("first");
        assertThat(value.cachedValue()).isEqualTo("first");

        value.invalidate();

        assertThat(value.cachedValue()).isNull();
        load("second");
    }

    private void load(String result) {
        CompletableFuture<String> caller = get();
        assertThat(caller).isNotDone();
        loads.get(loads.size() - 1).complete(result);
        assertThat(caller).isCompletedWithValue(result);
    }

    private CompletableFuture<String> get() {
        return value.get().subscribeAsCompletionStage();
    }
}
