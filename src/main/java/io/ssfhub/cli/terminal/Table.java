package io.ssfhub.cli.terminal;

import com.fasterxml.jackson.databind.JsonNode;
import io.ssfhub.core.json.Text;
import java.util.ArrayList;
import java.util.List;

/** Prints JSON objects as rows with aligned columns. */
public record Table(List<Column> columns) {
    private static final int MAX_CELL_WIDTH = 400;

    public static Table of(Column... columns) {
        return new Table(List.of(columns));
    }

    /** Prints the headings and the rows. Each column is as wide as its widest cell. */
    public void print(Iterable<JsonNode> rows) {
        List<List<String>> lines = new ArrayList<>(List.of(headings()));
        rows.forEach(row -> lines.add(cells(row)));
        int[] widths = new int[columns.size()];
        for (List<String> line : lines) {
            for (int i = 0; i < widths.length; i++) {
                widths[i] = Math.max(widths[i], line.get(i).length());
            }
        }
        lines.forEach(line -> printLine(line, widths));
    }

    /** Prints the table below an empty line and a title. Prints nothing if there are no rows. */
    public void printSection(String title, JsonNode rows) {
        if (!rows.isEmpty()) {
            Output.line("");
            Output.line(title);
            print(rows);
        }
    }

    /** Begins a table whose rows are not known yet, and which therefore has fixed widths. */
    public void printHeadings(int... widths) {
        printLine(headings(), widths);
    }

    public void printRow(JsonNode row, int... widths) {
        printLine(cells(row), widths);
    }

    private List<String> headings() {
        return columns.stream().map(Column::heading).toList();
    }

    private List<String> cells(JsonNode row) {
        return columns.stream()
                .map(column -> Text.printable(column.cell().apply(row), MAX_CELL_WIDTH))
                .toList();
    }

    private static void printLine(List<String> cells, int[] widths) {
        StringBuilder line = new StringBuilder();
        for (int i = 0; i < cells.size(); i++) {
            int padding = i < widths.length ? widths[i] - cells.get(i).length() : 0;
            line.append(cells.get(i)).append(" ".repeat(Math.max(0, padding) + 2));
        }
        Output.verbatim(line.toString().stripTrailing());
    }
}
