package prestoml.fit;

/** Which loss to fit. */
public enum LossChoice {
  /** Reach under learned scales. Otherwise stage, unless tuning finds that crossing spoils it. */
  AUTO,
  STAGE,
  REACH
}
