package prestoml.testing;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import prestoml.files.ReadOptions;
import prestoml.fit.LossChoice;
import prestoml.fit.Search;
import prestoml.fit.Settings;
import prestoml.model.Link;
import prestoml.parse.TimeFormat;
import prestoml.solver.CurvatureMode;
import prestoml.solver.PenaltySettings;
import prestoml.solver.PenaltyShape;

/** The settings that users get unless they say otherwise. */
public final class Usual {
  public static final ReadOptions DETECT =
      new ReadOptions(
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          false,
          TimeFormat.Order.UNKNOWN,
          List.of(),
          Optional.empty(),
          false);

  private Usual() {}

  /** A fit at one strength, with the default solver. */
  public static Settings fixed(PenaltySettings penalty, double regParam) {
    return standard(penalty, OptionalDouble.of(regParam), Search.DEFAULT);
  }

  /** A tuned fit, with the default solver. */
  public static Settings tuned(PenaltySettings penalty, Search search) {
    return standard(penalty, OptionalDouble.empty(), search);
  }

  private static Settings standard(
      PenaltySettings penalty, OptionalDouble regParam, Search search) {
    return new Settings(
        penalty,
        regParam,
        search,
        CurvatureMode.AUTO,
        Settings.DEFAULT_MAX_ITER,
        Settings.DEFAULT_TOL,
        false,
        LossChoice.AUTO,
        Link.LOGIT);
  }

  /** The paper's penalty with this share of L1, in another shape. */
  public static PenaltySettings penalty(double mix, PenaltyShape shape) {
    return new PenaltySettings(
        mix, true, 0, Integer.MAX_VALUE, 0, new double[0], new int[0], shape, new int[0]);
  }
}
