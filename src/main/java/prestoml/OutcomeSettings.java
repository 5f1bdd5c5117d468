package prestoml;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.sql.types.StructType;
import prestoml.data.FeatureChoice;
import prestoml.data.Hints;
import prestoml.data.OptionName;
import prestoml.data.Role;
import prestoml.data.label.OutcomeColumns;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.Schemas;
import prestoml.transform.OutputColumns;
import prestoml.util.BadInputException;

/** Turns the Params of a funnel stage into the columns' roles. */
final class OutcomeSettings {
  private OutcomeSettings() {}

  /** The outcome, with each column's name as {@code resolve} spells it. */
  static OutcomeColumns outcome(
      OutcomeParams params, Optional<String> weight, UnaryOperator<String> resolve) {
    Optional<String> stage = Stages.column(params, params.stageCol());
    boolean flags = params.isDefined(params.flagCols());
    boolean counts = params.isDefined(params.countCols());
    if ((stage.isPresent() ? 1 : 0) + (flags ? 1 : 0) + (counts ? 1 : 0) != 1) {
      throw new IllegalArgumentException("Set exactly one of stageCol, flagCols and countCols.");
    }
    List<String> columns =
        stage
            .map(List::of)
            .orElseGet(() -> List.of(flags ? params.getFlagCols() : params.getCountCols()));
    return new OutcomeColumns(
        flags
            ? OutcomeColumns.Kind.FLAGS
            : counts ? OutcomeColumns.Kind.COUNTS : OutcomeColumns.Kind.LABEL,
        columns.stream().map(resolve).toList(),
        stage.isPresent() ? names(params, params.stageOrder()) : List.of(),
        weight.map(resolve),
        params.getStrict(),
        OutcomeColumns.Empty.valueOf(params.getEmptyOutcome().toUpperCase(Locale.ROOT)),
        params instanceof FunnelParams funnel
            ? OutcomeColumns.Totals.valueOf(funnel.getTotals().toUpperCase(Locale.ROOT))
            : OutcomeColumns.Totals.AUTO);
  }

  /** The same, with its columns checked against a schema. */
  static OutcomeColumns outcome(FunnelParams params, StructType schema) {
    OutcomeColumns outcome =
        outcome(
            params,
            Stages.column(params, params.weightCol()),
            name -> Schemas.field(schema, name).name());
    if (params.isDefined(params.stageOrder()) && outcome.kind() != OutcomeColumns.Kind.LABEL) {
      throw new BadInputException("stageOrder goes with stageCol.");
    }
    if (outcome.weight().filter(outcome.columns()::contains).isPresent()) {
      throw new BadInputException("The weight cannot be an outcome column too.");
    }
    return outcome;
  }

  static FeatureChoice choice(FunnelParams params, StructType schema) {
    UnaryOperator<String> resolve = name -> Schemas.field(schema, name).name();
    Function<StringArrayParam, List<String>> columns =
        param -> names(params, param).stream().map(resolve).toList();
    Map<String, Role> roles = outcome(params, schema).roles();
    Stages.column(params, params.groupCol())
        .map(resolve)
        .ifPresent(name -> Role.GROUP.give(name, roles));
    Stages.column(params, params.offsetCol())
        .map(name -> Schemas.plain(schema, name).name())
        .ifPresent(name -> Role.OFFSET.give(name, roles));
    return new FeatureChoice(
            columns.apply(params.featureCols()),
            columns.apply(params.dropCols()),
            columns.apply(params.categoricalCols()),
            roles,
            new Hints(
                columns.apply(params.numericCols()),
                columns.apply(params.dateCols()),
                columns.apply(params.literalCols()),
                columns.apply(params.ignoreCaseCols())))
        .checked(OptionName::param);
  }

  static List<String> names(Params params, StringArrayParam param) {
    return params.isDefined(param) ? List.of(params.getOrDefault(param)) : List.of();
  }

  static OutputColumns outputs(OutputParams params) {
    return new OutputColumns(
        params.getRawPredictionCol(),
        params.getProbabilityCol(),
        params.getReachProbabilityCol(),
        params.getPredictionCol(),
        "",
        "",
        "");
  }

  static OutputColumns outputs(FunnelParams params) {
    boolean intervals = params.isDefined(params.intervalLevel());
    return outputs((OutputParams) params)
        .withExtras(
            intervals ? params.getReachLowCol() : "",
            intervals ? params.getReachHighCol() : "",
            Stages.column(params, params.explanationCol()).orElse(""));
  }
}
