package prestoml.workflow;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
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
import prestoml.report.ReportPage;
import prestoml.report.TableSummary;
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

  /** The model's own warnings follow the table's. */
  public String html(String title, TableSummary table, Dataset<Row> labelled) {
    PrestoSummary summary = model.summary();
    ModelReport report =
        new ModelReport(
            fitSentence(),
            null,
            false,
            Stream.concat(table.warnings().stream(), Arrays.stream(summary.warnings())).toList(),
            summary.stageWeights(),
            table.uses(),
            model.numFeatures(),
            List.of(),
            List.of(),
            EffectScale.of(model.getLink()),
            effects.stream().map(ModelReport.Row::of).toList(),
            null,
            null,
            calibration(labelled),
            null,
            tuning());
    return ReportPage.of(title, stages(), report, null, null).toHtml();
  }

  public String effectsText() {
    return Effect.text(effects, stages(), EffectScale.of(model.getLink()));
  }

  private List<String> stages() {
    return List.of(model.stageNames());
  }

  private Scores scores(Dataset<Row> labelled) {
    return new Scores(
        WorkingPresto.score(model, labelled, WorkingColumns.PROBABILITY),
        WorkingColumns.PROBABILITY,
        WorkingColumns.LABEL,
        Optional.of(WorkingColumns.WEIGHT));
  }

  /** Each stage's predicted and observed rate on some labelled rows. */
  public TextTable rates(Dataset<Row> labelled) {
    List<Scores.Means> means = scores(labelled).meansAfterFirst(model.numClasses());
    return TextTable.rates(stages(), k -> means.get(k).predicted(), k -> means.get(k).observed());
  }

  /** The same in bins. */
  private List<Calibration> calibration(Dataset<Row> labelled) {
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
    String shape = model.getPenaltyShape();
    return Text.format(
        "%s%sregParam %s" + (values == 0 ? "" : ", chosen from %d {value|values} by held-out %s"),
        model.getTuning().equals("ensemble")
            ? "an ensemble of many fits, of which the best alone has "
            : "",
        shape.equals("adjacent") ? "" : shape + " penalty at ",
        TextTable.number(summary.regParam(), 3),
        values,
        summary.tuningMetric());
  }

  /** One sentence on the penalty and the solver. */
  public String fitSentence() {
    PrestoSummary summary = model.summary();
    return Text.format(
        "%s%s%s%s; %s after %d passes; %d of %d features have an effect; boundaries cross on %.2f%% of rows.",
        penaltyClause(),
        model.getLink().equals("logit") ? "" : "; " + model.getLink() + " link",
        Stages.column(model, model.offsetCol()).isPresent() ? "; with an offset" : "",
        summary.loss().equals("reach") ? "; reach loss" : "",
        summary.converged() ? "converged" : "DID NOT CONVERGE",
        summary.passes(),
        effects.size(),
        model.numFeatures(),
        100 * summary.crossingShare());
  }

  public ModelReport.Tuning tuning() {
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
    TextTable table = new TextTable("feature", values.numRows(), k -> stages().get(k + 1));
    Vector intercepts = model.interceptVector();
    Vector interceptErrors = model.summary().interceptStandardErrors();
    table.add("(intercept)", k -> withError(intercepts.apply(k), interceptErrors.apply(k)));
    for (Effect effect : effects) {
      int j = effect.feature();
      table.add(effect.name(), k -> withError(values.apply(k, j), errors.apply(k, j)));
    }
    return table;
  }

  private static String withError(double value, double error) {
    return TextTable.number(value, 4) + " (" + TextTable.number(error, 3) + ")";
  }
}
