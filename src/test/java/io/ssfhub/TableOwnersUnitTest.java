package io.ssfhub;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Checks the SQL in the sources: one area writes each table, and no area below that one reads it. */
class TableOwnersUnitTest {
    private static final Path SOURCES = Path.of("src/main/java/io/ssfhub");
    private static final Pattern WRITE = Pattern.compile("(?:insert into|(?<!for |do )update|delete from) (\\w+)");
    private static final Pattern READ = Pattern.compile("(?:from|join) (\\w+)");
    private static final Pattern STRING = Pattern.compile("(?s)\"\"\".*?\"\"\"|\"[^\"\\n]*\"");

    @Test
    void oneAreaWritesEachTable() throws IOException {
        Map<String, Set<String>> writers = areasByTable(WRITE);

        assertThat(writers).hasSizeGreaterThan(25);
        assertThat(writers.remove("delivery"))
                .as("a stream's SETs are deliveries too")
                .containsExactly("action", "transmitter");
        assertThat(writers)
                .allSatisfy((table, areas) -> assertThat(areas).as(table).hasSize(1));
    }

    @Test
    void noAreaReadsATableOfAnAreaAboveIt() throws IOException {
        Map<String, Set<String>> readers = areasByTable(READ);

        assertThat(areasByTable(WRITE))
                .allSatisfy((table, writers) -> assertThat(readers.getOrDefault(table, Set.of()))
                        .as(table)
                        .allMatch(reader -> ArchitectureUnitTest.ORDER.indexOf(reader)
                                >= ArchitectureUnitTest.ORDER.indexOf(
                                        writers.iterator().next())));
    }

    private static Map<String, Set<String>> areasByTable(Pattern statement) throws IOException {
        Set<String> tables = new HashSet<>();
        for (Path migration : filesIn(Path.of("src/main/resources/db/migration"))) {
            Pattern.compile("create (?:unlogged )?table (\\w+)")
                    .matcher(Files.readString(migration))
                    .results()
                    .forEach(table -> tables.add(table.group(1)));
        }
        Map<String, Set<String>> areas = new TreeMap<>();
        for (Path file : filesIn(SOURCES)) {
            String source = Files.readString(file);
            if (source.contains("platform.database") || source.contains("SqlClient")) {
                STRING.matcher(source.replaceAll("@Audited.*", ""))
                        .results()
                        .flatMap(text -> statement.matcher(text.group()).results())
                        .filter(use -> tables.contains(use.group(1)))
                        .forEach(use -> areas.computeIfAbsent(use.group(1), table -> new TreeSet<>())
                                .add(SOURCES.relativize(file).getName(0).toString()));
            }
        }
        return areas;
    }

    private static List<Path> filesIn(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(Files::isRegularFile).toList();
        }
    }
}
