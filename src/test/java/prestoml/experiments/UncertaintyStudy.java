package prestoml.experiments;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.benchmark.AdLog;
import prestoml.testing.Funnels;
import prestoml.testing.Naive;
import prestoml.testing.Sparks;

/** Measures refreshes, intervals and the marks of change against known truths. */
public final class UncertaintyStudy {
  private static final int NEW_ROWS = 30_000;

  private UncertaintyStudy() {}

  /** The arguments are a seed, then any of: days, drift, month, paper, proportional, changes. */
  public static void main(String[] args) {
    Sparks.session().sparkContext().setLogLevel("ERROR");
    long seed = Long.parseLong(args[0]);
    for (String study : List.of(args).subList(1, args.length)) {
      System.out.println(
          study
              + ": "
              + switch (study) {
                case "days" -> days(seed, 5, 50_000, 0);
                case "drift" -> days(seed, 8, 20_000, 0.2);
                case "month" -> month(seed, 10_000);
                case "paper" -> Truths.text(paper(seed, 10));
                case "proportional" -> proportional(seed);
                case "changes" -> changes(seed, 20, 5000) + "\n" + changes(seed, 10, 100_000);
                default -> throw new IllegalArgumentException(study);
              });
    }
  }

  private static FunnelClassifier ads() {
    return new FunnelClassifier().setFlagCols("click", "cart", "buy").setDropCols("truth");
  }

  private static FunnelClassifier staged() {
    return new FunnelClassifier().setStageCol("stage").setDropCols("truth");
  }

  /** Of tables with proportional odds, trained on half of their rows. */
  private static String proportional(long seed) {
    return IntStream.of(10_000, 100_000)
        .mapToObj(
            rows -> {
              Dataset<Row>[] halves =
                  Funnels.proportional(seed + rows, rows, 0, 1.2)
                      .randomSplit(new double[] {1, 1}, seed);
              return String.format(
                  Locale.ROOT,
                  "%n  %,d rows: %s",
                  rows / 2,
                  Truths.of(staged().fit(halves[0]), halves[1]));
            })
        .collect(Collectors.joining());
  }

  /** On the day after the last. */
  record Days(Truths refreshed, Truths whole, Truths lastDay) {
    @Override
    public String toString() {
      return "\n  refreshed: "
          + refreshed
          + "\n  all days at once: "
          + whole
          + "\n  last day alone: "
          + lastDay;
    }
  }

  /** With {@code drift} a day, the refreshes keep 0.7 of the earlier weight. */
  static Days days(long seed, int days, int rows, double drift) {
    List<Dataset<Row>> logs =
        IntStream.range(0, days)
            .mapToObj(day -> AdLog.of(rows).frame(seed, 100 * seed + day, drift * day))
            .toList();
    FunnelModel model = ads().fit(logs.get(0));
    for (Dataset<Row> log : logs.subList(1, days)) {
      model =
          new FunnelClassifier()
              .setInitialModel(model)
              .setForgettingFactor(drift == 0 ? 1 : 0.7)
              .fit(log);
    }
    Dataset<Row> next = AdLog.of(NEW_ROWS).frame(seed, 100 * seed + days, drift * days);
    return new Days(
        Truths.of(model, next),
        Truths.of(ads().fit(logs.stream().reduce(Dataset::union).orElseThrow()), next),
        Truths.of(ads().fit(logs.get(days - 1)), next));
  }

  /** Thirty refreshes, keeping all of the earlier weight and keeping 0.8. */
  private static String month(long seed, int rows) {
    FunnelModel first = ads().fit(AdLog.of(rows).frame(seed, 100 * seed, 0));
    StringBuilder text = new StringBuilder();
    for (double kept : new double[] {1, 0.8}) {
      FunnelModel model = first;
      for (int day = 1; day <= 30; day++) {
        model =
            new FunnelClassifier()
                .setInitialModel(model)
                .setForgettingFactor(kept)
                .fit(AdLog.of(rows).frame(seed, 100 * seed + day, 0));
        if (day % 15 == 0) {
          text.append(
              String.format(
                  Locale.ROOT,
                  "%n  keeping %s, refresh %d: %,d features; %s",
                  kept,
                  day,
                  model.fitted().features().size(),
                  Truths.of(model, AdLog.of(NEW_ROWS).frame(seed, 100 * seed + 99, 0))));
        }
      }
    }
    return text.toString();
  }

  /** Each boundary's mean coverage over some draws of each of the paper's ten settings. */
  static double[] paper(long seed, int draws) {
    double[] coverage = new double[3];
    String columns =
        IntStream.range(0, 10).mapToObj(j -> "x" + j + " double, ").collect(Collectors.joining());
    int fits = draws * SimulatedStudy.SETTINGS.size();
    for (int fit = 0; fit < fits; fit++) {
      Dataset<Row> rows =
          Sparks.session()
              .createDataFrame(
                  SimulatedStudy.SETTINGS.get(fit / draws).draw(1000 * seed + fit, 0).stream()
                      .map(
                          row ->
                              RowFactory.create(
                                  Stream.<Object>concat(
                                          Arrays.stream(row.features()).boxed(),
                                          Stream.<Object>of(
                                              row.stage(),
                                              Arrays.stream(row.logOdds())
                                                  .map(Naive::sigmoid)
                                                  .toArray()))
                                      .toArray()))
                      .toList(),
                  StructType.fromDDL(columns + "stage int, truth array<double>"));
      double[] own = Truths.of(staged().fit(rows), rows).coverage();
      Arrays.setAll(coverage, k -> coverage[k] + own[k] / fits);
    }
    return coverage;
  }

  /**
   * How many columns without a change were marked, of how many; and how many planted ones were
   * found.
   */
  record Marks(int rows, int falsely, int steady, int found, int planted) {}

  /** Half of the tables have truly proportional odds, and half a change in two of their columns. */
  static Marks changes(long seed, int tables, int rows) {
    int[] counts = new int[4];
    for (int table = 0; table < tables; table++) {
      boolean planted = table % 2 == 1;
      FunnelModel model =
          staged()
              .fit(
                  Funnels.proportional(
                      1000 * seed + table, rows, planted ? 0.6 : 0, table % 4 < 2 ? 1.2 : 0.8));
      Set<String> marked =
          model.changes().filter("changed").collectAsList().stream()
              .map(row -> row.getString(0))
              .collect(Collectors.toSet());
      for (String column : model.inputColumns()) {
        int at = planted && Set.of("device", "x0").contains(column) ? 2 : 0;
        counts[at] += marked.contains(column) ? 1 : 0;
        counts[at + 1]++;
      }
    }
    return new Marks(rows, counts[0], counts[1], counts[2], counts[3]);
  }
}
