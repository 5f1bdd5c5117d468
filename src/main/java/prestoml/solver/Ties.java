package prestoml.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * Which of a slot's boundaries share a coefficient, and the moves that keep them together.
 *
 * @param lastFree boundaries after this one share its coefficient
 * @param anchor the boundary that is penalised directly
 * @param outward the shift of all boundaries; then for each gap the shift of those on its far side
 *     from the anchor, which changes one difference and nothing else
 * @param runs the shift of every run of neighbours; empty unless signs or a penalty on each
 *     coefficient need them
 * @param singles the shift of each coefficient alone
 */
record Ties(int lastFree, int anchor, Move[] outward, Move[] runs, Move[] singles) {
  static Ties of(int boundaries, int lastFree, int wantedAnchor, boolean withRuns) {
    int anchor = Math.min(wantedAnchor, lastFree);
    List<Move> outward = new ArrayList<>();
    List<Move> runs = new ArrayList<>();
    Move[] singles = new Move[lastFree + 1];
    IntUnaryOperator end = to -> to == lastFree ? boundaries - 1 : to;
    for (int from = 0; from <= lastFree; from++) {
      singles[from] = new Move(from, end.applyAsInt(from));
      if (from == 0 || from > anchor) {
        outward.add(new Move(from, boundaries - 1));
      }
      for (int to = anchor - 1; from == 0 && to >= 0; to--) {
        outward.add(new Move(0, to));
      }
      for (int to = lastFree; withRuns && to >= from; to--) {
        runs.add(new Move(from, end.applyAsInt(to)));
      }
    }
    return new Ties(
        lastFree, anchor, outward.toArray(Move[]::new), runs.toArray(Move[]::new), singles);
  }

  /** The shift of all boundaries. */
  Move all() {
    return outward[0];
  }
}
