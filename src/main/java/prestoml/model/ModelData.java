package prestoml.model;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Everything that the paper's model has learnt.
 *
 * @param featureNames empty when the features had no names
 */
public record ModelData(
    List<String> stages,
    List<String> featureNames,
    Boundaries boundaries,
    TrainingSummary training,
    Link link)
    implements Serializable {
  public ModelData {
    stages = List.copyOf(stages);
    featureNames = List.copyOf(featureNames);

    if (stages.size() != boundaries.count() + 1
        || stages.size() != training.stageWeights().length
        || training.deviations().length != boundaries.features().length
        || !(featureNames.isEmpty() || featureNames.size() == boundaries.numFeatures())) {
      throw new IllegalArgumentException("the names do not match the coefficients");
    }
  }

  public static String unnamed(int feature) {
    return "feature_" + feature;
  }

  public List<String> allFeatureNames() {
    return featureNames.isEmpty()
        ? IntStream.range(0, boundaries.numFeatures()).mapToObj(ModelData::unnamed).toList()
        : featureNames;
  }
}
