package prestoml.tuning;

import java.util.Arrays;

/** What cross-validation minimises. */
public enum Metric {
  LOG_LOSS("logLoss"),
  BRIER("brier"),
  RARE_LOG_LOSS("rareLogLoss");

  private final String paramValue;

  Metric(String paramValue) {
    this.paramValue = paramValue;
  }

  public String paramValue() {
    return paramValue;
  }

  public static Metric named(String paramValue) {
    return Arrays.stream(values())
        .filter(metric -> metric.paramValue.equals(paramValue))
        .findFirst()
        .orElseThrow();
  }
}
