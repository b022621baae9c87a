package io.plumbline.internal.data.text;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.plumbline.error.InvalidInputException;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Thorough;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables that were laid out for people. Lines are separated by ~ here, and _ is a missing value. */
class UntidyTextTest {
    private static final String DROP = "bad-rows = drop";

    @TempDir
    Path folder;

    private Path write(String lines) throws IOException {
        return Files.writeString(folder.resolve("data.csv"), lines.replace('~', '\n'));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '`', textBlock = """
        x~1~:~***~..~…~2~2               ¦               ¦ 1 _ _ _ _ 2 2     ¦ '***' in the column 'x' was read as missing
        x~:~:~:~:~1.5~2                  ¦               ¦ _ _ _ _ 1.5 2.0   ¦ ':' in the column 'x'
        x~1~..                           ¦               ¦ 1 _               ¦ '..' in the column 'x'
        x~2024-01-31~--/--/--            ¦               ¦ 2024-01-31 _      ¦ '--/--/--'
        x~a~***~b                        ¦               ¦ a *** b           ¦
        x~0~+~++~+++                     ¦               ¦ 0 + ++ +++        ¦
        x~1~:                            ¦ missing = [":"] ¦ 1 _             ¦
        x~2.701~246~1.050                ¦ separator = "," ¦ 2.701 246.0 1.05  ¦ data.decimal = ","
        x;y~2,701;1,5~246;2              ¦               ¦ 2.701|1.5 246.0|2.0 ¦ data.decimal = "."
        x~2.701~246                      ¦ decimal = "," ¦ 2701.0 246.0      ¦
        x~2.701~246                      ¦ decimal = "." ¦ 2.701 246.0       ¦
        x~2.701~246~0.125                ¦               ¦ 2.701 246.0 0.125 ¦
        x~2.701~246~2.5                  ¦               ¦ 2.701 246.0 2.5   ¦
        x~2.701~2460                     ¦ separator = "," ¦ 2.701 2460.0      ¦
        x~2.701~1.246                    ¦ separator = "," ¦ 2.701 1.246       ¦
        x,g,y~1,"a,2~3,b,4~5,c",6~7,d,8  ¦               ¦ 1|a,2~3,b,4~5,c|6 7|d|8 ¦ line 2: a quoted field runs over lines that look like rows
        start_date~45322~45323           ¦               ¦ 45322 45323       ¦ look like a spreadsheet's dates
        date~45322~45323                 ¦ types.date = integer ¦ 45322 45323 ¦
        updates~45322~45323              ¦               ¦ 45322 45323       ¦
        x,g~1,a~2,"~3,"~4,b              ¦               ¦ 1|a 2|~3, 4|b     ¦ line 3: a quoted field
        x,g~1,"12 High St,~Leeds"~2,b    ¦               ¦ 1|12 High St,~Leeds 2|b ¦
        x,y~kg,m/s~1,2~3,4               ¦ bad-rows = drop ¦ _|_ 1|2 3|4     ¦ line 2 looks like a row of units
        x,g~1,a~2,b~x,g~3,a              ¦ bad-rows = drop ¦ 1|a 2|b _|_ 3|a ¦ pooled
        x,y~1,2~3,4~u,v~5,6              ¦ bad-rows = drop ¦ 1|2 3|4 _|_ 5|6 ¦ line 4: this row (u, v) looks like a second header
        y,x~1,2~3,4~c,x~5,6              ¦ missing = [c, x] ¦ 1|2 3|4 _|_ 5|6 ¦
        x,y~1,2~3,4~~refused,unknown~5,6 ¦ missing = [refused, unknown] ¦ 1|2 3|4 _|_ 5|6 ¦
        x,y,g~1,2,"5 Elm St, Apt 2~Salem, 97301"~3,4,b ¦ ¦ 1|2|5 Elm St, Apt 2~Salem, 97301 3|4|b ¦
        treated,smoker~no,never~treated,smoker ¦         ¦ no|never treated|smoker ¦
        """)
    void readsAndSaysWhatIsDoubtful(String lines, String keys, String rows, String warning) throws IOException {
        Reads read = Reads.toFit(write(lines), Objects.toString(keys, ""));
        assertThat(read.text().replace('\n', '~')).isEqualTo(rows);
        if (warning == null) {
            assertThat(read.warnings()).allMatch(said -> said.contains("was read as text"));
        } else {
            assertThat(read.said()).contains(warning);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "~Yearly~x,y~5,6~7,8",
                ",~Yearly,~x,y~5,6~7,8",
                "~~u,v~5,6",
                "~~u,v~kg,m~5,6",
                "~Table 2~u,v,w~5,6,7",
                "9,9~9,9~y,z~5,6",
                "~~y,x~a,6~b,7~c,8~d,9~e,1~f,2"
            })
    void neverPoolsASecondTable(String rest) throws IOException {
        Path file = write("x,y~1,2~3,4~5,6~" + rest);
        for (String keys : List.of("", DROP)) {
            assertThatThrownBy(() -> Reads.toFit(file, keys))
                    .isInstanceOf(InvalidInputException.class)
                    .hasMessageContainingAll("line 7: a second header", "data.skip-lines = 6")
                    .hasMessageNotContaining("bad-rows");
        }
        assertThat(Reads.toFit(file, "skip-lines = 6\n" + DROP).text()).contains("|6");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "land,2021,2022~a,1,2~b,3,4~c,5,6~land,2023,2024~a,7,8",
                "État,2021,2022~a,1,2~b,3,4~c,5,6~État,2023,2024~a,7,8",
                "land,x,y~a,1,2~b,3,4~~land,2023,2024~a,7,8"
            })
    void takesNoHeaderOfYearsForARow(String lines) throws IOException {
        Path file = write(lines);
        Expect.refusal(() -> Reads.toFit(file, DROP), "line 5: a second header", "data.skip-lines = 4");
        assertThat(Reads.toFit(file, "skip-lines = 4").text()).isEqualTo("a|7|8");
    }

    @ParameterizedTest
    @ValueSource(strings = {"x,y~1,2", "\uFEFFx,y~1,2", "u,v~1,2", "~Yearly~x,y~1,2", "~Yearly~u,v~1,2"})
    @Thorough
    void findsASecondHeaderBeyondTheSample(String rest) throws IOException {
        String half = "1000000.5,2000000.5~".repeat(46_000);
        Path file = write("x,y~" + half + half + rest + "~" + half + half);
        assertThatThrownBy(() -> Reads.toFit(file, ""))
                .hasMessageContaining("second header")
                .hasMessageNotContaining("bad-rows");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '`', textBlock = """
        g,x~,(kg)~a,1~b,2           ¦ line 2: the row under the header looks like a row of units
        x,y,z~°C,,1~1,2,3~4,5,6     ¦ row of units
        g,x~a,oops~b,1~c,2          ¦ line 2: the value 'oops'
        g,x~a,1~~b,2~~c,oops~~d,3   ¦ line 6: the value 'oops'
        g,x~a,1~b,2~c,oops~d,3      ¦ line 4: the value 'oops'
        x,y~1,2~3,4~n.k.,n.k.~5,6   ¦ line 4: the value 'n.k.'
        x,y~1,2~3,4~~Source,Census  ¦ line 5: the value 'Source'
        x,y~$1,1~$2,1~$ -,1          ¦ '$ -'
        """)
    void tellsUnitsAndSlipsFromHeaders(String lines, String message) throws IOException {
        Path file = write(lines);
        Expect.refusal(() -> Reads.toFit(file, ""), message, DROP);
        assertThat(Reads.toFit(file, DROP).text()).contains("_");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '`', textBlock = """
        ,~x,y~,~1,2~~ ~"",""~3,4~,~~   ¦ 1|2 3|4 ¦ _|_ 1|2 _|_ 3|4 _|_
        x;y~1;2~;~3;4                  ¦ 1|2 3|4 ¦ 1|2 _|_ 3|4
        g,y~a,2~,~Total,2~,~           ¦ a|2     ¦ a|2 _|_
        x~~1~~~2~~~                    ¦ 1 2     ¦ _ 1 _ _ 2
        x~1~""~                        ¦ 1       ¦ 1 _
        x  y~1  2~   ~3  4~            ¦ 1|2 3|4 ¦ 1|2 3|4
        """)
    void anEmptyRowIsScoredButNotFitted(String lines, String fitted, String scored) throws IOException {
        for (String end : List.of("\n", "\r\n", "\r\r\n")) {
            Path file = write(lines.replace("~", end));
            assertThat(Reads.toFit(file, "").text()).isEqualTo(fitted);
            for (long step : new long[] {1, 3, 1000}) {
                // Totals are known to be last only to the split that they are in.
                if (step == 1000 || !lines.contains("Total")) {
                    assertThat(Reads.of(file, "", true, step).text()).isEqualTo(scored);
                }
            }
        }
    }

    @Test
    void passesOverALongListOfSettingsButNotOverATable() throws IOException {
        String pairs =
                IntStream.range(0, 12).mapToObj(i -> "gain" + i + "," + i + "~").collect(joining());
        String table = "~t,u,v~" + "1,2,3~".repeat(30);
        assertThat(Reads.toFit(write("Device,Probe~" + pairs + table), "").rows())
                .hasSize(30)
                .containsOnly("1|2|3");
        Path two = write("site,v~" + pairs + table);
        Expect.refusal(() -> Reads.toFit(two, ""), "line 15", "second header");
    }

    @Test
    void readsAFieldThatWasEditedUnderTwoEncodings() throws IOException {
        Path file = Files.write(
                folder.resolve("data.csv"), "g,x\nZo\u00EB B\u00C3\u00B6ll,1\n".getBytes(StandardCharsets.ISO_8859_1));
        assertThat(Reads.toFit(file, "").text()).isEqualTo("Zoë Böll|1");
    }

    @Test
    void aPathEndsBeforeAFieldThatStartsWithTheSeparator() throws IOException {
        assertThat(Reads.toFit(write("x,g,h~1,\"C:\\\",\",a\"~2,\"12\\\",\",b~3,c,d"), "")
                        .rows())
                .containsExactly("1|C:\\|,a", "2|12\",|b", "3|c|d");
    }

    @Test
    void anEscapeReadsTheSameAtAnyDepth() throws IOException {
        String plain =
                IntStream.range(0, 20_000).mapToObj(i -> "nail," + i + "~").collect(joining());
        String pipe = "\"12\\\" pipe\",1~";
        for (String top : List.of("", pipe)) {
            assertThat(Reads.toFit(write("g,x~" + top + plain + pipe + "\"C:\\\",2~\"12\"\" pipe\",3"), "")
                            .rows())
                    .endsWith("12\" pipe|1", "C:\\|2", "12\" pipe|3");
        }
    }

    @Test
    void aFooterOfNamesAndADateIsNoSecondTable(@TempDir Path scratch) throws IOException {
        Path file = Files.writeString(
                scratch.resolve("footer.csv"), "x,y\n1,2\n2,4\n3,5\n4,9\n5,9\n\nSource,Office\nUpdated,2024-01-31\n");

        assertThat(Reads.toFit(file, "bad-rows = drop").rows())
                .hasSize(7)
                .element(6)
                .asString()
                .doesNotContain("2024");
    }

    /** The file is longer than the sample, after which whole numbers might be followed by fractions. */
    @ParameterizedTest
    @CsvSource(delimiter = '¦', textBlock = """
        9007199254740993~7          ¦ 9007199254740993 7
        9007199254740993~-7         ¦ 9007199254740993 -7
        -9223372036854775807~+7     ¦ -9223372036854775807 7
        9007199254740993~oops~7     ¦ 9007199254740993 _ 7
        -123456789012345~7          ¦ -1.23456789012345E14 7.0
        9007199254740993~0.5        ¦ 9.007199254740992E15 0.5
        """)
    void keepsIdentifiersOf64BitsExact(String values, String expected) throws IOException {
        String rest = ("1," + "x".repeat(1000) + "~").repeat(2000);
        Reads read = Reads.toFit(write("id,note~" + values.replace("~", ",a~") + ",a~" + rest), DROP);
        assertThat(read.rows().stream().map(row -> row.substring(0, row.indexOf('|'))))
                .startsWith(expected.split(" ", -1));
    }
}
