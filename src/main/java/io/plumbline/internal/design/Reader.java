package io.plumbline.internal.design;

import io.plumbline.internal.engine.Pass;
import java.io.Serializable;

/** Runs passes over the training rows of a design. */
public interface Reader {
    <S extends Serializable> S read(String purpose, Recipe recipe, Pass<Evaluated, S> pass);
}
