package io.plumbline.internal.estimate;

import static io.plumbline.internal.common.ColumnNames.DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.DF;
import static io.plumbline.internal.common.ColumnNames.DF_RESIDUAL;
import static io.plumbline.internal.common.ColumnNames.P_VALUE;
import static io.plumbline.internal.common.ColumnNames.RESIDUAL_DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.STATISTIC;
import static io.plumbline.internal.common.ColumnNames.TERM;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.family.NegativeBinomial;
import io.plumbline.internal.infer.Anova;
import io.plumbline.internal.infer.FTest;
import io.plumbline.internal.infer.Ols;
import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** Likelihood-ratio tests of a generalized linear model. Each smaller model is a fit of its own, of the same rows. */
final class DevianceTests {
    /** A smaller model. */
    private record Refit(int rank, double deviance) {}

    private final Problem problem;
    private final Glm glm;
    private final Recipe recipe;
    private final int limit;

    DevianceTests(Problem problem, Glm glm, int limit) {
        this.problem = problem;
        this.glm = glm;
        this.limit = limit;
        recipe = glm.linear().layout().recipe();
    }

    /** Against another formula. As in MASS, this test alone estimates θ anew. */
    FTest against(String name, Draft.SmallerModel model) {
        int df = Anova.requireSmaller(glm.linear(), name, model);
        if (glm.family() instanceof NegativeBinomial counts && counts.estimated()) {
            Glm smaller =
                    Glm.of(problem, glm.linear().reduced(model.intercept(), model.terms()), glm.distribution(), limit);
            return glm.test(df, 2 * (glm.goodness().logLikelihood - smaller.goodness().logLikelihood));
        }
        return glm.test(df, refit(model.intercept(), model.terms()).deviance - glm.deviance());
    }

    /** Each term, given those before it, after a row for the null model: R's {@code anova}. */
    Table sequential() {
        List<Refit> models = new ArrayList<>(List.of(
                recipe.absorbed().isEmpty()
                        ? new Refit(recipe.intercept() ? 1 : 0, glm.goodness().nullDeviance)
                        : refit(false, List.of())));
        List<String> terms = new ArrayList<>(List.of("NULL"));
        List<Refit> falls = new ArrayList<>(List.of(new Refit(0, Double.NaN)));
        for (Recipe.Term term : recipe.terms()) {
            Refit before = models.get(models.size() - 1);
            Refit after = refit(recipe.intercept(), recipe.terms().subList(0, models.size()));
            models.add(after);
            terms.add(recipe.label(term));
            falls.add(difference(before, after));
        }
        return table(terms, falls, models);
    }

    /** Each term that no interaction contains, given all the others: R's {@code drop1}. */
    Table dropOne() {
        List<Recipe.Term> dropped = Anova.droppable(recipe);
        List<Refit> models = dropped.stream()
                .map(term -> refit(
                        recipe.intercept(),
                        recipe.terms().stream()
                                .filter(other -> !other.equals(term))
                                .toList()))
                .toList();
        Refit full = new Refit(glm.linear().parameters(), glm.deviance());
        return table(
                dropped.stream().map(recipe::label).toList(),
                models.stream().map(model -> difference(model, full)).toList(),
                models);
    }

    private static Refit difference(Refit smaller, Refit larger) {
        int df = larger.rank - smaller.rank;
        return new Refit(df, df == 0 ? 0 : Math.max(0, smaller.deviance - larger.deviance));
    }

    private Refit refit(boolean intercept, List<Recipe.Term> terms) {
        // The terms go to tasks, and a view of a list cannot be serialized.
        Ols linear = glm.linear().reduced(intercept, List.copyOf(terms));
        return new Refit(
                linear.parameters(),
                linear.rank() == glm.linear().rank()
                        ? glm.deviance()
                        : new Irls(problem, linear, limit)
                                .fit(glm.distribution())
                                .deviance());
    }

    private Table table(List<String> terms, List<Refit> falls, List<Refit> models) {
        IntFunction<FTest> test = i -> glm.test(falls.get(i).rank, falls.get(i).deviance);
        return new TableBuilder(terms.size())
                .text(TERM, terms::get)
                .integer(DF, i -> Double.isNaN(falls.get(i).deviance) ? Double.NaN : falls.get(i).rank)
                .number(DEVIANCE, i -> falls.get(i).deviance)
                .integer(DF_RESIDUAL, i -> glm.linear().nobs() - models.get(i).rank)
                .number(RESIDUAL_DEVIANCE, i -> models.get(i).deviance)
                .number(STATISTIC, i -> test.apply(i).reported())
                .number(P_VALUE, i -> test.apply(i).pValue())
                .build();
    }
}
