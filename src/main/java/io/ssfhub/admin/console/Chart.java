package io.ssfhub.admin.console;

import io.ssfhub.admin.subjects.OverviewService.EventCount;
import java.util.List;

/**
 * The bars of the overview's chart, in a box that is 100 units high.
 *
 * @param top the value at the top of the vertical axis, which is even
 */
public record Chart(List<Bar> bars, long top, long accepted, long rejected) {
    private static final int HEIGHT = 100;

    /** The rejected events are stacked on the accepted ones. */
    public record Bar(EventCount count, long acceptedHeight, long rejectedHeight) {
        public long acceptedTop() {
            return HEIGHT - acceptedHeight;
        }

        public long rejectedTop() {
            return acceptedTop() - rejectedHeight;
        }
    }

    static Chart of(List<EventCount> counts) {
        long peak = counts.stream()
                .mapToLong(count -> count.accepted() + count.refused())
                .max()
                .orElse(0);
        long step = 2 * (long) Math.pow(10, Math.max(0, Math.floor(Math.log10(peak / 4.0))));
        long top = Math.max(1, (peak + step - 1) / step) * step;
        return new Chart(
                counts.stream()
                        .map(count -> new Bar(count, height(count.accepted(), top), height(count.refused(), top)))
                        .toList(),
                top,
                counts.stream().mapToLong(EventCount::accepted).sum(),
                counts.stream().mapToLong(EventCount::refused).sum());
    }

    /** Any count above zero gets a bar that is tall enough to see. */
    private static long height(long value, long top) {
        return value == 0 ? 0 : Math.max(2, value * HEIGHT / top);
    }

    public long middle() {
        return top / 2;
    }
}
