package io.plumbline.internal.predict;

import io.plumbline.internal.common.Names;
import io.plumbline.internal.data.text.ColumnFormat;
import io.plumbline.internal.data.text.TextOptions.ColumnType;
import io.plumbline.internal.data.text.Usage;
import io.plumbline.internal.output.FittedModel;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Adjusts how new files are read, where the model's columns are not simply theirs. */
public final class RawColumns {
    private RawColumns() {}

    /** For a look at which columns there are. Only those that the caller's own query names are read as in training. */
    public static Usage glance(FittedModel model, @Nullable String query) {
        Usage usage = Reading.usage(model, query);
        Predicate<String> named = name -> query != null && Names.fold(query).contains(Names.fold(name));
        Map<String, ColumnFormat> trained = new HashMap<>(usage.trained());
        // The type of a derived column need not suit the raw one.
        trained.replaceAll(
                (name, format) -> named.test(name) ? format : ColumnFormat.plain(format.name(), ColumnType.TEXT));
        return new Usage(named, trained, true);
    }

    /** Also reads some columns as the training files had them, whatever the training query then made of them. */
    public static Usage reading(FittedModel model, Usage usage, Collection<String> columns) {
        Set<String> raw = columns.stream().map(Names::fold).collect(Collectors.toSet());
        Map<String, ColumnFormat> trained = new HashMap<>(usage.trained());
        trained.keySet().removeAll(raw);
        model.provenance().formats().stream()
                .filter(format -> raw.contains(Names.fold(format.name())))
                .forEach(format -> trained.put(Names.fold(format.name()), format));
        return new Usage(usage.mayUse().or(name -> raw.contains(Names.fold(name))), trained, true);
    }

    /** Reads each column that stands for one of the model's as that one would be read. */
    public static Usage renaming(Usage usage, Map<String, String> givenByTrained) {
        Set<String> replaced = givenByTrained.keySet().stream().map(Names::fold).collect(Collectors.toSet());
        Set<String> given = givenByTrained.values().stream().map(Names::fold).collect(Collectors.toSet());
        Map<String, ColumnFormat> trained = new HashMap<>(usage.trained());
        trained.keySet().removeAll(replaced);
        givenByTrained.forEach((known, other) -> {
            ColumnFormat format = usage.trained().get(Names.fold(known));
            if (format != null) {
                trained.put(
                        Names.fold(other),
                        new ColumnFormat(
                                other,
                                format.type(),
                                format.decimal(),
                                format.order(),
                                format.unit(),
                                format.naIsLevel()));
            }
        });
        return new Usage(
                name -> given.contains(Names.fold(name))
                        || (usage.mayUse().test(name) && !replaced.contains(Names.fold(name))),
                trained,
                true);
    }
}
