package prestoml.solver;

import java.util.Arrays;

/** The kinds of {@link Penalty}. Each is made from the paper's, whose ties and weights it takes. */
public enum PenaltyShape {
  ADJACENT("adjacent"),
  GROUP("group") {
    @Override
    Penalty of(FusedPenalty chain) {
      return GroupLassoPenalty.of(chain);
    }
  },
  SEMI_PARALLEL("semiParallel") {
    @Override
    Penalty of(FusedPenalty chain) {
      return SemiParallelPenalty.of(chain);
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

  Penalty of(FusedPenalty chain) {
    return chain;
  }
}
