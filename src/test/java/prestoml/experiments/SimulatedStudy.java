package prestoml.experiments;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import prestoml.blocks.Observation;
import prestoml.model.Reach;
import prestoml.parse.Cells;
import prestoml.report.TextTable;
import prestoml.simulation.PaperDesign;
import prestoml.simulation.Seeds;
import prestoml.testing.Data;

/** The paper's ten simulated settings, and one with many idle features. */
public final class SimulatedStudy {
  private static final int ROWS = 2500;
  private static final List<Method> PUBLISHED =
      List.of(Method.PAPER, Method.LOGISTIC, Method.PROPORTIONAL_ODDS, Method.RIDGE);
  private static final List<Method> ALTERNATIVES =
      List.of(Method.REPAIRED, Method.DEFAULT, Method.ENSEMBLE, Method.GROUP, Method.SEMI_PARALLEL);
  private static final List<Method> LEARNED = List.of(Method.LEARNED, Method.LEARNED_EACH);

  /**
   * {@code published} holds a mean and its standard error, times 1e5, for the leading methods of
   * {@link #PUBLISHED}.
   */
  public record Setting(String differences, double second, double... published) {
    String name() {
      return differences + "; 0, " + Cells.level(second) + ", " + Cells.level(second + 2);
    }

    /** A draw's rows. Idle features are uniform like the others, and have no effect. */
    public List<PaperDesign.Sample> draw(long seed, int idleFeatures) {
      PaperDesign.Weights weights =
          differences.equals("dense")
              ? PaperDesign.Weights.dense()
              : PaperDesign.Weights.sparse(differences.equals("1/3") ? 1.0 / 3 : 0.5);
      PaperDesign design =
          PaperDesign.draw(weights, new double[] {0, second, second + 2}, 10, seed, ROWS);
      SplittableRandom random = new SplittableRandom(seed);
      return LongStream.range(0, ROWS)
          .mapToObj(design::sample)
          .map(
              row ->
                  new PaperDesign.Sample(
                      DoubleStream.concat(
                              Arrays.stream(row.features()), random.doubles(idleFeatures, -1, 1))
                          .toArray(),
                      row.stage(),
                      row.logOdds()))
          .toList();
    }
  }

  /** Faletto and Bien (2023). */
  public static final List<Setting> SETTINGS =
      List.of(
          new Setting("1/3", 3, 6.05, 0.21, 9.38, 0.25, 8.62, 0.31, 6.25, 0.24),
          new Setting("1/2", 3, 9.87, 0.29, 12.5, 0.33, 16.6, 0.55, 11.7, 0.42),
          new Setting("1/3", 3.5, 3.03, 0.11, 6.90, 0.21, 3.64, 0.14),
          new Setting("1/2", 3.5, 5.22, 0.19, 8.89, 0.25, 7.50, 0.30),
          new Setting("1/3", 4, 1.40, 0.06, 5.66, 0.24, 1.49, 0.061),
          new Setting("1/2", 4, 2.63, 0.10, 7.21, 0.27, 3.17, 0.14),
          new Setting("dense", 2.5, 11.3, 0.27, 13.5, 0.29, 18.5, 0.52),
          new Setting("dense", 3, 5.82, 0.17, 9.25, 0.23, 8.53, 0.26),
          new Setting("dense", 3.5, 2.86, 0.083, 6.51, 0.17, 3.43, 0.098),
          new Setting("dense", 4, 1.33, 0.044, 5.36, 0.22, 1.43, 0.05));

  private SimulatedStudy() {}

  static void run(int draws, long seed) {
    List<Results> all = new ArrayList<>();
    System.out.println(
        "Mean squared error times 1e5 (standard error); the paper's figure; z, their gap in combined standard errors.\n");
    System.out.println(
        Results.header(
            "Differences; intercepts",
            "PRESTO",
            "Logistic",
            "Proportional odds",
            "Ridge PRESTO",
            "p vs logistic",
            "p vs prop. odds"));
    for (int s = 0; s < SETTINGS.size(); s++) {
      Setting setting = SETTINGS.get(s);
      List<Method> methods =
          Stream.concat(PUBLISHED.stream(), ALTERNATIVES.stream())
              .filter(method -> method != Method.RIDGE || setting.published.length > 6)
              .toList();
      Results results = measure(setting, methods, draws, Seeds.stream(seed, s).nextLong(), 0);
      System.out.println(
          Results.row(
              setting.name(),
              beside(results, setting, 0),
              beside(results, setting, 1),
              beside(results, setting, 2),
              beside(results, setting, 3),
              TextTable.number(results.pLower(Method.PAPER, Method.LOGISTIC), 1),
              TextTable.number(results.pLower(Method.PAPER, Method.PROPORTIONAL_ODDS), 1)));
      all.add(results);
    }
    printRelative(ALTERNATIVES, all);
    System.out.println(
        meanRatios(ALTERNATIVES, "The same, relative to the first column", all, Method.REPAIRED));
  }

