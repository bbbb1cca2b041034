package io.ssfhub.faults;

import io.ssfhub.cli.embedded.Ports;
import io.ssfhub.support.Hub;
import io.ssfhub.support.HubProcess;
import io.ssfhub.support.Programs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Two hub processes on the same PostgreSQL and Kafka. Each hub keeps its port when it is started again. */
final class Cluster implements AutoCloseable {
    final Infrastructure infrastructure;
    final List<Hub> hubs = new CopyOnWriteArrayList<>();

    /** Settings for the replicas that start from now on. */
    final Map<String, String> settings = new HashMap<>(Map.of("HUB_DELIVERIES_LONGEST_DELAY", "5s"));

    private final Path folder;
    private final List<Integer> ports = List.of(Ports.findFree(), Ports.findFree());
    private final List<HubProcess> processes = new ArrayList<>();

    /** No hub runs until {@link #start} is called. Closing the cluster closes the infrastructure. */
    Cluster(Path folder, Infrastructure infrastructure) {
        this.folder = folder;
        this.infrastructure = infrastructure;
    }

    void start() throws IOException {
        processes.addAll(List.of(launch(0), launch(1)));
        for (HubProcess process : processes) {
            hubs.add(process.awaitReady());
        }
    }

    private HubProcess launch(int replica) throws IOException {
        Map<String, String> environment = infrastructure.environment(replica);
        environment.putAll(settings);
        return new HubProcess(folder, environment, "serve", "--port", String.valueOf(ports.get(replica)));
    }

    HubProcess process(int replica) {
        return processes.get(replica);
    }

    void startAgain(int replica) throws IOException {
        launchAgain(replica).awaitReady();
    }

    /** Starts a replica that has exited, and does not wait until it is ready. */
    HubProcess launchAgain(int replica) throws IOException {
        processes.set(replica, launch(replica));
        return processes.get(replica);
    }

    void signal(int replica, String signal) {
        Programs.signal(signal, ProcessHandle.of(process(replica).pid()).stream());
    }

    @Override
    public void close() throws IOException {
        processes.forEach(HubProcess::kill);
        infrastructure.close();
    }
}
