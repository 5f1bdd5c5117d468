package prestoml.scoring;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import prestoml.format.PortableModel;
import prestoml.model.CollapsedModel;
import prestoml.model.Intervals;
import prestoml.model.Reach;
import prestoml.model.RowWatch;
import prestoml.model.ScoringModel;
import prestoml.parse.Cells;
import prestoml.parse.NumberSource;
import prestoml.util.Checks;
import prestoml.util.Features;
import prestoml.util.Json;

/**
 * Scores single rows with a model saved as JSON. It needs only this jar and a JDK, is immutable and
 * thread-safe, and gives what the model's {@code transform} gives.
 */
public final class Scorer {
  private final ScoringModel model;
  private final List<String> features;

  /** Null unless the model reads records. */
  private final CollapsedModel collapsed;

  private final Set<String> keys;
  private final RowWatch watch;

  /** Null unless they were asked for. */
  private final Intervals intervals;

  private Scorer(
      ScoringModel model,
      List<String> features,
      CollapsedModel collapsed,
      Set<String> keys,
      Intervals intervals) {
    this.keys = keys;
    this.model = model;
    this.features = features;
    this.collapsed = collapsed;
    this.intervals = intervals;
    watch = model.watch();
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
      PortableModel saved = PortableModel.fromJson(json);
      ScoringModel model = Json.guarded(saved::toLive);
      return new Scorer(
          model,
          saved.features(),
          saved.readsRecords() ? new CollapsedModel(model) : null,
          saved.keys() == null ? Set.of() : Set.copyOf(saved.keys()),
          null);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("Cannot load the JSON model: " + e.getMessage(), e);
    }
  }

  /**
   * A scorer whose predictions have intervals, which are meant to hold the true chance for this
   * share of rows, such as 0.9.
   *
   * @throws IllegalArgumentException unless the JSON is of a {@code FunnelModel} that has intervals
   */
  public Scorer withIntervalLevel(double level) {
    return new Scorer(model, features, collapsed, keys, model.intervals(level));
  }

  /** The stages' names, from first to last. */
  public List<String> stages() {
    return model.stages();
  }

  /** The features' names, in the order of a feature vector. */
  public List<String> features() {
    return features;
  }

  /** Scores a dense feature vector. A model that has an offset refuses it. */
  public Prediction score(double[] values) {
    return score(values, noOffset());
  }

  /** Scores a dense feature vector with its offset. */
  public Prediction score(double[] values, double offset) {
    double[] logOdds = model.predictor().logOdds(values, offset);
    return intervals == null
        ? new Prediction(logOdds, null)
        : withEnds(logOdds, IntStream.range(0, values.length).toArray(), values);
  }

  /** Scores a sparse feature vector. A model that has an offset refuses it. */
  public Prediction score(int[] indices, double[] values) {
    return score(indices, values, noOffset());
  }

  /** Scores a sparse feature vector with its offset. */
  public Prediction score(int[] indices, double[] values, double offset) {
    Checks.require(indices.length == values.length, "indices and values differ in length");
    double[] logOdds = model.predictor().logOdds(features.size(), indices, values, offset);
    return intervals == null ? new Prediction(logOdds, null) : withEnds(logOdds, indices, values);
  }

  private Optional<String> offsetColumn() {
    return model.features().offset().map(NumberSource::column);
  }

  private double noOffset() {
    if (offsetColumn().isPresent()) {
      throw new IllegalArgumentException(
          "This model has an offset, from column "
              + Cells.quote(offsetColumn().get())
              + ". Give it after the features, or 0 for none.");
    }
    return 0;
  }

  private Prediction withEnds(double[] logOdds, int[] indices, double[] values) {
    Features.Builder row = new Features.Builder(indices.length);
    IntStream.range(0, indices.length)
        .mapToLong(i -> ((long) indices[i] << Integer.SIZE) | i)
        .sorted()
        .forEach(key -> row.add(indices[(int) key], values[(int) key]));
    return new Prediction(logOdds, intervals.of(row.build(features.size()), logOdds));
  }

  /**
   * Scores a record of raw column values, with a {@code FunnelModel} or a model from the command
   * line. Values may be text, numbers, booleans or null, and for a vector column a double[] or a
   * list of numbers. Every column that the model uses must have an entry; that of {@code a.b} may
   * lie in a map under {@code a}. Tags may be a list or an array, and properties a map, a list of
   * entries or JSON, which need not have every key. A time far past the training rows, a column
   * that has gone empty and times that have lost their hours each log one warning, through {@link
   * System#getLogger} under the name {@code prestoml}.
   */
  public Prediction score(Map<String, ?> record) {
    Checks.require(
        collapsed != null,
        "This model has no column encoding, as a FunnelModel or one from the command line has. Score a feature vector.");
    List<String> columns = model.features().columns();
    RecordCells found = new RecordCells(record, keys, offsetColumn());
    IntFunction<Object> cells = i -> found.get(columns.get(i));
    Object[] values = watch.values(cells);
    double offset = model.features().offset(cells);
    double[] logOdds = collapsed.logOdds(values, offset);
    return new Prediction(
        logOdds,
        intervals == null ? null : intervals.of(model.features().encode(values, offset), logOdds));
  }

  /** One row's probabilities. */
  public static final class Prediction {
    private final double[] logOdds;

    private final double[][] ends;

    private Prediction(double[] logOdds, double[][] ends) {
      this.logOdds = logOdds;
      this.ends = ends;
    }

    /** The lower end of each reach probability's interval; see {@link #withIntervalLevel}. */
    public double[] reachLow() {
      return end(0);
    }

    /** The upper end of each reach probability's interval. */
    public double[] reachHigh() {
      return end(1);
    }

    private double[] end(int side) {
      if (ends == null) {
        throw new IllegalStateException("Intervals need a scorer from withIntervalLevel.");
      }
      return ends[side].clone();
    }

    /**
     * The chances of this row once it has reached a stage, which are 1 up to that. They have no
     * intervals.
     *
     * @param stage its position in {@link Scorer#stages}
     */
    public Prediction given(int stage) {
      Checks.require(
          stage >= 0 && stage <= logOdds.length, "the stage must be from 0 to " + logOdds.length);
      return new Prediction(Reach.given(logOdds, stage), null);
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
