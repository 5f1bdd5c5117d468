package prestoml.comparison;

import java.util.function.Consumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.data.Table;
import prestoml.transform.WorkingColumns;

/** One way of modelling a funnel. */
public interface Rival {
  String name();

  /** Whether it tells only the last stage from the rest, and so gives two probabilities. */
  default boolean lastStageOnly() {
    return false;
  }

  /**
   * Whether the contest fails with it. Any other rival that cannot be fitted is left out, with a
   * warning.
   */
  default boolean isEssential() {
    return false;
  }

  /** Fits a model, and tells {@code warn} what is wrong with it. */
  Fitted fit(Rows training, Consumer<String> warn);

  /**
   * The training rows of one round.
   *
   * @param raw as the table has them
   * @param labelled with the {@link WorkingColumns} of features, label and weight
   */
  record Rows(Table raw, Dataset<Row> labelled) {}

  /** A fitted model. */
  interface Fitted {
    /**
     * Adds a column with the probability of each stage to rows that have both their cells and their
     * features.
     */
    Dataset<Row> score(Dataset<Row> rows, String probabilityCol);
  }
}
