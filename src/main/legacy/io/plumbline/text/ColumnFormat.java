package io.plumbline.text;

import io.plumbline.internal.data.text.TextOptions;
import java.io.Serializable;

record ColumnFormat(String name, Enum<?> type, Decimal decimal, Order order, String unit, boolean naIsLevel)
        implements Serializable {
    enum Decimal {
        POINT,
        COMMA,
        OPEN
    }

    enum Order {
        DAY_FIRST,
        MONTH_FIRST,
        OPEN
    }

    Object readResolve() {
        return new io.plumbline.internal.data.text.ColumnFormat(
                name,
                TextOptions.ColumnType.valueOf(type.name()),
                io.plumbline.internal.data.text.ColumnFormat.Decimal.valueOf(decimal.name()),
                io.plumbline.internal.data.text.ColumnFormat.Order.valueOf(order.name()),
                unit,
                naIsLevel);
    }
}
