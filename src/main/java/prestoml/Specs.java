package prestoml;

import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.sql.types.StructType;
import prestoml.data.FeatureChoice;
import prestoml.data.Hints;
import prestoml.data.OptionName;
import prestoml.data.Role;
import prestoml.data.label.OutcomeColumns;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.Schemas;
import prestoml.train.FunnelSpec;
import prestoml.transform.OutputColumns;
import prestoml.util.BadInputException;

/** Reads a stage's Params into plain values, which are all that the packages below see. */
final class Specs {
  private Specs() {}

  /** With each column as the schema spells it; one that it lacks is refused. */
  static FunnelSpec of(FunnelClassifier params, StructType schema) {
    Stages.column(params, params.offsetCol()).ifPresent(name -> Schemas.plain(schema, name));
    FunnelSpec spec = of(params, name -> Schemas.field(schema, name).name(), OptionName::param);
    // Where the training rows have a current stage too, it tells of their outcome.
    return Stages.column(params, params.currentStageCol())
        .flatMap(name -> Schemas.find(schema, name))
        .map(field -> spec.reserving(Map.of(field.name(), Role.OUTCOME)))
        .orElse(spec);
  }

  /** {@code resolve} gives a column's own name, and {@code spell} an option's for an error. */
  static FunnelSpec of(
      FunnelClassifier params, UnaryOperator<String> resolve, Function<OptionName, String> spell) {
    OutcomeColumns outcome = outcome(params, Stages.column(params, params.weightCol()), resolve);
    if (params.isDefined(params.stageOrder()) && outcome.kind() != OutcomeColumns.Kind.LABEL) {
      throw new BadInputException("stageOrder goes with stageCol.");
    }
    if (outcome.weight().filter(outcome.columns()::contains).isPresent()) {
      throw new BadInputException("The weight cannot be an outcome column too.");
    }
    Map<String, Role> roles = outcome.roles();
    Stages.column(params, params.groupCol())
        .map(resolve)
        .ifPresent(name -> Role.GROUP.give(name, roles));
    Stages.column(params, params.offsetCol())
        .map(resolve)
        .ifPresent(name -> Role.OFFSET.give(name, roles));
    Function<StringArrayParam, List<String>> columns =
        param -> Stages.names(params, param).stream().map(resolve).toList();
    Hints hints =
        new Hints(
            columns.apply(params.numericCols()),
            columns.apply(params.dateCols()),
            columns.apply(params.literalCols()),
            columns.apply(params.ignoreCaseCols()),
            columns.apply(params.tagCols()),
            columns.apply(params.textCols()),
            columns.apply(params.increasingCols()),
            columns.apply(params.decreasingCols()),
            params.isDefined(params.timeCol())
                ? Stages.column(params, params.timeCol())
                    .map(resolve)
                    .or(() -> Optional.of(Hints.NO_TIME))
                : Optional.empty());
    FeatureChoice features =
        new FeatureChoice(
            columns.apply(params.featureCols()),
            columns.apply(params.dropCols()),
            columns.apply(params.categoricalCols()),
            roles,
            hints);
    return new FunnelSpec(
        outcome,
        features.checked(spell),
        new FunnelSpec.RefreshOptions(
            params.getForgettingFactor(), params.getNewlyClosed(), params.getAllowRepeats()));
  }

  static OutcomeColumns outcome(
      OutcomeParams params, Optional<String> weight, UnaryOperator<String> resolve) {
    Map<OutcomeColumns.Kind, List<String>> given = new EnumMap<>(OutcomeColumns.Kind.class);
    given.put(
        OutcomeColumns.Kind.LABEL, Stages.column(params, params.stageCol()).stream().toList());
    given.put(OutcomeColumns.Kind.FLAGS, Stages.names(params, params.flagCols()));
    given.put(OutcomeColumns.Kind.COUNTS, Stages.names(params, params.countCols()));
    given.values().removeIf(List::isEmpty);
    if (given.size() != 1) {
      throw new IllegalArgumentException("Set exactly one of stageCol, flagCols and countCols.");
    }
    OutcomeColumns.Kind kind = given.keySet().iterator().next();
    String totals = params instanceof FunnelParams funnel ? funnel.getTotals() : "auto";
    return new OutcomeColumns(
        kind,
        given.get(kind).stream().map(resolve).toList(),
        kind == OutcomeColumns.Kind.LABEL ? Stages.names(params, params.stageOrder()) : List.of(),
        weight.map(resolve),
        params.getStrict(),
        OutcomeColumns.Empty.valueOf(params.getEmptyOutcome().toUpperCase(Locale.ROOT)),
        OutcomeColumns.Totals.valueOf(totals.toUpperCase(Locale.ROOT)));
  }

  static OutputColumns outputs(OutputParams params) {
    return new OutputColumns(
        params.getRawPredictionCol(),
        params.getProbabilityCol(),
        params.getReachProbabilityCol(),
        params.getPredictionCol(),
        "",
        "",
        "",
        OutputColumns.Flat.NONE);
  }

  static OutputColumns outputs(FunnelParams params) {
    boolean intervals = params.isDefined(params.intervalLevel());
    return outputs((OutputParams) params)
        .withExtras(
            intervals ? params.getReachLowCol() : "",
            intervals ? params.getReachHighCol() : "",
            Stages.column(params, params.explanationCol()).orElse(""),
            !params.getFlatOutput()
                ? OutputColumns.Flat.NONE
                : intervals ? OutputColumns.Flat.WITH_INTERVALS : OutputColumns.Flat.CHANCES);
  }
}
