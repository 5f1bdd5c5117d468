package prestoml.comparison;

import static org.apache.spark.sql.functions.col;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import prestoml.data.Table;
import prestoml.data.intake.OpenJourneys;
import prestoml.metrics.PairedDifference;
import prestoml.metrics.Scores;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;
import prestoml.transform.WorkingColumns;
import prestoml.util.BadInputException;
import prestoml.util.Progress;
import prestoml.workflow.EncodedTable;
import prestoml.workflow.TablePipeline;

/** Rivals on the same training and held-out rows, over one round or several. */
public final class Contest {
  /** Held-out rows with one value here are not independent of each other. */
  public static final String CLUSTER = "prestoml_cluster";

  private final EncodedTable funnel;
  private final List<Rival> rivals;
  private final Progress progress;
  private final int lastStage;
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Set<Rival> withdrawn = Collections.newSetFromMap(new IdentityHashMap<>());
  private final List<Dataset<Row>> scored = new ArrayList<>();

  public Contest(EncodedTable funnel, List<Rival> rivals, Progress progress) {
    this.funnel = funnel;
    this.rivals = rivals;
    this.progress = progress;
    lastStage = funnel.stages().size() - 1;
  }

  /**
   * The funnel's encoded rows with {@link #CLUSTER}: their group, or else a number of their own.
   */
  public static Dataset<Row> clustered(EncodedTable funnel, Optional<String> group) {
    // The row numbers are those of the cached rows, so every round sees the same ones.
    return funnel
        .encoded()
        .withColumn(
            CLUSTER, group.map(Schemas::column).orElseGet(functions::monotonically_increasing_id));
  }

  /** Plays each round of {@link HoldOuts} on {@link #clustered} rows. */
  public void play(Dataset<Row> rows, List<Column> rounds, double stageZeroFraction, long seed) {
    for (int round = 0; round < rounds.size(); round++) {
      progress.report("split " + (round + 1) + " of " + rounds.size());
      Dataset<Row> training = rows.filter(functions.not(rounds.get(round)));
      try {
        Rival.Rows given =
            new Rival.Rows(
                funnel.table().part(training.drop(CLUSTER, WorkingColumns.FEATURES)),
                funnel.forTraining(training, stageZeroFraction, seed));
        play(given, rows.filter(rounds.get(round)), Map.of());
      } catch (BadInputException e) {
        throw new BadInputException(
            "In the training rows of split " + (round + 1) + ": " + e.getMessage());
      }
    }
  }

  /** Plays one round, in which the rivals know only an earlier state of the funnel's journeys. */
  public void play(Table earlier, Dataset<Row> heldOut, double stageZeroFraction, long seed) {
    Dataset<Row> closed =
        funnel
            .outcome()
            .numeric(
                funnel.plan().columns().profile(),
                OpenJourneys.closed(earlier.data(), funnel.outcome()));
    Dataset<Row> encoded =
        TablePipeline.encode(funnel.encoding(), closed).persist(StorageLevel.MEMORY_AND_DISK());
    try {
      play(
          new Rival.Rows(earlier, funnel.forTraining(encoded, stageZeroFraction, seed)),
          heldOut,
          Map.of());
    } catch (BadInputException e) {
      throw new BadInputException("In the log before the cut: " + e.getMessage());
    } finally {
      encoded.unpersist();
    }
  }

  /**
   * Plays one round.
   *
   * @param heldOut encoded rows with their {@link #CLUSTER}
   * @param fitted by name, the rivals that have been fitted on these training rows already
   */
  public void play(Rival.Rows training, Dataset<Row> heldOut, Map<String, Rival.Fitted> fitted) {
    Dataset<Row> rows = funnel.labelled(heldOut);
    List<Column> kept =
        new ArrayList<>(
            List.of(col(CLUSTER), col(WorkingColumns.LABEL), col(WorkingColumns.WEIGHT)));
    for (int m = 0; m < rivals.size(); m++) {
      Rival rival = rivals.get(m);
      Optional<Rival.Fitted> model =
          Optional.ofNullable(fitted.get(rival.name())).or(() -> fit(rival, training));
      if (model.isPresent()) {
        rows = model.get().score(rows, probability(m));
        kept.add(col(probability(m)));
      }
    }
    scored.add(rows.select(kept.toArray(Column[]::new)));
  }

