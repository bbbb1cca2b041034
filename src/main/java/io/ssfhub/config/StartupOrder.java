package io.ssfhub.config;

/** Priorities of the start-up observers. Kafka consumers start at 1000. */
public final class StartupOrder {
    public static final int KEYS = 50;
    public static final int SOURCES = 100;
    public static final int TOPICS = 200;
    public static final int STATE = 300;

    private StartupOrder() {}
}
