package io.plumbline.internal.design;

import io.plumbline.internal.design.formula.Formula;
import io.plumbline.internal.design.function.FactorOptions;
import io.plumbline.internal.engine.Fields;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A formula checked against a schema, before anything is learned from rows.
 *
 * @param recipe with no levels but those of logical variables, and no learned state
 * @param factors by variable, how to order the levels that have yet to be learned
 * @param smallerModels by name, the other formulas that the model is tested against
 * @param instruments the terms of a first stage, the exogenous ones included; or null
 */
public record Draft(
        Recipe recipe,
        Map<Integer, LevelOrder> factors,
        Map<String, SmallerModel> smallerModels,
        @Nullable SmallerModel instruments)
        implements Serializable {
    /** Another formula for the same response, whose terms are among the recipe's own or its auxiliary ones. */
    public record SmallerModel(boolean intercept, List<Recipe.Term> terms) implements Serializable {}

    /**
     * Checks a formula.
     *
     * @param reserved columns with another role in the job, which a dot does not stand for
     * @param share whether the response is a share, for which two levels or {@code cbind(successes, failures)} may stand
     */
    public static Draft of(
            Formula formula,
            Fields fields,
            Map<String, FactorOptions> factors,
            Set<String> reserved,
            Map<String, Formula> smallerModels,
            boolean share) {
        return new Drafter(fields, factors, reserved, share).draft(formula, smallerModels);
    }

    /** A learned recipe with only some levels of its factors: for each variable, those at the set positions. */
    public Recipe withLevels(Recipe learned, List<BitSet> present) {
        List<Recipe.Variable> variables = new ArrayList<>(learned.variables());
        factors.forEach((v, order) -> {
            Recipe.Variable variable = variables.get(v);
            List<String> levels =
                    present.get(v).stream().mapToObj(variable.levels()::get).toList();
            variables.set(v, variable.withLevels(order.arrange(levels)));
        });
        return learned.withVariables(List.copyOf(variables));
    }
}
