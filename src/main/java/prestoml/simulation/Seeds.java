package prestoml.simulation;

import java.util.SplittableRandom;
import prestoml.model.Reach;
import prestoml.util.Hashing;

/** Independent random streams from one seed. */
public final class Seeds {
  private Seeds() {}

  /** The stream for one row or draw; it does not depend on how rows are partitioned. */
  public static SplittableRandom stream(long seed, long index) {
    return new SplittableRandom(Hashing.mix(Hashing.mix(seed) + index));
  }

  /** A stage drawn from falling log-odds. */
  public static int stage(double[] logOdds, SplittableRandom random) {
    double chance = random.nextDouble();
    int stage = 0;
    while (stage < logOdds.length && chance < Reach.sigmoid(logOdds[stage])) {
      stage++;
    }
    return stage;
  }
}
