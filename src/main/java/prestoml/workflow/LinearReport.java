package prestoml.workflow;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.PrestoModel;
import prestoml.PrestoSummary;
import prestoml.metrics.Scores;
import prestoml.model.Calibration;
import prestoml.report.Effect;
import prestoml.report.EffectScale;
import prestoml.report.ModelReport;
import prestoml.report.TextTable;
import prestoml.spark.ml.Stages;
import prestoml.transform.WorkingColumns;
import prestoml.util.Text;

/** Tells of a {@link PrestoModel} of a table. */
public final class LinearReport {
  private static final int PATH_FEATURES = 8;

  private final PrestoModel model;
  private final List<Effect> effects;

  public LinearReport(PrestoModel model, IntPredicate isAmount) {
    this.model = model;
    effects = effects(model, isAmount);
  }

  /** {@code warnings} are the table's; the model's own follow them. */
  public ModelReport overview(String title, Map<String, String> uses, List<String> warnings) {
    PrestoSummary summary = model.summary();
    return new ModelReport(
        title,
        fitSentence(),
        Stream.concat(warnings.stream(), Arrays.stream(summary.warnings())).toList(),
        stages(),
        summary.stageWeights(),
        uses,
        model.numFeatures(),
        List.of(),
        EffectScale.of(model.getLink()),
        effects,
        null,
        null,
        tuning());
  }

  private List<String> stages() {
    return List.of(model.stageNames());
  }

  private Scores scores(Dataset<Row> labelled) {
    return EncodedTable.scores(TablePipeline.score(model, labelled, WorkingColumns.PROBABILITY));
  }

  /** Each stage's predicted and observed rate on some labelled rows. */
  public TextTable rates(Dataset<Row> labelled) {
    List<Scores.Means> means = scores(labelled).meansAfterFirst(model.numClasses());
    return TextTable.rates(stages(), k -> means.get(k).predicted(), k -> means.get(k).observed());
  }

  /** The same in bins. */
  public List<Calibration> calibration(Dataset<Row> labelled) {
    return IntStream.range(1, model.numClasses())
        .mapToObj(scores(labelled)::ranking)
        .map(Calibration::of)
        .toList();
  }

  /** The features with a nonzero coefficient, weightiest first. */
  private static List<Effect> effects(PrestoModel model, IntPredicate isAmount) {
    Matrix coefficients = model.coefficientMatrix();
    SparseVector deviations = model.summary().featureDeviations().toSparse();
    String[] names = model.featureNames();
    List<Effect> effects = new ArrayList<>();
    for (int i = 0; i < deviations.indices().length; i++) {
      int feature = deviations.indices()[i];
      double deviation = deviations.values()[i];
      // An amount's step is its standard deviation, rounded so that it can be said aloud.
      double step =
          isAmount.test(feature) ? new BigDecimal(deviation, new MathContext(1)).doubleValue() : 0;
      double[] slopes =
          IntStream.range(0, coefficients.numRows())
              .mapToDouble(k -> coefficients.apply(k, feature))
              .toArray();
      effects.add(
          new Effect(
              feature,
              names[feature],
              step,
              Arrays.stream(slopes).map(slope -> slope * (step == 0 ? 1 : step)).toArray(),
              deviation * Arrays.stream(slopes).map(Math::abs).max().orElseThrow()));
    }
    effects.sort(Comparator.comparingDouble(effect -> -effect.weight()));
    return effects;
  }

  private String penaltyClause() {
    PrestoSummary summary = model.summary();
    if (model.getTuning().equals("learned")) {
      return "scales learned for " + summary.groupNames().length + " groups of features";
    }
    int values = summary.regParams().length;
    return (model.getTuning().equals("ensemble")
            ? "an ensemble of many fits, of which the best alone has "
            : "")
        + (model.getPenaltyShape().equals("adjacent")
            ? ""
            : model.getPenaltyShape() + " penalty at ")
        + "regParam "
        + TextTable.number(summary.regParam(), 3)
        + (values == 0
            ? ""
            : ", chosen from "
                + values
                + (values == 1 ? " value" : " values")
                + " by held-out "
                + summary.tuningMetric());
  }

  /** One sentence on the penalty and the solver. */
  private String fitSentence() {
    PrestoSummary summary = model.summary();
    return penaltyClause()
        + (model.getLink().equals("logit") ? "" : "; " + model.getLink() + " link")
        + (Stages.column(model, model.offsetCol()).isPresent() ? "; with an offset" : "")
        + (summary.loss().equals("reach") ? "; reach loss; " : "; ")
        + (summary.converged() ? "converged" : "DID NOT CONVERGE")
        + " after "
        + summary.passes()
        + " passes; "
        + effects.size()
        + " of "
        + model.numFeatures()
        + " features have an effect; boundaries cross on "
        + Text.format("%.2f%%", 100 * summary.crossingShare())
        + " of rows.";
  }

  private ModelReport.Tuning tuning() {
    PrestoSummary summary = model.summary();
    int values = summary.regParams().length;
    List<Effect> shown = effects.stream().limit(PATH_FEATURES).toList();
    double[][][] path = new double[model.numClasses() - 1][shown.size()][values];
    for (int i = 0; i < values; i++) {
      Matrix coefficients = summary.pathCoefficients(i);
      for (int k = 0; k < path.length; k++) {
        for (int e = 0; e < shown.size(); e++) {
          Effect effect = shown.get(e);
          path[k][e][i] =
              coefficients.apply(k, effect.feature()) * (effect.step() == 0 ? 1 : effect.step());
        }
      }
    }
    return new ModelReport.Tuning(
        summary.tuningMetric(),
        summary.regParam(),
        summary.regParams(),
        summary.tuningScores(),
        path);
  }

  /** Each coefficient beside its standard error. */
  public TextTable standardErrors() {
    Matrix values = model.coefficientMatrix();
    Matrix errors = model.summary().coefficientStandardErrors();
    TextTable table =
        new TextTable(Stream.concat(Stream.of("feature"), stages().stream().skip(1)).toList());
    Vector intercepts = model.interceptVector();
    Vector interceptErrors = model.summary().interceptStandardErrors();
    table.add(line("(intercept)", intercepts::apply, interceptErrors::apply));
    for (Effect effect : effects) {
      table.add(
          line(
              effect.name(),
              k -> values.apply(k, effect.feature()),
              k -> errors.apply(k, effect.feature())));
    }
    return table;
  }

  private List<String> line(String name, IntToDoubleFunction value, IntToDoubleFunction error) {
    return Stream.concat(
            Stream.of(name),
            IntStream.range(0, model.numClasses() - 1)
                .mapToObj(
                    k ->
                        TextTable.number(value.applyAsDouble(k), 4)
                            + " ("
                            + TextTable.number(error.applyAsDouble(k), 3)
                            + ")"))
        .toList();
  }
}