  private Optional<Rival.Fitted> fit(Rival rival, Rival.Rows training) {
    if (withdrawn.contains(rival)) {
      return Optional.empty();
    }
    progress.report("fitting " + rival.name());
    try {
      return Optional.of(
          rival.fit(training, warning -> warnings.add(rival.name() + ": " + warning)));
    } catch (BadInputException e) {
      if (rival.isEssential()) {
        throw e;
      }
      warnings.add(
          rival.name()
              + " is left out, because it cannot be fitted to some training rows: "
              + e.getMessage());
      withdrawn.add(rival);
      return Optional.empty();
    }
  }

  /** Labelled rows, with the label 1 if they reached the stage and else 0. */
  static Dataset<Row> reached(Dataset<Row> rows, int stage) {
    return rows.withColumn(
        WorkingColumns.LABEL, col(WorkingColumns.LABEL).geq(stage).cast(DataTypes.DoubleType));
  }

  private static String probability(int rival) {
    return "prestoml_probability_" + rival;
  }

  /**
   * The scores of every round so far. The first {@code ours} rivals are each set against all after
   * them.
   */
  public Standings standings(int ours) {
    Dataset<Row> rows =
        scored.stream()
            .reduce((one, other) -> one.unionByName(other, true))
            .orElseThrow()
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      List<Integer> field =
          IntStream.range(0, rivals.size())
              .filter(m -> !withdrawn.contains(rivals.get(m)))
              .boxed()
              .toList();
      List<Standings.Entry> entries = field.stream().map(m -> entry(rows, m)).toList();
      List<Standings.Duel> duels = new ArrayList<>();
      for (int one : field) {
        field.stream()
            .filter(other -> one < ours && other > one)
            .forEach(other -> duels.add(duel(rows, one, other)));
      }
      double events = entries.get(0).ranking().positives();
      String last = funnel.stages().get(lastStage);
      if (events == 0) {
        warnings.add(
            "No held-out row reaches "
                + Cells.quote(last)
                + ", so whichever model predicts least scores best. Hold out more rows.");
      }
      return new Standings(last, events, entries, duels, List.copyOf(warnings));
    } finally {
      rows.unpersist();
    }
  }

  private Standings.Duel duel(Dataset<Row> rows, int one, int other) {
    return new Standings.Duel(
        rivals.get(one).name(),
        rivals.get(other).name(),
        PairedDifference.of(
            rows, loss(one).minus(loss(other)), col(WorkingColumns.WEIGHT), col(CLUSTER)));
  }

  private Standings.Entry entry(Dataset<Row> rows, int m) {
    Rival rival = rivals.get(m);
    Scores scores =
        new Scores(
            rival.lastStageOnly() ? reached(rows, lastStage) : rows,
            probability(m),
            WorkingColumns.LABEL,
            Optional.of(WorkingColumns.WEIGHT));
    return new Standings.Entry(
        rival.name(),
        rival.lastStageOnly(),
        scores.means(Scores.LAST_STAGE),
        scores.ranking(Scores.LAST_STAGE));
  }

  /** One row's log loss for the last stage against the rest. */
  private Column loss(int rival) {
    UDF2<Vector, Boolean, Double> loss =
        (probabilities, reached) -> {
          double[] values = probabilities.toArray();
          int last = values.length - 1;
          return -Scores.log(reached ? values[last] : Arrays.stream(values, 0, last).sum());
        };
    return functions
        .udf(loss, DataTypes.DoubleType)
        .apply(col(probability(rival)), col(WorkingColumns.LABEL).equalTo(lastStage));
  }
}
