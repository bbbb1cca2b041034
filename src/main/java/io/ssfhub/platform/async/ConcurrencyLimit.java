package io.ssfhub.platform.async;

import io.smallrye.mutiny.Uni;
import java.util.ArrayDeque;
import java.util.Queue;

/** Limits how many tasks run at once, without blocking a thread. Waiting tasks start in the order of their arrival. */
public final class ConcurrencyLimit {
    private final int max;
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private int running;

    public ConcurrencyLimit(int max) {
        this.max = max;
    }

    /**
     * Runs the task when it is its turn. The task must have its own timeout. Cancelling removes a waiting task. A task
     * that has started runs to its end and counts until then, because a server keeps working on an abandoned request.
     */
    public <T> Uni<T> run(Uni<T> task) {
        return Uni.createFrom()
                .deferred(() -> Unis.onCallerContext(Uni.createFrom().<T>emitter(caller -> {
                    Runnable start = () -> task.onTermination()
                            .invoke(this::startNext)
                            .subscribe()
                            .with(caller::complete, caller::fail);
                    caller.onTermination(() -> remove(start));
                    if (startOrQueue(start)) {
                        start.run();
                    }
                })));
    }

    private synchronized boolean startOrQueue(Runnable start) {
        if (running == max) {
            waiting.add(start);
            return false;
        }
        running++;
        return true;
    }

    private synchronized void remove(Runnable start) {
        waiting.remove(start);
    }

    private void startNext() {
        Runnable next;
        synchronized (this) {
            next = waiting.poll();
            if (next == null) {
                running--;
                return;
            }
        }
        next.run();
    }
}
