package io.ssfhub.benchmark;

/** The lengths of a benchmark run, from the system properties that docs/reference/performance.md lists. */
final class Plan {
    static final int ROUNDS = Integer.getInteger("benchmark.rounds", 5);

    /** Rounds that run first and are not counted. On two busy cores, the JIT compiler needs this many. */
    static final int WARM_UP = Integer.getInteger("benchmark.warm-up", 5);

    /** The length of one measurement. */
    static final int SECONDS = Integer.getInteger("benchmark.seconds", 4);

    static final String HEAP_OPTIONS = "-Xms256m -Xmx256m -XX:+ExitOnOutOfMemoryError";

    /** The hub's JVM options. In a heap this small, G1 would mark continuously. */
    static final String JAVA_OPTIONS = HEAP_OPTIONS + " -XX:+UseSerialGC " + System.getProperty("benchmark.jvm", "");

    private Plan() {}
}
