package prestoml.report;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.feature.EffectGrid;
import prestoml.feature.Term;
import prestoml.model.FunnelData;
import prestoml.util.Indices;

/**
 * What two columns do together to the last stage's log-odds, at a few values of each. The report's
 * script reads these components by name.
 *
 * @param logOdds as [row][column], against the pair's average; NaN for levels that never came
 *     together
 */
public record PairPicture(
    String first, String second, List<String> rows, List<String> columns, double[][] logOdds) {
  /**
   * An amount is shown at the middle of so many equal shares of the rows, and a category at so many
   * of its commonest levels.
   */
  private static final int ROWS = 8;

  private static final int COLUMNS = 5;

  /** Empty unless the term is a pair. */
  static Optional<PairPicture> of(FunnelData data, TermEffects effects, int term) {
    return data.features()
        .terms()
        .get(term)
        .pairGrid()
        .map(
            grid -> {
              List<EffectGrid.Point> rows = usual(data, grid.first(), ROWS);
              List<EffectGrid.Point> columns = usual(data, grid.second(), COLUMNS);
              int last = data.boundaries().count() - 1;
              double average = effects.average(term)[last];
              return new PairPicture(
                  grid.first().name(),
                  grid.second().name(),
                  rows.stream().map(EffectGrid.Point::label).toList(),
                  columns.stream().map(EffectGrid.Point::label).toList(),
                  rows.stream()
                      .map(
                          row ->
                              columns.stream()
                                  .mapToDouble(
                                      column ->
                                          grid.features()
                                              .apply(row, column)
                                              .map(
                                                  own -> effects.logOdds(term, own)[last] - average)
                                              .orElse(Double.NaN))
                                  .toArray())
                      .toArray(double[][]::new));
            });
  }

  private static List<EffectGrid.Point> usual(FunnelData data, Term term, int count) {
    List<EffectGrid.Point> points = term.effectGrid(count).points();
    List<EffectGrid.Point> values =
        points.stream().filter(point -> !Double.isNaN(point.value())).toList();
    if (!values.isEmpty()) {
      // Ramps add points of their own.
      return values.size() <= count
          ? values
          : IntStream.range(0, count)
              .mapToObj(i -> values.get(i * (values.size() - 1) / (count - 1)))
              .toList();
    }
    double[] means = data.allMeans();
    int start = data.features().start(term);
    return Indices.sortedBy(points.size(), i -> -means[start + points.get(i).indicator()])
        .limit(count)
        .sorted()
        .mapToObj(points::get)
        .toList();
  }
}
