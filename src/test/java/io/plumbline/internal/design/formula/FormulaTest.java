package io.plumbline.internal.design.formula;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.Draft;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Kind;
import io.plumbline.testing.Expect;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulaTest {
    private static final List<String> DOT = List.of("a", "b", "c");

    /** The expected labels are those of R's {@code terms}. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '#', textBlock = """
        y ~ a + b + a                | 1 a b
        y ~ b:a + a + b              | 1 a b b:a
        y ~ a * b * c - a:b:c        | 1 a b c a:b a:c b:c
        y ~ (a + b + c)^2            | 1 a b c a:b a:c b:c
        y ~ .^2 - a:b                | 1 a b c a:c b:c
        y ~ a / b / c                | 1 a a:b a:b:c
        y ~ (a + b) / c              | 1 a b a:b:c
        y ~ a + b %in% a             | 1 a a:b
        y ~ a^2                      | 1 a
        y ~ -1 + a                   | a
        y ~ a - 0                    | 1 a
        y ~ 0 + a + 1                | 1 a
        y ~ y + a                    | 1 a
        y ~ `a` + `b-c` + été        | 1 a `b-c` été
        y ~ a + offset(b)            | 1 a
        y ~ I(a^2) + I(a ^ 2.0)      | 1 I(a^2)
        y ~ a > 1                    | 1 a>1
        """)
    void expandsAsRDoes(String formula, String labels) {
        Terms terms = terms(formula);
        Stream<String> names = terms.terms().stream()
                .map(term -> term.stream()
                        .map(v -> terms.variables().get(v).text().replace(" ", ""))
                        .collect(joining(":")));
        assertThat(Stream.concat(terms.intercept() ? Stream.of("1") : Stream.empty(), names)
                        .collect(joining(" ")))
                .isEqualTo(labels);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '#', textBlock = """
        y ~ x + (z       | 10 | expected )
        y ~ x +          | 7  | expected a name
        ~ x              | 0  | response
        y x              | 2  | expected ~
        y ~ speed limit  | 10 | backticks
        y ~ `x           | 4  | never closed
        y ~ x $ z        | 6  | unexpected '$'
        y ~ f(a b)       | 8  | expected , or )
        y ~ x ~ z        | 6  | at most these parts
        """)
    void pointsAtASyntaxError(String formula, int position, String problem) {
        Expect.refusal(() -> terms(formula), problem, "\n  " + formula + "\n  " + " ".repeat(position) + "^");
    }

    @Test
    void refusesWhatIsTooBig() {
        Expect.refusal(() -> terms("y ~ " + "x + ".repeat(60_000) + "x"), "limit is 200,000");
        Expect.refusal(() -> terms("y ~ " + "(".repeat(5000) + "x" + ")".repeat(5000)), "nested more than 50");
        Expect.refusal(() -> terms("y ~ I(" + "-".repeat(5000) + "x)"), "nested more than 50");
        List<String> hundred = IntStream.range(0, 100).mapToObj(j -> "x" + j).toList();
        Expect.refusal(() -> Terms.of(Parser.formula("y ~ .^10"), hundred, Expr::canonical), "20,000 terms");
        Expect.refusal(() -> terms("y ~ " + String.join(" * ", hundred)), "20,000 terms");
    }

    @Test
    void takesThousandsOfNamedColumns() {
        assertThat(terms("y ~ "
                                + IntStream.range(0, 9000)
                                        .mapToObj(j -> "x" + j)
                                        .collect(joining(" + ")))
                        .terms())
                .hasSize(9000);
    }

    @Property(tries = 500, seed = "2")
    void anyNameSurvivesQuoting(@ForAll String name) {
        assertThat(Parser.expression(new Expr.Name(name).canonical())).isEqualTo(new Expr.Name(name));
    }

    /** Whatever parses can be stored as text and read back; all else is refused in so many words. */
    @Property(tries = 20_000, seed = "3")
    @Tag("thorough")
    void muchTokenSoupParsesStablyOrIsRefused(@ForAll("soup") String text) {
        tokenSoupParsesStablyOrIsRefused(text);
    }

    @Property(tries = 2_000, seed = "3")
    void tokenSoupParsesStablyOrIsRefused(@ForAll("soup") String text) {
        Fields fields = new Fields(List.of(
                new Field("y", Kind.NUMBER),
                new Field("a", Kind.NUMBER),
                new Field("b", Kind.TEXT),
                new Field("c", Kind.DATE)));
        try {
            Formula formula = Parser.formula("y ~ " + text);
            assertThat(Parser.expression(formula.predictors().text()).canonical())
                    .isEqualTo(formula.predictors().canonical());
            Draft.of(formula, fields, Map.of(), Set.of(), Map.of(), false);
        } catch (InvalidInputException e) {
            assertThat(e.getMessage()).isNotBlank().doesNotContain("null");
        }
    }

    @Provide
    Arbitrary<String> soup() {
        Arbitrary<String> atoms = Arbitraries.of(
                "a", "b", "c", ".", "0", "1", "2", "1e400", "2.5", "'s'", "TRUE", "NA", "pi", "df = 4", "c(1, 2)",
                "1:3", "", "`", "é", ")");
        Arbitrary<String> operators =
                Arbitraries.of("+", "-", "*", "/", ":", "^", "%in%", "%%", "==", "<", "&", ",", " ");
        Arbitrary<String> functions = Arbitraries.of(
                "", "I", "factor", "poly", "ns", "bs", "scale", "log", "offset", "ifelse", "year", "fourier", "round",
                "relevel", "as.Date", "pmin", "-", "!");
        return Arbitraries.recursive(
                () -> atoms,
                inner -> Arbitraries.oneOf(
                        atoms,
                        Combinators.combine(inner, operators, inner)
                                .as((left, operator, right) -> left + operator + right),
                        Combinators.combine(functions, inner)
                                .as((function, argument) -> function + "(" + argument + ")")),
                1,
                4);
    }

    private static Terms terms(String formula) {
        return Terms.of(Parser.formula(formula), DOT, Expr::canonical);
    }
}
