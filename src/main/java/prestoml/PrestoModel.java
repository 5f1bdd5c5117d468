package prestoml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.Optional;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.format.PortableModel;
import prestoml.format.SavedPresto;
import prestoml.model.ModelData;
import prestoml.model.Predictor;
import prestoml.model.Reach;
import prestoml.spark.ml.KryoAsJava;
import prestoml.spark.ml.StageReader;
import prestoml.spark.ml.StageWriter;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.Linalg;
import prestoml.spark.sql.Names;
import prestoml.spark.sql.RowChecks;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/**
 * A fitted PRESTO model. Boundary k, from 1 to K-1, gives P(label &gt;= k) = F(a_k + b_k . x +
 * offset), where F is the sigmoid unless it was fitted with another {@code link}. Where a row's
 * boundaries cross, its reach probabilities are sorted into falling order.
 */
@DefaultSerializer(KryoAsJava.class)
public final class PrestoModel extends Model<PrestoModel> implements PrestoParams, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private final ModelData data;
  private final Predictor predictor;

  /** An empty shell, which Spark Connect needs in order to find the class. Use {@link #load}. */
  public PrestoModel() {
    this(Stages.randomUid("presto"), null);
  }

  PrestoModel(String uid, ModelData data) {
    this.uid = uid;
    this.data = data;
    this.predictor = data == null ? null : new Predictor(data.boundaries(), data.link());
    Defaults.set(this);
  }

  @Override
  public String uid() {
    return uid;
  }

  /**
   * The coefficients in the features' own units: a row for each boundary, a column for each
   * feature.
   */
  public Matrix coefficientMatrix() {
    return Linalg.matrix(data().boundaries());
  }

  /** The first row of {@link #coefficientMatrix}, then each later row less the one before it. */
  public Matrix differenceMatrix() {
    return Linalg.matrix(data().boundaries().differences());
  }

  /** The intercept of each boundary. */
  public Vector interceptVector() {
    return Linalg.intercepts(data().boundaries());
  }

  /** The number of stages, K. */
  public int numClasses() {
    return data().stages().size();
  }

  public int numFeatures() {
    return data().boundaries().numFeatures();
  }

  /** The stages' names from the label column's metadata, or else their numbers. */
  public String[] stageNames() {
    return data().stages().toArray(String[]::new);
  }

  /**
   * The features' names from the features column's metadata, or else {@code feature_0} and so on.
   */
  public String[] featureNames() {
    return data().allFeatureNames().toArray(String[]::new);
  }

  /**
   * The probability of stopping at each stage. A model that has an {@code offsetCol} refuses it.
   */
  public Vector predictProbability(Vector features) {
    if (offset().isPresent()) {
      throw new IllegalArgumentException(
          "This model has an offset, from column '"
              + getOffsetCol()
              + "'. Give it after the features, or 0 for none.");
    }
    return predictProbability(features, 0);
  }

  /** The probability of stopping at each stage, for a row with this offset. */
  public Vector predictProbability(Vector features, double offset) {
    return new DenseVector(Reach.stageProbabilities(Linalg.logOdds(predictor(), features, offset)));
  }

  private Optional<String> offset() {
    return Stages.column(this, offsetCol());
  }

  /** How the model was fitted. Unlike Spark's own summaries, it is saved with the model. */
  public PrestoSummary summary() {
    return new PrestoSummary(data());
  }

  /** The model as the JSON that {@link prestoml.scoring.Scorer} loads without Spark. */
  public String toJson() {
    return PortableModel.of(data(), offset()).toJson();
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    if (ModelDescription.isRequest(dataset)) {
      return ModelDescription.answer(dataset, this, data());
    }
    transformSchema(dataset.schema());
    String features = getFeaturesCol();
    Column vectors = Names.column(dataset.schema(), features);
    Predictor scorer = predictor();
    if (offset().isEmpty()) {
      UDF1<Vector, double[]> logOdds = vector -> logOdds(scorer, vector, features, 0);
      return Specs.outputs(this).addTo(dataset, data().stages(), vectors, logOdds);
    }
    String offset = getOffsetCol();
    UDF1<Row, double[]> logOdds =
        both -> logOdds(scorer, both.get(0), features, RowChecks.offset(both.get(1), offset));
    Column offsets = Names.column(dataset.schema(), offset).cast(DataTypes.DoubleType);
    return Specs.outputs(this)
        .addTo(dataset, data().stages(), functions.struct(vectors, offsets), logOdds);
  }

  private static double[] logOdds(Predictor scorer, Object cell, String column, double offset) {
    Vector vector = RowChecks.vector(cell, column);
    try {
      return Linalg.logOdds(scorer, vector, offset);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          "Column '" + column + "' cannot be scored: " + e.getMessage() + ".");
    }
  }

  @Override
  public StructType transformSchema(StructType schema) {
    int size = Schemas.vectorSize(Schemas.vector(schema, getFeaturesCol()));
    if (size >= 0 && size != numFeatures()) {
      throw new IllegalArgumentException(
          Text.format(
              "Column '%s' holds vectors of length %s, but the model has %d {feature|features}.",
              getFeaturesCol(), size, numFeatures()));
    }
    offset().ifPresent(name -> Schemas.numeric(schema, name));
    if (!getLink().equals(data().link().paramValue())) {
      throw new IllegalArgumentException(
          Text.format(
              "The model was fitted with link=%s, so it cannot score with link=%s. Fit it again.",
              data().link().paramValue(), getLink()));
    }
    return Specs.outputs(this).appendTo(schema, Optional.of(data().stages()));
  }

  /** Not part of the supported API: what the model has learnt. */
  public ModelData data() {
    if (data == null) {
      throw new IllegalStateException("This PrestoModel is empty; get one from fit or load.");
    }
    return data;
  }

  private Predictor predictor() {
    data();
    return predictor;
  }

  public PrestoModel setFeaturesCol(String value) {
    return (PrestoModel) set(featuresCol(), value);
  }

  /** An empty name scores every row at an offset of 0. */
  public PrestoModel setOffsetCol(String value) {
    return (PrestoModel) set(offsetCol(), value);
  }

  public PrestoModel setProbabilityCol(String value) {
    return (PrestoModel) set(probabilityCol(), value);
  }

  public PrestoModel setReachProbabilityCol(String value) {
    return (PrestoModel) set(reachProbabilityCol(), value);
  }

  public PrestoModel setRawPredictionCol(String value) {
    return (PrestoModel) set(rawPredictionCol(), value);
  }

  public PrestoModel setPredictionCol(String value) {
    return (PrestoModel) set(predictionCol(), value);
  }

  @Override
  public PrestoModel copy(ParamMap extra) {
    return copyValues(new PrestoModel(uid, data), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this, Optional.of(SavedPresto.of(data())));
  }

  public static MLReader<PrestoModel> read() {
    return new StageReader<>(
        PrestoModel.class,
        saved -> new PrestoModel(saved.uid(), saved.data(SavedPresto.class, SavedPresto::toLive)));
  }

  public static PrestoModel load(String path) {
    return read().load(path);
  }

  @Override
  public String toString() {
    return "PrestoModel: uid="
        + uid
        + (data == null ? "" : ", numClasses=" + numClasses() + ", numFeatures=" + numFeatures());
  }
}
