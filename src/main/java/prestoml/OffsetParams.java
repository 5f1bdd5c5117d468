package prestoml;

import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import prestoml.spark.ml.TextParams;

/** The Param that names a column of offsets. */
public interface OffsetParams extends Params {
  /**
   * Column that is added to every boundary's linear predictor, in fitting and in scoring; unset or
   * empty means none.
   */
  default Param<String> offsetCol() {
    return TextParams.of(
        this,
        "offsetCol",
        "column that is added to every boundary's linear predictor, in fitting and in scoring; unset or empty means none");
  }

  default String getOffsetCol() {
    return getOrDefault(offsetCol());
  }
}
