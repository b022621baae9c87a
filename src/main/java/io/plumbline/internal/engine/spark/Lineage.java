package io.plumbline.internal.engine.spark;

import io.plumbline.internal.common.Names;
import io.plumbline.internal.engine.spark.Scope.Item;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.analysis.UnresolvedSubqueryColumnAliases;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.UnresolvedWith;
import scala.Product;

/**
 * Where the columns of a query come from in its source, the table {@code data}. It reads the parsed text, because the
 * analyzer would need every column that the query names, and new data may lack the response or those of a filter.
 */
public final class Lineage {
    static final String GENERATES = "makes several rows of one";
    private static final String JOINS = "joins tables";
    private static final String UNITES = "has a union";

    /** Steps that drop rows by their values, and leave the columns of their first child as they are. */
    private static final Set<String> FILTERS =
            Set.of("Filter", "UnresolvedHaving", "UnresolvedQualify", "Except", "Intersect");
    /** Other steps that leave the columns as they are. */
    private static final Set<String> NEUTRAL = Set.of(
            "Sort",
            "GlobalLimit",
            "LocalLimit",
            "Offset",
            "Sample",
            "Distinct",
            "UnresolvedHint",
            "Repartition",
            "RepartitionByExpression",
            "WithWindowDefinition",
            "PipeOperator");

    private final Predicate<String> inSource;
    private final Set<String> mentioned = new HashSet<>();
    private final Set<String> added = new HashSet<>();
    private final Scope result;

    /**
     * Traces a query.
     *
     * @param inSource whether the source has a column, which decides a name that could also mean something else
     */
    public Lineage(SparkSession spark, String query, Predicate<String> inSource) {
        this.inSource = inSource;
        result = trace(Sql.query(spark, query), Map.of("data", Scope.of(Item.unnamed(Derivation::copyOf, true))));
    }

    /** How the query computes one of its columns; empty if it hands on the source's column of that name, or has none. */
    public Optional<Derivation> computed(String column) {
        return result.find(column, inSource)
                .map(item -> item.derivation().apply(column))
                .filter(derivation -> !derivation.isCopyOf(column))
                .map(derivation -> derivation.hinderedBy(result.obstacle()));
    }

    /** Whether the query has a filter, which its expressions may rely on. */
    public boolean filters() {
        return result.filtered();
    }

    /** Whether the text shows that the source had this column. */
    public boolean reads(String column) {
        return mentioned.contains(Names.fold(column));
    }

    /** Whether the text shows that the source did not have this column: it is put beside all of the source's. */
    public boolean adds(String column) {
        return added.contains(Names.fold(column));
    }

    /** A step that is not row by row, in words that follow "it". */
    static String describe(LogicalPlan step) {
        return switch (step.nodeName()) {
            case "Aggregate" -> "aggregates rows";
            case "Generate" -> GENERATES;
            case "LateralJoin" -> JOINS;
            default -> "has the step " + step.nodeName().replaceFirst("^Unresolved", "");
        };
    }

    private Scope trace(LogicalPlan plan, Map<String, Scope> tables) {
        if (plan instanceof UnresolvedRelation relation) {
            String name = relation.multipartIdentifier().last();
            Scope table = relation.multipartIdentifier().size() == 1 ? tables.get(Names.fold(name)) : null;
            return (table == null ? foreign() : table).map(item -> item.in(name));
        } else if (plan instanceof UnresolvedWith with) {
            Map<String, Scope> inner = new HashMap<>(tables);
            // Pairs in Spark 3.5, and triples later.
            for (Product table : Internals.list(with.cteRelations())) {
                inner.put(
                        Names.fold((String) table.productElement(0)),
                        trace((LogicalPlan) table.productElement(1), inner));
            }
            return trace(with.child(), inner);
        }
        List<Scope> children = Internals.list(plan.children()).stream()
                .map(child -> trace(child, tables))
                .toList();
        return children.isEmpty()
                ? (plan.nodeName().equals("OneRowRelation") ? new Scope(List.of(), null, false) : foreign())
                : step(plan, children.get(0), children);
    }

