package io.plumbline.internal.engine.spark;

import io.plumbline.internal.common.Failures;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.engine.spark.Scope.Item;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.spark.sql.catalyst.analysis.MultiAlias;
import org.apache.spark.sql.catalyst.analysis.Star;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAlias;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.analysis.UnresolvedExtractValue;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.LambdaFunction;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.UnresolvedNamedLambdaVariable;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.collection.Seq;

/** Restates the expressions of one select list in terms of the source's columns. */
final class SelectList {
    /** Functions that may be called without parentheses, and then parse as columns. */
    private static final Set<String> BARE_FUNCTIONS =
            Set.of("current_date", "current_timestamp", "current_time", "current_user", "session_user");

    private final Scope from;
    private final Predicate<String> inSource;
    private final Set<String> mentioned;
    private final List<Item> items = new ArrayList<>();

    /** Adds to {@code mentioned} the folded names of the source's columns that the expressions name. */
    SelectList(Scope from, Predicate<String> inSource, Set<String> mentioned) {
        this.from = from;
        this.inSource = inSource;
        this.mentioned = mentioned;
    }

    Scope select(List<?> expressions) {
        expressions.forEach(expression -> add((Expression) expression));
        return from.with(List.copyOf(items));
    }

    Derivation derive(Expression expression) {
        return derive(expression, Set.of());
    }

    private void add(Expression expression) {
        if (expression instanceof Star star) {
            expand(star);
        } else if (expression instanceof Alias alias) {
            items.add(Item.named(alias.name(), derive(alias.child())));
        } else if (expression instanceof MultiAlias aliases) {
            Internals.list(aliases.names())
                    .forEach(name -> items.add(Item.named(name, Derivation.opaque(Lineage.GENERATES))));
        } else if (expression instanceof UnresolvedAlias unnamed) {
            add(unnamed.child());
        } else {
            items.add(Item.named(defaultName(expression), derive(expression)));
        }
    }

    /** A column keeps its name, even through a cast. Anything else is named by its text. */
    private static String defaultName(Expression expression) {
        if ((expression instanceof Cast cast ? cast.child() : expression) instanceof UnresolvedAttribute column) {
            return column.nameParts().last();
        }
        try {
            return expression.sql().replace("`", "");
        } catch (Exception unresolved) {
            return expression.nodeName();
        }
    }

    private void expand(Star star) {
        List<String> target = names(part(star, "target"));
        List<Item> all =
                target.isEmpty() ? from.items() : from.only(target.get(0)).items();
        if (!target.isEmpty() && (all.isEmpty() || target.size() > 1)) {
            Derivation struct = column(target);
            all = List.of(Item.unnamed(name -> field(struct, name), false));
        }
        Set<String> except = new HashSet<>();
        for (Object excepted : part(star, "excepts")) {
            List<String> name = names(Internals.list((Seq<?>) excepted));
            if (name.size() == 1 || !from.only(name.get(0)).items().isEmpty()) {
                column(name);
                except.add(Names.fold(name.get(name.size() - 1)));
            }
        }
        all.stream().filter(item -> !except.contains(item.name())).forEach(item -> items.add(item.without(except)));
        part(star, "replacements").forEach(replacement -> add((Expression) replacement));
    }

    /** A list that a star may have. Spark 3.5 lacks some kinds of star, so they cannot be named here. */
    private static List<?> part(Star star, String name) {
        Object value = Arrays.stream(star.getClass().getMethods())
                .filter(method -> method.getName().equals(name))
                .findFirst()
                .map(method -> Failures.explaining("data.query", () -> method.invoke(star)))
                .orElse(Option.empty());
        Object present = value instanceof Option<?> option && option.isDefined() ? option.get() : value;
        return present instanceof Seq<?> list ? Internals.list(list) : List.of();
    }

    private static List<String> names(List<?> parts) {
        return parts.stream().map(String::valueOf).toList();
    }

    /** With the folded names that enclosing lambdas bind. */
    private Derivation derive(Expression expression, Set<String> bound) {
        if (expression instanceof UnresolvedAttribute column) {
            return column(Internals.list(column.nameParts()));
        } else if (expression instanceof UnresolvedNamedLambdaVariable variable) {
            // The parser takes every name in the body of a lambda for a variable.
            List<String> name = Internals.list(variable.nameParts());
            return bound.contains(Names.fold(name.get(0))) ? new Derivation(variable, List.of(), null) : column(name);
        } else if (expression.nodeName().equals("PipeExpression")) {
            return derive(expression.children().head(), bound);
        }
        Set<String> inner = bound;
        if (expression instanceof LambdaFunction lambda) {
            inner = new HashSet<>(bound);
            for (var argument : Internals.list(lambda.arguments())) {
                inner.add(Names.fold(argument.name()));
            }
        }
        List<Expression> children = new ArrayList<>();
        Set<String> reads = new LinkedHashSet<>();
        String obstacle = obstacle(expression);
        for (Expression child : Internals.list(expression.children())) {
            Derivation part = derive(child, inner);
            children.add(part.expression());
            reads.addAll(part.reads());
            obstacle = obstacle == null ? part.obstacle() : obstacle;
        }
        return new Derivation(
                obstacle == null ? expression.withNewChildren(Internals.sequence(children)) : expression,
                List.copyOf(reads),
                obstacle);
    }

    private static @Nullable String obstacle(Expression expression) {
        if (expression instanceof PlanExpression<?>) {
            return "has a subquery";
        } else if (expression instanceof Star) {
            return "has * inside a function";
        }
        return expression.nodeName().endsWith("WindowExpression") ? "has a window function" : null;
    }

    /** A column, perhaps after its table and before some fields. */
    private Derivation column(List<String> name) {
        boolean qualified = name.size() > 1 && !from.only(name.get(0)).items().isEmpty();
        Scope scope = qualified ? from.only(name.get(0)) : from;
        String column = name.get(qualified ? 1 : 0);
        // An earlier alias of the same list counts only if the table has no such column.
        Optional<Item> alias = items.stream()
                .filter(item -> !qualified && item.name() != null && item.mayHave(column))
                .findFirst();
        Optional<Item> known = scope.surely(column, inSource).or(() -> alias);
        if (known.isEmpty() && BARE_FUNCTIONS.contains(Names.fold(column))) {
            return new Derivation(UnresolvedAttribute.quoted(column), List.of(), null);
        }
        Optional<Item> item = known.or(() -> scope.find(column, inSource));
        if (alias.isEmpty() && item.filter(Item::ofSource).isPresent()) {
            mentioned.add(Names.fold(column));
        }
        Derivation derivation = item.map(found -> found.derivation().apply(column))
                .orElseGet(() -> Derivation.opaque("has a column, '" + column + "', whose origin is not clear"));
        for (String field : name.subList(qualified ? 2 : 1, name.size())) {
            derivation = field(derivation, field);
        }
        return derivation;
    }

    private static Derivation field(Derivation struct, String name) {
        return new Derivation(
                new UnresolvedExtractValue(struct.expression(), Literal.create(name, DataTypes.StringType)),
                struct.reads(),
                struct.obstacle());
    }
}
