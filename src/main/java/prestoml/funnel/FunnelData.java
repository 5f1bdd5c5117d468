package prestoml.funnel;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import prestoml.report.Calibration;
import prestoml.scoring.Boundaries;
import prestoml.scoring.Layout;
import prestoml.tuning.Training;

/**
 * Everything that a funnel model has learnt. Its fields, and theirs, are the saved format.
 *
 * @param uses how each column of the training table was used
 * @param means the training mean of each feature that {@code boundaries} stores
 * @param swings how far each of the layout's parts moves the log-odds, as a standard deviation:
 *     [part][boundary]
 * @param calibration on the training rows, for each boundary
 */
public record FunnelData(
    List<String> stages,
    Layout layout,
    Boundaries boundaries,
    Training training,
    Map<String, String> uses,
    double[] means,
    double[][] swings,
    List<Calibration> calibration)
    implements Serializable {
  public FunnelData {
    stages = List.copyOf(stages);
    uses = new LinkedHashMap<>(uses);
    calibration = List.copyOf(calibration);
    if (stages.size() != boundaries.count() + 1
        || stages.size() != training.stageWeights().length
        || calibration.size() != boundaries.count()
        || layout.size() != boundaries.numFeatures()
        || means.length != boundaries.features().length
        || swings.length != layout.parts().size()) {
      throw new IllegalArgumentException("its columns do not match its coefficients");
    }
  }

  public FunnelData with(Layout other) {
    return new FunnelData(stages, other, boundaries, training, uses, means, swings, calibration);
  }
}
