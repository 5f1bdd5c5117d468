package prestoml.train;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.feature.Basis;
import prestoml.feature.Layout;
import prestoml.fit.bayes.FitDiagnostics;

/**
 * Finds the columns whose effects depend on each other, among those that matter most.
 * docs/learning.md gives the constants' origin.
 */
final class InteractionSearch {
  private static final int COLUMNS_TRIED = 12;
  private static final int MOST_PAIRS = 8;

  /** A category takes part with its commonest levels. */
  private static final int LEVELS = 8;

  /** An amount takes part with its normal score and its three widest hats. */
  private static final int CURVE_FEATURES = 4;

  /** The log of the Bayes factor that a pair needs. */
  private static final double LEAST_EVIDENCE = 5;

  private InteractionSearch() {}

  private record Candidate(String name, Basis basis, double swing) {}

  /** At most one pass. */
  static List<Layout.Pair> find(Layout layout, double[][] swings, FitDiagnostics diagnostics) {
    List<Layout.Part> parts = layout.parts();
    int[] starts = layout.starts();
    List<Candidate> tried =
        IntStream.range(0, parts.size())
            .mapToObj(
                p ->
                    new Candidate(
                        parts.get(p).name(),
                        basis(parts.get(p), starts[p], diagnostics),
                        Arrays.stream(swings[p]).sum()))
            .filter(candidate -> candidate.basis.size() > 0)
            .sorted(Comparator.comparingDouble(candidate -> -candidate.swing))
            .limit(COLUMNS_TRIED)
            .toList();
    if (tried.size() < 2) {
      return List.of();
    }
    double[][] evidence = diagnostics.screen(tried.stream().map(Candidate::basis).toList());
    record Found(Candidate first, Candidate second, double evidence) {}
    return IntStream.range(0, tried.size())
        .boxed()
        .flatMap(
            a ->
                IntStream.range(0, a)
                    .mapToObj(b -> new Found(tried.get(b), tried.get(a), evidence[a][b])))
        .filter(found -> found.evidence > LEAST_EVIDENCE)
        .sorted(Comparator.comparingDouble(found -> -found.evidence))
        .limit(MOST_PAIRS)
        .map(
            found ->
                new Layout.Pair(
                    found.first.name + " x " + found.second.name,
                    found.first.basis,
                    found.second.basis))
        .toList();
  }

  private static Basis basis(Layout.Part part, int start, FitDiagnostics diagnostics) {
    IntStream features = IntStream.empty();
    boolean centred = true;
    if (part instanceof Layout.Amount amount && amount.curve().size() > 0) {
      features =
          amount.curve().size() == 1
              ? IntStream.of(start)
              : IntStream.rangeClosed(start + 1, start + CURVE_FEATURES);
    } else if (part instanceof Layout.Category) {
      // Two levels are a flag. More are left uncentred, so that their products stay sparse.
      centred = part.size() == 2;
      features =
          IntStream.range(start, start + part.size())
              .boxed()
              .sorted(Comparator.comparingDouble(j -> -(float) diagnostics.mean(j)))
              .limit(centred ? 1 : LEVELS)
              .mapToInt(j -> j)
              .sorted();
    }
    int[] varying = diagnostics.varying(features.toArray());
    return new Basis(
        varying,
        centred
            ? Arrays.stream(varying).mapToDouble(diagnostics::mean).toArray()
            : new double[varying.length]);
  }
}
