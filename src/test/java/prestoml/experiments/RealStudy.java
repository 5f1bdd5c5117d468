package prestoml.experiments;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.blocks.Observation;
import prestoml.metrics.Scores;
import prestoml.model.Ranking;
import prestoml.report.TextTable;
import prestoml.simulation.Seeds;

/** Repeated random splits of a real table. */
public final class RealStudy {
  // The last of each list is the one that z is of.
  static final List<Method> PAPERS =
      List.of(
          Method.LOGISTIC, Method.PROPORTIONAL_ODDS, Method.PAPER, Method.DEFAULT, Method.ENSEMBLE);
  static final List<Method> LEARNED =
      List.of(Method.LOGISTIC, Method.PROPORTIONAL_ODDS, Method.LEARNED_EACH, Method.LEARNED);

  private final List<Method> methods;

  private final List<String> logLoss = new ArrayList<>();
  private final List<String> binned = new ArrayList<>();

  private final int mostSplits;

  RealStudy(int mostSplits, List<Method> methods) {
    this.methods = methods;
    this.mostSplits = mostSplits;
  }

  private record Score(double logLoss, double binnedError) {}

  void add(String name, List<Observation> rows, double trainingShare, int splits, long seed) {
    List<Map<Method, Score>> scores =
        IntStream.range(0, Math.min(splits, mostSplits))
            .parallel()
            .mapToObj(
                split -> {
                  List<List<Observation>> sides =
                      split(rows, trainingShare, Seeds.stream(seed, split).nextLong());
                  return methods.stream()
                      .collect(
                          Collectors.toMap(
                              method -> method,
                              method ->
                                  score(method.fit(sides.get(0), Method.Grid.REAL), sides.get(1))));
                })
            .toList();
    logLoss.add(row(name + " (" + scores.size() + " splits)", scores, Score::logLoss));
    binned.add(row(name + " (" + scores.size() + " splits)", scores, Score::binnedError));
    System.err.println(logLoss.get(logLoss.size() - 1) + "\n" + binned.get(binned.size() - 1));
  }

  /** Training rows, then test rows, with every stage on both sides. */
  public static List<List<Observation>> split(
      List<Observation> rows, double trainingShare, long seed) {
    long stages = stages(rows);
    List<Observation> shuffled = new ArrayList<>(rows);
    Random random = new Random(seed);
    int cut = (int) Math.round(trainingShare * rows.size());
    for (int attempt = 0; attempt < 1000; attempt++) {
      Collections.shuffle(shuffled, random);
      List<List<Observation>> sides =
          List.of(shuffled.subList(0, cut), shuffled.subList(cut, rows.size()));
      if (sides.stream().allMatch(side -> stages(side) == stages)) {
        return sides;
      }
    }
    throw new IllegalArgumentException("No split has every stage on both sides.");
  }

  private static long stages(List<Observation> rows) {
    return rows.stream().mapToInt(Observation::stage).distinct().count();
  }

  private static Score score(ToDoubleFunction<double[]> model, List<Observation> test) {
    long last = stages(test) - 1;
    TreeMap<Double, double[]> groups = new TreeMap<>();
    double loss = 0;
    for (Observation row : test) {
      double p = model.applyAsDouble(row.values());
      loss -= Scores.log(row.stage() == last ? p : 1 - p);
      groups.computeIfAbsent(p, unused -> new double[2])[row.stage() == last ? 0 : 1]++;
    }
    double positives = groups.values().stream().mapToDouble(group -> group[0]).sum();
    Ranking ranking = new Ranking(positives, test.size() - positives, 0, 0);
    groups.forEach((p, group) -> ranking.add(p, group[0], group[1]));
    return new Score(loss / test.size(), ranking.binnedError());
  }

  private String row(String name, List<Map<Method, Score>> scores, ToDoubleFunction<Score> metric) {
    Results results =
        new Results(
            scores.stream()
                .map(
                    draw ->
                        methods.stream()
                            .collect(
                                Collectors.toMap(
                                    method -> method,
                                    method -> metric.applyAsDouble(draw.get(method)))))
                .toList());
    Method better =
        results.mean(Method.LOGISTIC) < results.mean(Method.PROPORTIONAL_ODDS)
            ? Method.LOGISTIC
            : Method.PROPORTIONAL_ODDS;
    Method last = methods.get(methods.size() - 1);
    double behind =
        (results.mean(last) - results.mean(better)) / results.standardError(last, better);
    return Results.row(
        Stream.of(
                Stream.of(name),
                methods.stream().map(method -> TextTable.number(results.mean(method), 4)),
                Stream.of(String.format(Locale.ROOT, "%+.1f", behind)))
            .flatMap(cells -> cells)
            .toArray());
  }

  void print() {
    if (logLoss.isEmpty()) {
      return;
    }
    String header =
        Results.header(
            Stream.of(
                    Stream.of("Data"), methods.stream().map(method -> method.title), Stream.of("z"))
                .flatMap(cells -> cells)
                .toArray(String[]::new));
    System.out.println(
        "z is the last method's score less the better baseline's, in standard errors of the paired difference over splits.");
    System.out.println("\nLast-stage log loss\n\n" + header + "\n" + String.join("\n", logLoss));
    System.out.println("\nBinned squared error\n\n" + header + "\n" + String.join("\n", binned));
  }
}
