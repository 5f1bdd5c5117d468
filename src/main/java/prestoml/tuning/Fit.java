package prestoml.tuning;

import java.io.Serializable;
import prestoml.scoring.Boundaries;

/** A model and how it came about. */
public record Fit(Boundaries model, Training training) implements Serializable {}
