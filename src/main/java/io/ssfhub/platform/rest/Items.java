package io.ssfhub.platform.rest;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A list or one page of it, in the form that all list endpoints use. */
public record Items<T>(List<T> items, @Nullable String nextCursor) {
    public Items(List<T> items) {
        this(items, null);
    }
}
