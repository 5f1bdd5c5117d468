package prestoml.data.distribution;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import prestoml.blocks.Stops;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.label.OutcomeChecks;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.data.profile.Profile;
import prestoml.parse.NumberSource;

/** The weight of each of a batch's rows. */
public interface RowWeights extends Serializable {
  double[] of(ColumnBatch batch);

  /**
   * That of all a row's events, if it counts at the first boundary. A journey does in one fit only.
   */
  static RowWeights of(Outcomes outcomes) {
    return batch -> {
      double[] weights = new double[batch.rows()];
      for (Stops stops : outcomes.read(batch).stops()) {
        for (int stop = 0; stops.counted().has(0) && stop < stops.rows().length; stop++) {
          weights[stops.rows()[stop]] += stops.weights()[stop];
        }
      }
      return weights;
    };
  }

  /** The same, but a journey that has closed at no stage counts too. Counts have no windows. */
  static RowWeights withOpen(Outcomes outcomes) {
    return outcomes.cells().kind() == OutcomeColumns.Kind.COUNTS
        ? of(outcomes)
        : batch -> outcomes.read(batch).eventWeights();
  }

  /**
   * The product of the numbers in some columns, whose cells are checked here. An empty one is 0.
   */
  static RowWeights productOf(List<String> columns, Profile profile, ColumnBatches batches) {
    List<NumberSource> sources = new ArrayList<>();
    for (String column : columns) {
      sources.add(NumberSource.of(column, OutcomeChecks.checkAmounts(profile, column, "a weight")));
    }
    int[] positions = batches.positions(columns);
    return batch -> {
      double[] weights = new double[batch.rows()];
      Arrays.fill(weights, 1);
      for (int i = 0; i < positions.length; i++) {
        double[] own = batch.doubles(positions[i], sources.get(i)::read);
        Arrays.setAll(weights, row -> Double.isNaN(own[row]) ? 0 : weights[row] * own[row]);
      }
      return weights;
    };
  }
}
