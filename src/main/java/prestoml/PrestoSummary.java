package prestoml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.io.Serializable;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import prestoml.model.Boundaries;
import prestoml.model.ModelData;
import prestoml.model.TrainingSummary;
import prestoml.spark.ml.KryoAsJava;
import prestoml.spark.sql.Linalg;

/**
 * How a model was fitted. Under {@code tuning=ensemble}, the objective, {@link #regParam}, the
 * curve and the path describe the member with the best held-out score.
 */
@DefaultSerializer(KryoAsJava.class)
public final class PrestoSummary implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Boundaries model;
  private final TrainingSummary training;

  PrestoSummary(ModelData data) {
    model = data.boundaries();
    training = data.training();
  }

  /** The mean weighted log loss plus the penalty, at the end of the fit. */
  public double objective() {
    return training.objectiveHistory()[totalIterations()];
  }

  /** The objective at the start of the final fit and after each of its iterations. */
  public double[] objectiveHistory() {
    return training.objectiveHistory().clone();
  }

  /** The iterations of the final fit. */
  public int totalIterations() {
    return training.objectiveHistory().length - 1;
  }

  /** The passes over the cached rows after they were built and measured, tuning included. */
  public int passes() {
    return training.passes();
  }

  /** Whether the final fit met {@code tol}. If not, {@link #warnings} says why. */
  public boolean converged() {
    return training.converged();
  }

  /**
   * What {@code tol} bounds: the most that a coefficient's next step would move a row's log-odds.
   */
  public double optimalityResidual() {
    return training.residual();
  }

  /** The weighted share of the training rows whose boundaries cross. */
  public double crossingShare() {
    return training.crossingShare();
  }

  /** The penalty's strength, whether given or chosen; 0 under learned tuning, which has none. */
  public double regParam() {
    return training.regParam();
  }

  /** The loss that was minimised, whether given or chosen: stage or reach. */
  public String loss() {
    return training.loss();
  }

  /** The boundary that was penalised directly, whether given or chosen. */
  public int anchorBoundary() {
    return training.anchorBoundary();
  }

  /**
   * The groups whose scales were learned, in the order of their first features; empty under any
   * other tuning.
   */
  public String[] groupNames() {
    return Linalg.groupNames(training);
  }

  /**
   * The standard deviation of each group's prior, in log-odds: a column for each of {@link
   * #groupNames}, a row for the first boundary's coefficients, and a row for each later boundary's
   * differences.
   */
  public Matrix learnedScales() {
    return Linalg.learnedScales(training);
  }

  /** The training weight that stopped at each stage. */
  public double[] stageWeights() {
    return training.stageWeights().clone();
  }

  /** The standard deviation of each feature that has a nonzero coefficient, and 0 for the rest. */
  public Vector featureDeviations() {
    return new SparseVector(
        model.numFeatures(), model.features().clone(), training.deviations().clone());
  }

  /** What the user should know before trusting the model. Each was also logged. */
  public String[] warnings() {
    return training.warnings().toArray(String[]::new);
  }

  /**
   * The grid that tuning walked, falling; empty if {@code regParam} was set, or the scales were
   * learned.
   */
  public double[] regParams() {
    return training.curve() == null ? new double[0] : training.curve().regParams().clone();
  }

  /**
   * The metric of {@link #tuningScores}; empty if {@code regParam} was set, or the scales were
   * learned.
   */
  public String tuningMetric() {
    return training.curve() == null ? "" : training.curve().metric();
  }

  /** The held-out score at each of {@link #regParams}. */
  public double[] tuningScores() {
    return training.curve() == null ? new double[0] : training.curve().scores().clone();
  }

  /** The coefficients fitted on all rows at {@code regParams()[index]}. */
  public Matrix pathCoefficients(int index) {
    return Linalg.matrix(path(index));
  }

  /** The intercepts fitted on all rows at {@code regParams()[index]}. */
  public Vector pathIntercepts(int index) {
    return Linalg.intercepts(path(index));
  }

  public boolean hasStandardErrors() {
    return training.standardErrors() != null;
  }

  /** The standard errors of the model's {@code coefficientMatrix}; 0 for a constant feature. */
  public Matrix coefficientStandardErrors() {
    return Linalg.matrix(errors().coefficients());
  }

  /** The standard errors of the model's {@code differenceMatrix}. */
  public Matrix differenceStandardErrors() {
    return Linalg.matrix(errors().differences());
  }

  /** The standard errors of the model's {@code interceptVector}. */
  public Vector interceptStandardErrors() {
    return Linalg.intercepts(errors().coefficients());
  }

  private Boundaries path(int index) {
    if (training.curve() == null) {
      throw new IllegalStateException(
          "There is no path, because "
              + (training.learned() == null ? "regParam was set." : "the scales were learned."));
    }
    return training.curve().path().get(index);
  }

  private TrainingSummary.StandardErrors errors() {
    if (!hasStandardErrors()) {
      throw new IllegalStateException(
          "This model has no standard errors. They need a fit with regParam 0 and standardErrors true. "
              + String.join(" ", training.warnings()));
    }
    return training.standardErrors();
  }
}