    private Scope step(LogicalPlan plan, Scope first, List<Scope> children) {
        SelectList list = new SelectList(first, inSource, mentioned);
        if (plan instanceof Project project) {
            return noteAdded(list.select(Internals.list(project.projectList())));
        } else if (plan instanceof Aggregate aggregate) {
            return list.select(Internals.list(aggregate.aggregateExpressions())).hinderedBy(describe(plan));
        } else if (plan instanceof SubqueryAlias alias) {
            return first.map(item -> item.in(alias.alias()));
        } else if (plan instanceof UnresolvedSubqueryColumnAliases aliases) {
            return renamed(first, Internals.list(aliases.outputColumnNames()));
        } else if (plan instanceof Generate generate) {
            String table =
                    generate.qualifier().isDefined() ? generate.qualifier().get() : "";
            Stream<Item> generated = Internals.list(generate.generatorOutput()).stream()
                    .map(column -> Item.named(column.name(), Derivation.opaque(GENERATES))
                            .in(table));
            return first.with(Stream.concat(first.items().stream(), generated).toList())
                    .hinderedBy(GENERATES);
        } else if (plan instanceof Join join && join.joinType().sql().matches(".*(SEMI|ANTI)")) {
            return first.afterFilter();
        } else if (plan instanceof Join) {
            return joined(first, children.get(1));
        } else if (plan instanceof Union) {
            return children.stream().reduce(this::united).orElseThrow();
        } else if (plan instanceof Filter filter) {
            list.derive(filter.condition());
        }
        return FILTERS.contains(plan.nodeName())
                ? first.afterFilter()
                : first.hinderedBy(NEUTRAL.contains(plan.nodeName()) ? null : describe(plan));
    }

    private static Scope foreign() {
        String obstacle = "reads another table";
        return Scope.of(Item.unnamed(name -> Derivation.opaque(obstacle), false))
                .hinderedBy(obstacle);
    }

    private Scope noteAdded(Scope scope) {
        for (Item item : scope.items()) {
            String name = item.name();
            if (name != null && scope.items().stream().anyMatch(other -> other.ofSource() && other.mayHave(name))) {
                added.add(name);
            }
        }
        return scope;
    }

    private static Scope renamed(Scope scope, List<String> names) {
        boolean known = scope.namesAll() && scope.items().size() == names.size();
        return scope.with(IntStream.range(0, names.size())
                .mapToObj(j -> known
                        ? scope.items().get(j).renamed(names.get(j))
                        : Item.named(names.get(j), Derivation.opaque("renames the columns of * by position")))
                .toList());
    }

    /** One side gives the rows. A column of the other is from another row, even if that is the source's too. */
    private static Scope joined(Scope left, Scope right) {
        boolean fromRight = !left.hasSourceRows() && right.hasSourceRows();
        Scope main = fromRight ? right : left;
        Stream<Item> others = (fromRight ? left : right).items().stream().map(item -> item.hinderedBy(JOINS));
        return main.with(Stream.concat(main.items().stream(), others).toList()).hinderedBy(JOINS);
    }

    /** A column is handed on only if every branch hands it on. Branches match by position, where that is known. */
    private Scope united(Scope first, Scope other) {
        List<Item> items = new ArrayList<>();
        boolean byPosition = first.namesAll()
                && other.namesAll()
                && first.items().size() == other.items().size();
        for (int j = 0; j < other.items().size(); j++) {
            Item item = other.items().get(j);
            String name = byPosition ? first.items().get(j).name() : item.name();
            if (name != null && !item.derivation().apply(name).isCopyOf(name)) {
                items.add(item.renamed(name).hinderedBy(UNITES));
            }
        }
        items.addAll(first.items());
        return first.with(items).hinderedBy(UNITES);
    }
}
