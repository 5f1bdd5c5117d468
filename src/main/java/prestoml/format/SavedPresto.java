package prestoml.format;

import java.util.List;
import prestoml.model.Link;
import prestoml.model.ModelData;

/**
 * The data of a saved PrestoModel.
 *
 * @param link null before version 4, and then the logit
 */
public record SavedPresto(
    List<String> stages,
    List<String> featureNames,
    SavedBoundaries boundaries,
    SavedTraining training,
    String link) {
  public static SavedPresto of(ModelData live) {
    return new SavedPresto(
        live.stages(),
        live.featureNames(),
        SavedBoundaries.of(live.boundaries()),
        SavedTraining.of(live.training()),
        live.link().paramValue());
  }

  public ModelData toLive() {
    return new ModelData(
        stages,
        featureNames,
        boundaries.toLive(),
        training.toLive(),
        link == null ? Link.LOGIT : Link.named(link));
  }
}
