package prestoml.solver;

import java.util.ArrayList;
import java.util.List;

/**
 * Which of a slot's boundaries share a coefficient, and the moves that keep them together.
 *
 * @param lastFree boundaries after this one share its coefficient
 * @param anchor the boundary that is penalised directly
 * @param outward the shift of all boundaries; then for each gap the shift of those on its far side
 *     from the anchor, which changes one difference and nothing else
 * @param runs the shift of every run of neighbours
 * @param singles the shift of each coefficient alone
 */
record Ties(int lastFree, int anchor, Move[] outward, Move[] runs, Move[] singles) {
  static Ties of(int boundaries, int lastFree, int wantedAnchor) {
    int anchor = Math.min(wantedAnchor, lastFree);
    List<Move> outward = new ArrayList<>();
    List<Move> runs = new ArrayList<>();
    List<Move> singles = new ArrayList<>();
    for (int from = 0; from <= lastFree; from++) {
      for (int to = lastFree; to >= from; to--) {
        Move move = new Move(from, to == lastFree ? boundaries - 1 : to);
        runs.add(move);
        if ((to == lastFree && (from == 0 || from > anchor)) || (from == 0 && to < anchor)) {
          outward.add(move);
        }
        if (from == to) {
          singles.add(move);
        }
      }
    }
    return new Ties(
        lastFree,
        anchor,
        outward.toArray(Move[]::new),
        runs.toArray(Move[]::new),
        singles.toArray(Move[]::new));
  }

  /** The shift of all boundaries. */
  Move all() {
    return outward[0];
  }
}