  /**
   * Learned scales beside the paper's protocol, on the draws of {@link #run} and {@link #runWide}.
   */
  static void runLearned(int draws, long seed) {
    printRelative(
        LEARNED,
        IntStream.range(0, SETTINGS.size())
            .mapToObj(
                s ->
                    measure(
                        SETTINGS.get(s),
                        withPaper(LEARNED),
                        draws,
                        Seeds.stream(seed, s).nextLong(),
                        0))
            .toList());
    System.out.println();
    runWide(LEARNED, Math.max(2, draws / 10), seed);
    System.out.println();
  }

  private static List<Method> withPaper(List<Method> methods) {
    return Stream.concat(Stream.of(Method.PAPER), methods.stream()).toList();
  }

  private static void printRelative(List<Method> methods, List<Results> all) {
    System.out.println(
        "\nError relative to the paper's protocol on the same draws (standard error).\n");
    System.out.println(relativeHeader(methods, "Differences; intercepts"));
    for (int s = 0; s < SETTINGS.size(); s++) {
      System.out.println(relative(methods, SETTINGS.get(s).name(), all.get(s)));
    }
    System.out.println(meanRatios(methods, "Mean of the ten", all, Method.PAPER));
  }

  private static String meanRatios(
      List<Method> methods, String name, List<Results> all, Method base) {
    return alternatives(
        methods,
        name,
        method ->
            TextTable.number(
                all.stream()
                    .mapToDouble(results -> results.mean(method) / results.mean(base))
                    .average()
                    .orElseThrow(),
                3));
  }

  private static String relativeHeader(List<Method> methods, String name) {
    return Results.header(
        Stream.concat(Stream.of(name), methods.stream().map(method -> method.title))
            .toArray(String[]::new));
  }

  private static String alternatives(
      List<Method> methods, String name, Function<Method, String> cell) {
    return Results.row(Stream.concat(Stream.of(name), methods.stream().map(cell)).toArray());
  }

  static void runWide(int draws, long seed) {
    runWide(ALTERNATIVES, draws, seed);
  }

  private static void runWide(List<Method> methods, int draws, long seed) {
    Setting setting = SETTINGS.get(7);
    System.out.println(relativeHeader(methods, "200 features, 10 with an effect"));
    System.out.println(
        relative(methods, setting.name(), measure(setting, withPaper(methods), draws, seed, 190)));
  }

  private static Results measure(
      Setting setting, List<Method> methods, int draws, long seed, int idleFeatures) {
    return new Results(
        IntStream.range(0, draws)
            .parallel()
            .mapToObj(
                draw -> {
                  List<PaperDesign.Sample> samples =
                      setting.draw(Seeds.stream(seed, draw).nextLong(), idleFeatures);
                  List<Observation> rows =
                      samples.stream()
                          .map(sample -> Data.dense(sample.stage(), 1, sample.features()))
                          .toList();
                  return methods.stream()
                      .collect(
                          Collectors.toMap(
                              method -> method,
                              method ->
                                  1e5 * error(method.fit(rows, Method.Grid.SIMULATED), samples)));
                })
            .toList());
  }

  /** The mean squared error of the last stage's probability against the truth. */
  public static double error(ToDoubleFunction<double[]> model, List<PaperDesign.Sample> samples) {
    return samples.stream()
        .mapToDouble(
            sample ->
                Math.pow(
                    model.applyAsDouble(sample.features()) - Reach.sigmoid(sample.logOdds()[2]), 2))
        .average()
        .orElseThrow();
  }

  private static String beside(Results results, Setting setting, int position) {
    if (2 * position >= setting.published.length) {
      return "";
    }
    Method method = PUBLISHED.get(position);
    double z =
        (results.mean(method) - setting.published[2 * position])
            / Math.hypot(results.standardError(method), setting.published[2 * position + 1]);
    return String.format(
        Locale.ROOT,
        "%.3g (%.2g); %.3g; z %+.1f",
        results.mean(method),
        results.standardError(method),
        setting.published[2 * position],
        z);
  }

  private static String relative(List<Method> methods, String name, Results results) {
    Function<Method, String> ratio =
        method ->
            String.format(
                Locale.ROOT,
                "%.3f (%.3f)",
                results.mean(method) / results.mean(Method.PAPER),
                results.standardError(method, Method.PAPER) / results.mean(Method.PAPER));
    return alternatives(methods, name, ratio);
  }
}
