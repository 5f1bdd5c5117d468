package prestoml;

import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import prestoml.spark.ml.TextParams;

/** The Params that name a model's output columns. */
public interface OutputParams extends Params {
  /** Output column with the probability of stopping at each stage; empty leaves it out. */
  default Param<String> probabilityCol() {
    return TextParams.of(
        this,
        "probabilityCol",
        "output column with the probability of stopping at each stage; empty leaves it out");
  }

  default String getProbabilityCol() {
    return getOrDefault(probabilityCol());
  }

  /**
   * Output column with the probability of reaching each stage after the first; empty leaves it out.
   */
  default Param<String> reachProbabilityCol() {
    return TextParams.of(
        this,
        "reachProbabilityCol",
        "output column with the probability of reaching each stage after the first; empty leaves it out");
  }

  default String getReachProbabilityCol() {
    return getOrDefault(reachProbabilityCol());
  }

  /** Output column with the log-odds of each stage against the rest; empty leaves it out. */
  default Param<String> rawPredictionCol() {
    return TextParams.of(
        this,
        "rawPredictionCol",
        "output column with the log-odds of each stage against the rest; empty leaves it out");
  }

  default String getRawPredictionCol() {
    return getOrDefault(rawPredictionCol());
  }

  /** Output column with the likeliest stage; empty leaves it out. */
  default Param<String> predictionCol() {
    return TextParams.of(
        this, "predictionCol", "output column with the likeliest stage; empty leaves it out");
  }

  default String getPredictionCol() {
    return getOrDefault(predictionCol());
  }
}
