package io.plumbline.internal.data.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDateTime;
import java.time.LocalTime;

/** A cell of a workbook that is not text. No decimal mark or order of dates bears on it. */
sealed interface Cell {
    /** How it is spelled as a level, and in a message. */
    String text();

    record Numeric(BigDecimal value) implements Cell {
        /** Excel shows no more, and hides the noise of its arithmetic that way. */
        private static final MathContext SHOWN = new MathContext(15);

        /** Whether it is a whole number that fits a long. */
        boolean isWhole() {
            return value.stripTrailingZeros().scale() <= 0 && value.precision() - value.scale() < 19;
        }

        @Override
        public String text() {
            BigDecimal shown = (isWhole() ? value : value.round(SHOWN)).stripTrailingZeros();
            int magnitude = shown.precision() - shown.scale();
            return magnitude > -10 && magnitude < 19 ? shown.toPlainString() : shown.toString();
        }
    }

    record Moment(LocalDateTime value) implements Cell {
        @Override
        public String text() {
            return value.toLocalTime().equals(LocalTime.MIDNIGHT)
                    ? value.toLocalDate().toString()
                    : value.toString();
        }
    }

    record Flag(boolean value) implements Cell {
        @Override
        public String text() {
            return value ? "TRUE" : "FALSE";
        }
    }

    /** A formula that was saved without its result, as libraries save them. */
    record Uncalculated() implements Cell {
        @Override
        public String text() {
            return "";
        }
    }
}
