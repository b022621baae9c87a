package io.plumbline.internal.output.report;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.text.StringEscapeUtils;

/**
 * A chart as inline SVG, styled by the report's classes. The charting libraries for Java measure text through AWT, and
 * so need fonts that a cluster's driver often lacks.
 */
final class Chart {
    private static final int HALF_PAGE = 400;
    private static final int WHOLE_PAGE = 830;
    private static final int TOP = 10;
    private static final int BOTTOM = 42;
    private static final int RIGHT = 14;

    private static final int MAX_LABEL = 26;

    private final String title;
    private final Axis x;
    private final Axis y;
    private final int left;
    private final int width;
    private final int height;
    private final StringBuilder marks = new StringBuilder();
    private final StringBuilder frame = new StringBuilder();

    Chart(String title, String xLabel, Axis x, String yLabel, Axis y) {
        this(title, xLabel, x, yLabel, y, false);
    }

    /** A wide chart takes the page's whole width. */
    Chart(String title, String xLabel, Axis x, String yLabel, Axis y, boolean wide) {
        this(title, xLabel, x, y, y.ticks(), 24, wide ? WHOLE_PAGE : HALF_PAGE, 280);
        text(
                frame,
                "axis-label",
                "middle",
                -(TOP + height - BOTTOM) / 2.0,
                13,
                Text.shorten(yLabel, 32),
                " transform=\"rotate(-90)\"");
    }

    /** A chart with a named row for each of 0, −1, −2 and so on. */
    Chart(String title, String xLabel, Axis x, List<String> rows) {
        this(
                title,
                xLabel,
                x,
                new Axis(Axis.Type.LINEAR, 0.4 - rows.size(), 0.6),
                IntStream.range(0, rows.size())
                        .mapToObj(i -> new Axis.Tick(-i, Text.shorten(rows.get(i), MAX_LABEL)))
                        .toList(),
                4,
                HALF_PAGE,
                TOP + BOTTOM + 20 * Math.max(3, rows.size()));
    }

    private Chart(
            String title, String xLabel, Axis x, Axis y, List<Axis.Tick> yTicks, int margin, int width, int height) {
        this.width = width;
        this.title = title;
        this.x = x;
        this.y = y;
        this.height = height;
        left = margin
                + 6
                + (int) Math.min(
                        width * 0.75,
                        yTicks.stream()
                                .mapToDouble(tick -> width(tick.label()))
                                .max()
                                .orElse(0));
        for (Axis.Tick tick : yTicks) {
            segment(frame, "grid", left, down(tick.value()), width - RIGHT, down(tick.value()));
            text(frame, "tick", "end", left - 5, down(tick.value()) + 4, tick.label(), "");
        }
        double free = 0;
        for (Axis.Tick tick : x.ticks()) {
            double at = across(tick.value());
            double half = width(tick.label()) / 2;
            segment(frame, "grid", at, TOP, at, height - BOTTOM);
            if (at - half >= free && at + half <= width) {
                text(frame, "tick", "middle", at, height - BOTTOM + 15, tick.label(), "");
                free = at + half + 4;
            }
        }
        text(frame, "axis-label", "middle", (left + width - RIGHT) / 2.0, height - 7, Text.shorten(xLabel, 44), "");
    }

    @CanIgnoreReturnValue
    Chart points(String style, double[] xs, double[] ys) {
        String radius = xs.length <= 40 ? "4" : xs.length <= 400 ? "2.4" : "1.7";
        marks.append("<g class=\"").append(style).append("\">");
        finite(xs, ys)
                .forEach(i -> marks.append("<circle cx=\"")
                        .append(format(across(xs[i])))
                        .append("\" cy=\"")
                        .append(format(down(ys[i])))
                        .append("\" r=\"")
                        .append(radius)
                        .append("\"/>"));
        marks.append("</g>");
        return this;
    }

    /** Joins the points from left to right. */
    @CanIgnoreReturnValue
    Chart line(String style, double[] xs, double[] ys) {
        marks.append("<polyline class=\"")
                .append(style)
                .append("\" points=\"")
                .append(String.join(" ", coordinates(xs, ys)))
                .append("\"/>");
        return this;
    }

