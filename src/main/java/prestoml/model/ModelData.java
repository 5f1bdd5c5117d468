package prestoml.model;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Everything that a model has learnt. Its fields, and theirs, are the saved format.
 *
 * @param featureNames empty when the features had no names
 * @param link null before format version 4, and then the logit
 */
public record ModelData(
    List<String> stages,
    List<String> featureNames,
    Boundaries boundaries,
    TrainingSummary training,
    String link)
    implements Serializable {
  public ModelData {
    stages = List.copyOf(stages);
    featureNames = List.copyOf(featureNames);
    link = Link.named(link).paramValue();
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
