package io.plumbline.internal.design.function;

import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.design.formula.Parser;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArithmeticTest {
    /** The expected values are R's; those of the calendar are from GNU date. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '#', textBlock = """
        -2^2                                     ; -4
        2^3^2                                    ; 512
        2^-1 * 3                                 ; 1.5
        7 / 2                                    ; 3.5
        -7 %% 3                                  ; 2
        7 %% -3                                  ; -2
        -7 %/% 2                                 ; -4
        1 %/% 0.1                                ; 9
        1 / 0                                    ; Infinity
        log(1000, 10)                            ; 3
        log(base = 2, 2^29)                      ; 29
        log(-1)                                  ; NaN
        round(2.5)                               ; 2
        round(0.15, 1)                           ; 0.1
        round(-1250, -2)                         ; -1200
        1^NA                                     ; 1
        NA & FALSE                               ; 0
        NA | TRUE                                ; 1
        NA > 1                                   ; NaN
        !1 == 2                                  ; 1
        ifelse(NA, 1, 2)                         ; NaN
        TRUE + TRUE                              ; 2
        3 %in% 1:4                               ; 1
        "Z" < "a"                                ; 1
        as.numeric("1e3")                        ; 1000
        as.Date("1970-01-11") + 1                ; 11
        wday(as.Date("2024-02-29"))              ; 5
        yday(as.Date("2024-12-31"))              ; 366
        day(as.Date("1969-12-31"))               ; 31
        hour(t)                                  ; 23
        day(t)                                   ; 30
        hour(t, tz = "Europe/Paris")             ; 1
        month(t, tz = "Europe/Paris")            ; 7
        t > as.Date("2024-06-30")                ; 1
        t == "2024-06-30 23:30:00"               ; 1
        """)
    void isRs(String expression, double expected) {
        List<Field> fields = List.of(new Field("t", Kind.TIMESTAMP));
        Frame frame = new Frame(fields);
        frame.setRows(1);
        frame.numbers("t")[0] = 1_719_790_200;
        Binder binder = new Binder(new Fields(fields), Map.of(), Map.of(), UnseenLevels.FAIL);
        assertThat(Double.valueOf(
                        binder.numbers(Parser.expression(expression)).values().apply(frame)[0]))
                .isEqualTo(Double.valueOf(expected));
    }

    @ParameterizedTest
    @CsvSource({
        "3, 3",
        "-0.0, 0",
        "0.1, 0.1",
        "0.30000000000000004, 0.3",
        "0.0001, 1e-04",
        "0.00012, 0.00012",
        "123456.5, 123456.5"
    })
    void levelsAreSpelledAsInR(double value, String label) {
        assertThat(Labeller.number(value)).isEqualTo(label);
    }
}