    @CanIgnoreReturnValue
    Chart band(String style, double[] xs, double[] lows, double[] highs) {
        List<String> back = new ArrayList<>(coordinates(xs, lows));
        Collections.reverse(back);
        marks.append("<polygon class=\"")
                .append(style)
                .append("\" points=\"")
                .append(String.join(" ", coordinates(xs, highs)))
                .append(' ')
                .append(String.join(" ", back))
                .append("\"/>");
        return this;
    }

    @CanIgnoreReturnValue
    Chart segment(String style, double x1, double y1, double x2, double y2) {
        if (Double.isFinite(across(x1) + down(y1) + across(x2) + down(y2))) {
            segment(marks, style, across(x1), down(y1), across(x2), down(y2));
        }
        return this;
    }

    @CanIgnoreReturnValue
    Chart horizontal(double value) {
        return segment(
                "rule",
                x.type() == Axis.Type.LOGARITHMIC ? Math.pow(10, x.low()) : x.low(),
                value,
                x.type() == Axis.Type.LOGARITHMIC ? Math.pow(10, x.high()) : x.high(),
                value);
    }

    @CanIgnoreReturnValue
    Chart vertical(double value) {
        return segment("rule", value, y.low(), value, y.high());
    }

    /** The line y = x. */
    @CanIgnoreReturnValue
    Chart diagonal() {
        return segment("rule", x.low(), x.low(), x.high(), x.high());
    }

    Axis x() {
        return x;
    }

    /** An inner svg element clips the marks to the plot. */
    String svg() {
        String box = left + " " + TOP + " " + (width - RIGHT - left) + " " + (height - BOTTOM - TOP);
        String place = "x=\"" + left + "\" y=\"" + TOP + "\" width=\"" + (width - RIGHT - left) + "\" height=\""
                + (height - BOTTOM - TOP) + "\"";
        return "<svg role=\"img\" aria-label=\"" + escape(title) + "\" viewBox=\"0 0 " + width + " " + height + "\">"
                + frame + "<svg " + place + " viewBox=\"" + box + "\">" + marks + "</svg><rect class=\"box\" " + place
                + "/></svg>";
    }

    boolean isWide() {
        return width == WHOLE_PAGE;
    }

    String title() {
        return title;
    }

    private IntStream finite(double[] xs, double[] ys) {
        return IntStream.range(0, xs.length).filter(i -> Double.isFinite(across(xs[i]) + down(ys[i])));
    }

    private List<String> coordinates(double[] xs, double[] ys) {
        return finite(xs, ys)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> xs[i]))
                .map(i -> format(across(xs[i])) + "," + format(down(ys[i])))
                .toList();
    }

    private double across(double value) {
        return left + x.share(value) * (width - RIGHT - left);
    }

    private double down(double value) {
        return height - BOTTOM - y.share(value) * (height - BOTTOM - TOP);
    }

    private static void segment(StringBuilder svg, String style, double x1, double y1, double x2, double y2) {
        svg.append("<path class=\"")
                .append(style)
                .append("\" d=\"M")
                .append(format(x1))
                .append(' ')
                .append(format(y1))
                .append('L')
                .append(format(x2))
                .append(' ')
                .append(format(y2))
                .append("\"/>");
    }

    private static void text(
            StringBuilder svg, String style, String anchor, double x, double y, String content, String attributes) {
        svg.append("<text class=\"")
                .append(style)
                .append("\" text-anchor=\"")
                .append(anchor)
                .append("\" x=\"")
                .append(format(x))
                .append("\" y=\"")
                .append(format(y))
                .append('"')
                .append(attributes)
                .append('>')
                .append(escape(content))
                .append("</text>");
    }

    /** A generous guess, for the widest of the usual system fonts. */
    private static double width(String label) {
        return label.codePoints()
                .mapToDouble(c -> c > 0x2000 || "mwMW<>=@%^".indexOf(c) >= 0
                        ? 11.5
                        : Character.isUpperCase(c) ? 9 : "iljtfr.,:() ".indexOf(c) >= 0 ? 4.8 : 7.4)
                .sum();
    }

    private static String escape(String text) {
        return StringEscapeUtils.escapeXml10(Text.printable(text));
    }

    private static String format(double coordinate) {
        return Double.toString(Math.rint(Math.max(-9999, Math.min(9999, coordinate)) * 10) / 10);
    }
}
