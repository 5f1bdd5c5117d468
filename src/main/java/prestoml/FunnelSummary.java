package prestoml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.ml.linalg.Matrix;
import prestoml.model.FunnelData;
import prestoml.parse.Cells;
import prestoml.report.FunnelReport;
import prestoml.spark.ml.KryoAsJava;
import prestoml.spark.sql.Linalg;

/**
 * How a {@link FunnelModel} was fitted. Its {@link #toString} tells of the columns that matter, the
 * rates and any warnings.
 */
@DefaultSerializer(KryoAsJava.class)
public final class FunnelSummary implements Serializable {
  private static final long serialVersionUID = 1L;

  private final FunnelData data;

  FunnelSummary(FunnelData data) {
    this.data = data;
  }

  /**
   * What the user should know before trusting the model, such as a column that gives the outcome
   * away. Each was also logged.
   */
  public String[] warnings() {
    return data.training().warnings().toArray(String[]::new);
  }

  /** Whether the final fit converged. If not, {@link #warnings} says why. */
  public boolean converged() {
    return data.training().converged();
  }

  /** The training weight that stopped at each stage. */
  public double[] stageWeights() {
    return data.training().stageWeights().clone();
  }

  /** How each column of the training table was used, in words, in the table's order. */
  public Map<String, String> columnUses() {
    return Collections.unmodifiableMap(data.uses());
  }

  /** The groups of features whose scales were learned. */
  public String[] groupNames() {
    return Linalg.groupNames(data.training());
  }

  /** As {@link PrestoSummary#learnedScales}. */
  public Matrix learnedScales() {
    return Linalg.learnedScales(data.training());
  }

  /** {@link #toString} without the warnings. */
  public String overview() {
    return new FunnelReport(data).text();
  }

  @Override
  public String toString() {
    return overview()
        + Arrays.stream(warnings())
            .map(warning -> "\nWarning: " + Cells.printable(warning))
            .collect(Collectors.joining());
  }
}
