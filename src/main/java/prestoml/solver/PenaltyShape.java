package prestoml.solver;

import java.util.Arrays;

/** The kinds of {@link Penalty}. Each is made from the paper's, whose ties and weights it takes. */
public enum PenaltyShape {
  ADJACENT("adjacent"),
  GROUP("group") {
    @Override
    Penalty of(Chain chain) {
      return Group.of(chain);
    }
  },
  SEMI_PARALLEL("semiParallel") {
    @Override
    Penalty of(Chain chain) {
      return SemiParallel.of(chain);
    }
  };

  private final String paramValue;

  PenaltyShape(String paramValue) {
    this.paramValue = paramValue;
  }

  public static PenaltyShape named(String paramValue) {
    return Arrays.stream(values())
        .filter(shape -> shape.paramValue.equals(paramValue))
        .findFirst()
        .orElseThrow();
  }

  Penalty of(Chain chain) {
    return chain;
  }
}
