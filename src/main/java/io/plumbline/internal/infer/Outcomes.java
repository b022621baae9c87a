package io.plumbline.internal.infer;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.function.Labeller;
import io.plumbline.internal.family.Family;
import java.util.List;
import java.util.Optional;

/** Checks that a response is one that its family can explain. */
public final class Outcomes {
    private Outcomes() {}

    public static void check(Recipe recipe, Family family, ModelFrame rows) {
        String name = recipe.responseNames().get(0);
        double[] trials = rows.trials();
        for (int i = 0; i < rows.rows(); i++) {
            double y = rows.observed()[0][i];
            String objection = family.objection(y);
            if (trials != null && (trials[i] < 0 || objection != null)) {
                throw new InvalidInputException(
                        "The response %s has a negative count of %s. Correct or filter those rows.",
                        name, y * trials[i] < 0 ? "successes" : "failures");
            }
            if (objection != null) {
                throw new InvalidInputException(
                        "The response %s has the value %s, but the family %s %s.",
                        name, Labeller.number(y), family.name(), objection);
            }
        }
    }

    /** The level that counts as a success, if the response is text. */
    public static Optional<String> success(Recipe recipe) {
        Recipe.Response response = recipe.responses().get(0);
        Optional<List<String>> levels = recipe.levels(response);
        if (levels.isPresent() && levels.get().size() > 2) {
            throw new InvalidInputException(
                    "The response %s has %d levels (%s), and a binomial model needs two. Name the event, as in I(%s == \"%s\").",
                    response.name(),
                    levels.get().size(),
                    Names.list(levels.get()),
                    response.expression(),
                    levels.get().get(1));
        }
        return levels.map(two -> two.get(1));
    }
}
