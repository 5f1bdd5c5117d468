package prestoml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.List;
import java.util.Optional;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;
import prestoml.blocks.CensusChecks;
import prestoml.fit.Fit;
import prestoml.fit.bayes.BayesProblem;
import prestoml.fit.bayes.EmpiricalBayesEstimator;
import prestoml.fit.path.PathEstimator;
import prestoml.model.Link;
import prestoml.model.ModelData;
import prestoml.model.TrainingSummary;
import prestoml.spark.exec.CachedBlocks;
import prestoml.spark.exec.FitRetry;
import prestoml.spark.exec.JobProgress;
import prestoml.spark.ml.KryoAsJava;
import prestoml.spark.ml.StageReader;
import prestoml.spark.ml.StageWriter;
import prestoml.spark.ml.Stages;
import prestoml.util.Progress;

/**
 * Fits PRESTO: ordinal logistic regression with coefficients for each boundary between stages, and
 * a penalty on the differences between neighbouring boundaries.
 *
 * <p>The label is the stage at which a row stopped, from 0 to K-1. With {@code regParam} unset,
 * {@link #fit} chooses it by cross-validation.
 */
@DefaultSerializer(KryoAsJava.class)
public final class PrestoClassifier extends Estimator<PrestoModel>
    implements PrestoParams, MLWritable {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(PrestoClassifier.class);

  private final String uid;

  public PrestoClassifier() {
    this(Stages.randomUid("presto"));
  }

  public PrestoClassifier(String uid) {
    this.uid = uid;
    Defaults.set(this);
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public PrestoModel fit(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    TrainingInput input = new TrainingInput(dataset, this);
    JavaSparkContext spark =
        JavaSparkContext.fromSparkContext(dataset.sparkSession().sparkContext());
    try (JobProgress progress = new JobProgress(spark, LOG)) {
      return FitRetry.run(
          progress,
          witness -> {
            try (CachedBlocks blocks = new CachedBlocks(spark, getAggregationDepth())) {
              witness.accept(input.loadInto(blocks));
              return fit(input, blocks, progress);
            }
          });
    }
  }

  private PrestoModel fit(TrainingInput input, CachedBlocks blocks, Progress progress) {
    List<String> stages = input.checkStages(blocks.census());
    Census census = blocks.census();
    CensusChecks.checkSize(census);
    ParamChecks.againstFeatures(this, census.numFeatures());
    ParamChecks.againstStages(this, census.stages());
    List<String> names = input.featureNames();
    BlockStore store = blocks.localIfSmall(input.session());
    Fit fit =
        FitSettings.learns(this)
            ? EmpiricalBayesEstimator.fit(
                    BayesProblem.prepare(
                        store,
                        FitSettings.learning(this, input, census),
                        Optional.empty(),
                        progress))
                .fit()
            : PathEstimator.fit(
                store,
                FitSettings.of(this, census),
                j -> names.isEmpty() ? ModelData.unnamed(j) : names.get(j),
                progress);
    TrainingSummary training = fit.training(stages).withWarnings(input.warnings());
    training.warnings().forEach(LOG::warn);
    ModelData data = new ModelData(stages, names, fit.model(), training, Link.named(getLink()));
    return copyValues(new PrestoModel(uid, data), ParamMap.empty()).setParent(this);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    ParamChecks.together(this);
    TrainingInput.checkSchema(schema, this);
    return Specs.outputs(this).appendTo(schema, Optional.empty());
  }

  public PrestoClassifier setFeaturesCol(String value) {
    set(featuresCol(), value);
    return this;
  }

  public PrestoClassifier setLabelCol(String value) {
    set(labelCol(), value);
    return this;
  }

  public PrestoClassifier setWeightCol(String value) {
    set(weightCol(), value);
    return this;
  }

  public PrestoClassifier setOffsetCol(String value) {
    set(offsetCol(), value);
    return this;
  }

  public PrestoClassifier setLink(String value) {
    set(link(), value);
    return this;
  }

  public PrestoClassifier setLoss(String value) {
    set(loss(), value);
    return this;
  }

  public PrestoClassifier setRegParam(double value) {
    set(regParam(), value);
    return this;
  }

  public PrestoClassifier setElasticNetParam(double value) {
    set(elasticNetParam(), value);
    return this;
  }

  public PrestoClassifier setPenaltyShape(String value) {
    set(penaltyShape(), value);
    return this;
  }

  public PrestoClassifier setFeatureSigns(int... value) {
    set(featureSigns(), value.clone());
    return this;
  }

  public PrestoClassifier setStandardization(boolean value) {
    set(standardization(), value);
    return this;
  }

  public PrestoClassifier setAnchorBoundary(int value) {
    set(anchorBoundary(), value);
    return this;
  }

  public PrestoClassifier setBalancedAnchor(boolean value) {
    set(balancedAnchor(), value);
    return this;
  }

  public PrestoClassifier setTieFrom(int value) {
    set(tieFrom(), value);
    return this;
  }

  public PrestoClassifier setCoefficientPenalty(double value) {
    set(coefficientPenalty(), value);
    return this;
  }

  public PrestoClassifier setPenaltyFactors(double... value) {
    set(penaltyFactors(), value.clone());
    return this;
  }

  public PrestoClassifier setProportionalFeatures(int... value) {
    set(proportionalFeatures(), value.clone());
    return this;
  }

  public PrestoClassifier setStandardErrors(boolean value) {
    set(standardErrors(), value);
    return this;
  }

  public PrestoClassifier setCurvature(String value) {
    set(curvature(), value);
    return this;
  }

  public PrestoClassifier setMaxIter(int value) {
    set(maxIter(), value);
    return this;
  }

  public PrestoClassifier setTol(double value) {
    set(tol(), value);
    return this;
  }

  public PrestoClassifier setAggregationDepth(int value) {
    set(aggregationDepth(), value);
    return this;
  }

  public PrestoClassifier setMaxBlockSizeInMB(double value) {
    set(maxBlockSizeInMB(), value);
    return this;
  }

  public PrestoClassifier setNumFolds(int value) {
    set(numFolds(), value);
    return this;
  }

  public PrestoClassifier setFoldCol(String value) {
    set(foldCol(), value);
    return this;
  }

  public PrestoClassifier setGroupCol(String value) {
    set(groupCol(), value);
    return this;
  }

  public PrestoClassifier setSeed(long value) {
    set(seed(), value);
    return this;
  }

  public PrestoClassifier setNumRegParams(int value) {
    set(numRegParams(), value);
    return this;
  }

  public PrestoClassifier setRegParamMinRatio(double value) {
    set(regParamMinRatio(), value);
    return this;
  }

  public PrestoClassifier setTuningMetric(String value) {
    set(tuningMetric(), value);
    return this;
  }

  public PrestoClassifier setTuning(String value) {
    set(tuning(), value);
    return this;
  }

  public PrestoClassifier setFeatureGroups(int... value) {
    set(featureGroups(), value.clone());
    return this;
  }

  public PrestoClassifier setProbabilityCol(String value) {
    set(probabilityCol(), value);
    return this;
  }

  public PrestoClassifier setReachProbabilityCol(String value) {
    set(reachProbabilityCol(), value);
    return this;
  }

  public PrestoClassifier setRawPredictionCol(String value) {
    set(rawPredictionCol(), value);
    return this;
  }

  public PrestoClassifier setPredictionCol(String value) {
    set(predictionCol(), value);
    return this;
  }

  @Override
  public PrestoClassifier copy(ParamMap extra) {
    return copyValues(new PrestoClassifier(uid), extra);
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this, Optional.empty());
  }

  public static MLReader<PrestoClassifier> read() {
    return new StageReader<>(PrestoClassifier.class, saved -> new PrestoClassifier(saved.uid()));
  }

  public static PrestoClassifier load(String path) {
    return read().load(path);
  }
}
