package prestoml.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.PrestoModel;
import prestoml.blocks.Block;
import prestoml.blocks.BlockBuilder;
import prestoml.blocks.LocalBlocks;
import prestoml.blocks.Observation;
import prestoml.blocks.TaskMemory;

/** Rows for tests, and their DataFrames. */
public final class Data {
  public static final StructType SCHEMA =
      new StructType()
          .add("features", SQLDataTypes.VectorType())
          .add("label", DataTypes.DoubleType)
          .add("weight", DataTypes.DoubleType)
          .add("fold", DataTypes.IntegerType);

  private Data() {}

  /** Gaussian features with slopes that drift between boundaries; every stage occurs. */
  public static List<Observation> random(long seed, int rows, int features, int stages) {
    Random random = new Random(seed);
    double[][] slopes = new double[stages - 1][features];
    for (int k = 0; k < slopes.length; k++) {
      for (int j = 0; j < features; j++) {
        slopes[k][j] =
            k == 0
                ? 0.5 * random.nextGaussian()
                : slopes[k - 1][j] + (random.nextBoolean() ? 0 : 0.2 * random.nextGaussian());
      }
    }
    List<Observation> data = new ArrayList<>();
    for (int i = 0; i < rows; i++) {
      double[] x =
          DoubleStream.generate(() -> random.nextInt(3) == 0 ? 0 : random.nextGaussian())
              .limit(features)
              .toArray();
      double chance = random.nextDouble();
      int stage = 0;
      while (stage < slopes.length
          && chance
              < Naive.sigmoid(0.3 - 3.0 * stage / slopes.length + Naive.dot(slopes[stage], x))) {
        stage++;
      }
      data.add(dense(i < stages ? i : stage, 1, x));
    }
    return data;
  }

  public static Observation weighted(Observation row, double weight) {
    return new Observation(
        row.stage(), weight, row.fold(), row.size(), row.indices(), row.values());
  }

  public static Observation sparse(Observation row) {
    SparseVector vector = new DenseVector(row.values()).toSparse();
    return new Observation(
        row.stage(), row.weight(), row.fold(), row.size(), vector.indices(), vector.values());
  }

  /** Dense rows with further columns. */
  public static List<Observation> widened(
      List<Observation> rows, Function<Observation, double[]> extra) {
    return rows.stream()
        .map(
            row -> {
              double[] x =
                  DoubleStream.concat(Arrays.stream(row.values()), Arrays.stream(extra.apply(row)))
                      .toArray();
              return new Observation(row.stage(), row.weight(), row.fold(), x.length, null, x);
            })
        .toList();
  }

  public static Vector vector(Observation row) {
    return row.indices() == null
        ? new DenseVector(row.values())
        : new SparseVector(row.size(), row.indices(), row.values());
  }

  public static Dataset<Row> frame(List<Observation> rows, int partitions) {
    return frameOfRows(
        rows.stream()
            .map(
                row ->
                    RowFactory.create(vector(row), (double) row.stage(), row.weight(), row.fold()))
            .toList(),
        partitions);
  }

  public static Dataset<Row> frameOfRows(List<Row> rows, int partitions) {
    // A broadcast keeps the rows out of every task's description.
    Broadcast<List<Row>> shared = Sparks.context().broadcast(rows);
    JavaRDD<Row> rdd =
        Sparks.context()
            .parallelize(IntStream.range(0, partitions).boxed().toList(), partitions)
            .flatMap(
                part ->
                    shared
                        .value()
                        .subList(
                            shared.value().size() * part / partitions,
                            shared.value().size() * (part + 1) / partitions)
                        .iterator());
    return Sparks.session().createDataFrame(rdd, SCHEMA);
  }

  /** The intercepts, then the coefficients column by column. */
  public static double[] parameters(PrestoModel model) {
    return DoubleStream.concat(
            Arrays.stream(model.interceptVector().toArray()),
            Arrays.stream(model.coefficientMatrix().toArray()))
        .toArray();
  }

  public static double[][] coefficients(PrestoModel model) {
    Matrix matrix = model.coefficientMatrix();
    double[][] rows = new double[matrix.numRows()][matrix.numCols()];
    for (int k = 0; k < rows.length; k++) {
      int boundary = k;
      Arrays.setAll(rows[k], j -> matrix.apply(boundary, j));
    }
    return rows;
  }

  public static Observation shifted(Observation row, double offset) {
    return new Observation(
        row.stage(), row.weight(), row.fold(), row.size(), row.indices(), row.values(), offset);
  }

  /** With a further column, "offset". */
  public static Dataset<Row> frameWithOffsets(List<Observation> rows, int partitions) {
    List<Row> cells =
        rows.stream()
            .map(
                row ->
                    RowFactory.create(
                        vector(row), (double) row.stage(), row.weight(), row.fold(), row.offset()))
            .toList();
    return Sparks.session()
        .createDataFrame(
            Sparks.context().parallelize(cells, partitions),
            SCHEMA.add("offset", DataTypes.DoubleType));
  }

  /** A dense row without a fold. */
  public static Observation dense(int stage, double weight, double[] values) {
    return new Observation(stage, weight, -1, values.length, null, values);
  }

  /** Packs rows that are already in memory. */
  public static LocalBlocks blocks(List<Observation> rows) {
    List<Block> blocks = new ArrayList<>();
    new BlockBuilder(rows.iterator(), BlockBuilder.AUTO_SIZE, TaskMemory.AMPLE)
        .forEachRemaining(blocks::add);
    return new LocalBlocks(blocks);
  }
}
