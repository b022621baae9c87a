package io.plumbline.internal.engine.spark;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.jspecify.annotations.Nullable;

/** An expression with one child, and what a Scala case class gets for free. Java cannot extend Spark's own. */
abstract class Unary extends Expression implements Serializable {
    private static final long serialVersionUID = 1L;

    final Expression child;

    Unary(Expression child) {
        this.child = child;
    }

    /** The arguments of the public constructor, through which Catalyst copies a node. */
    abstract List<Object> arguments();

    abstract Expression withChild(Expression other);

    @Override
    public scala.collection.immutable.List<Expression> children() {
        return Internals.sequence(List.of(child));
    }

    @SuppressWarnings("MissingOverride") // It overrides under Scala 2.12.
    public Expression withNewChildrenInternal(scala.collection.IndexedSeq<Expression> children) {
        return withChild(children.head());
    }

    @SuppressWarnings("MissingOverride") // It overrides under Scala 2.13.
    public Expression withNewChildrenInternal(scala.collection.immutable.IndexedSeq<Expression> children) {
        return withChild(children.head());
    }

    @Override
    public int productArity() {
        return arguments().size();
    }

    @Override
    public Object productElement(int index) {
        return arguments().get(index);
    }

    @Override
    public boolean canEqual(Object other) {
        return getClass().isInstance(other);
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof Unary unary && canEqual(unary) && arguments().equals(unary.arguments());
    }

    @Override
    public final int hashCode() {
        return arguments().hashCode();
    }
}
