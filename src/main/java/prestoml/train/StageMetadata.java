package prestoml.train;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import prestoml.data.FeatureChoice;
import prestoml.data.OptionName;
import prestoml.data.Role;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.parse.Cells;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/** What earlier stages of a pipeline have said of their columns. */
final class StageMetadata {
  private StageMetadata() {}

  /**
   * Takes an indexed column for a category, and leaves out a label that was made of this very
   * outcome.
   */
  static FeatureChoice applied(FeatureChoice choice, Table table, OutcomeColumns outcome) {
    List<String> categorical = new ArrayList<>(choice.categorical());
    Map<String, Role> reserved = new LinkedHashMap<>(choice.reserved());
    for (String column : choice.candidates(table)) {
      StructField field = table.data().schema().apply(column);
      if (field.metadata().contains(Marks.WEIGHT)) {
        throw new BadInputException(
            "Column %s holds the weights that FunnelLabeler made, without which the rates would be wrong. Name it in weightCol, or put the labeller after this stage.",
            Cells.quote(column));
      }
      if (field.dataType() instanceof NumericType
          && !choice.hints().isAmount(column)
          && Attribute.fromStructField(field) instanceof NominalAttribute nominal) {
        boolean isLabel =
            nominal.isOrdinal().isDefined()
                && nominal.values().isDefined()
                && List.of(nominal.values().get()).equals(outcome.cells().stages());
        if (!isLabel || choice.features().contains(column)) {
          categorical.add(column);
        } else if (outcome.kind() == OutcomeColumns.Kind.COUNTS) {
          throw new BadInputException(
              "Column %s shows that FunnelLabeler has already split these counts into rows, which would now be counted again. Put the labeller after this stage, or give its label and weight as the outcome.",
              Cells.quote(column));
        } else {
          reserved.put(column, Role.OUTCOME);
        }
      }
    }
    return new FeatureChoice(
        choice.features(), choice.drop(), categorical, reserved, choice.hints());
  }

  /** The warning for stages that order themselves by an index which knows no order. */
  static Optional<String> warning(Table table, OutcomeColumns given) {
    StructField field = table.data().schema().apply(given.columns().get(0));
    return given.kind() == OutcomeColumns.Kind.LABEL
            && given.order().isEmpty()
            && field.dataType() instanceof NumericType
            && Attribute.fromStructField(field) instanceof NominalAttribute nominal
            && nominal.isOrdinal().isEmpty()
            && nominal.values().isDefined()
        ? Optional.of(
            Text.format(
                "Column %s was indexed without an order, as StringIndexer does by frequency. Its stages are taken to run %s. If that is not the funnel's order, give the column of names, with %s.",
                Cells.quote(field.name()),
                Schemas.list(List.of(nominal.values().get())),
                table.spell(OptionName.ORDER)))
        : Optional.empty();
  }
}
