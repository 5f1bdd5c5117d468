package prestoml.workflow;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import prestoml.FunnelModel;
import prestoml.parse.Cells;
import prestoml.report.RowContributions;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

/**
 * What to add to a table's probabilities.
 *
 * @param interval the level of the intervals
 * @param explained the stage whose log-odds are to be split among the columns
 */
public record Extras(OptionalDouble interval, Optional<String> explained) {
  public static final Extras NONE = new Extras(OptionalDouble.empty(), Optional.empty());

  private static final String LOW = "prestoml_low";
  private static final String HIGH = "prestoml_high";
  private static final String EXPLANATION = "prestoml_explanation";

  /** The model that adds them as working columns. */
  TableModel askedOf(TableModel model) {
    if (equals(NONE)) {
      return model;
    }
    FunnelModel copy =
        TrainedModel.require(model, "has no intervals or explanations").copy(ParamMap.empty());
    interval.ifPresent(
        level -> copy.setIntervalLevel(level).setReachLowCol(LOW).setReachHighCol(HIGH));
    explained.ifPresent(stage -> copy.setExplanationCol(EXPLANATION));
    return new TrainedModel(copy);
  }

  /** Each added column's name, and how it follows from the working ones. */
  Map<String, Column> columns(TableModel model) {
    Map<String, Column> columns = new LinkedHashMap<>();
    List<String> later = model.stages().subList(1, model.stages().size());
    for (int k = 0; interval.isPresent() && k < later.size(); k++) {
      columns.put("low_" + later.get(k), Schemas.entry(LOW, k));
      columns.put("high_" + later.get(k), Schemas.entry(HIGH, k));
    }
    if (explained.isPresent()) {
      int boundary = later.indexOf(explained.get());
      if (boundary < 0) {
        throw new BadInputException(
            "The stage to explain must be one of %s, not %s.",
            Schemas.list(later), Cells.quote(explained.get()));
      }
      List<String> names = RowContributions.names(((TrainedModel) model).model().layout());
      for (int i = 0; i < names.size(); i++) {
        if (columns.put(
                "why_" + names.get(i),
                functions.col(EXPLANATION).getItem(boundary * names.size() + i).getField("logOdds"))
            != null) {
          throw new BadInputException(
              "Two parts of the explanation are named "
                  + Cells.quote(names.get(i))
                  + ". Rename the column, and train again.");
        }
      }
    }
    return columns;
  }
}
