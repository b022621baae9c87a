package io.plumbline.internal.output.report;

import io.plumbline.table.Table;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** One titled part of the report's page. */
record Section(
        String title,
        String note,
        List<Map<String, String>> cards,
        List<Map<String, Object>> grids,
        List<Figure> figures) {
    static Section titled(String title) {
        return new Section(title, "", List.of(), List.of(), List.of());
    }

    Section withNote(String text) {
        return new Section(title, text, cards, grids, figures);
    }

    Section withCards(List<Map<String, String>> shown) {
        return new Section(title, note, shown, grids, figures);
    }

    /** With one more table, of those of the columns that it has. */
    Section plus(String heading, Table table, List<String> columns) {
        return new Section(
                title,
                note,
                cards,
                Stream.concat(grids.stream(), Stream.of(HtmlTables.grid(heading, table, columns)))
                        .toList(),
                figures);
    }

    Section plus(List<Figure> more) {
        return new Section(
                title,
                note,
                cards,
                grids,
                Stream.concat(figures.stream(), more.stream()).toList());
    }

    Section plus(Optional<Figure> more) {
        return plus(more.stream().toList());
    }

    /** As the template takes it. */
    Map<String, Object> values() {
        return Map.of(
                "title",
                title,
                "note",
                note,
                "cards",
                cards,
                "grids",
                grids,
                "figures",
                figures.stream().map(Section::values).toList());
    }

    private static Map<String, Object> values(Figure figure) {
        return Map.of(
                "title",
                figure.chart().title(),
                "svg",
                figure.chart().svg(),
                "caption",
                figure.caption(),
                "wide",
                figure.chart().isWide(),
                "legend",
                figure.legend());
    }
}
