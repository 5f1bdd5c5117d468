package prestoml.scoring;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Scores single rows with a model saved as JSON. It needs only this jar and a JDK, is immutable and
 * thread-safe, and gives what the model's {@code transform} gives.
 */
public final class Scorer {
  private final List<String> stages;
  private final List<String> features;
  private final Predictor predictor;
  private final Optional<Encoder> encoder;
  private final List<String> columns;

  private Scorer(PortableModel model) {
    stages = model.stages();
    features = model.features();
    predictor = new Predictor(Boundaries.of(model.intercepts(), model.coefficients()));
    encoder = model.encoder();
    columns = encoder.map(Encoder::columns).orElse(List.of());
  }

  /**
   * Loads a file from a command's {@code --json} or a model's {@code toJson()}.
   *
   * @throws IllegalArgumentException if the model is truncated, corrupt or from a newer release
   */
  public static Scorer load(Path file) throws IOException {
    return fromJson(new String(Files.readAllBytes(file), StandardCharsets.UTF_8));
  }

  /** Like {@link #load}, from the file's text. */
  public static Scorer fromJson(String json) {
    try {
      return new Scorer(PortableModel.fromJson(json));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("Cannot load the JSON model: " + e.getMessage(), e);
    }
  }

  /** The stages' names, from first to last. */
  public List<String> stages() {
    return stages;
  }

  /** The features' names, in the order of a feature vector. */
  public List<String> features() {
    return features;
  }

  /** Scores a dense feature vector. */
  public Prediction score(double[] values) {
    return new Prediction(predictor.logOdds(values));
  }

  /** Scores a sparse feature vector. */
  public Prediction score(int[] indices, double[] values) {
    Checks.require(indices.length == values.length, "indices and values differ in length");
    return new Prediction(predictor.logOdds(features.size(), indices, values));
  }

  /**
   * Scores a record of raw column values, with a {@code FunnelModel} or a model from the command
   * line. Values may be text, numbers, booleans or null, and for a vector column a double[] or a
   * list of numbers. Every column that the model uses must have an entry; that of {@code a.b} may
   * lie in a map under {@code a}.
   */
  public Prediction score(Map<String, ?> record) {
    Features row =
        encoder
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "This model has no column encoding, as a FunnelModel or one from the command line has. Score a feature vector."))
            .encode(i -> cell(record, columns.get(i), columns.get(i)));
    return score(row.indices(), row.values());
  }

  private static Object cell(Map<?, ?> record, String column, String whole) {
    Object cell = record.get(column);
    if (cell != null || record.containsKey(column)) {
      return cell;
    }
    for (int dot = column.indexOf('.'); dot > 0; dot = column.indexOf('.', dot + 1)) {
      String outer = column.substring(0, dot);
      if (record.get(outer) instanceof Map<?, ?> inner) {
        return cell(inner, column.substring(dot + 1).replaceFirst("^`(.*)`$", "$1"), whole);
      }
      if (record.get(outer) == null && record.containsKey(outer)) {
        return null;
      }
    }
    throw new IllegalArgumentException(
        "The record has no entry for column '" + whole + "'. Give null for a missing value.");
  }

  /** One row's probabilities. */
  public static final class Prediction {
    private final double[] logOdds;

    private Prediction(double[] logOdds) {
      this.logOdds = logOdds;
    }

    /** The probability of stopping at each of the K stages. */
    public double[] probabilities() {
      return Reach.stageProbabilities(logOdds);
    }

    /** The probability of reaching each of the K-1 stages after the first. */
    public double[] reachProbabilities() {
      return Reach.reachProbabilities(logOdds);
    }
  }
}
