package prestoml.data;

/** A choice that an error or a warning may advise, as the command line and the library spell it. */
public enum OptionName {
  FEATURES("--features", "featureCols"),
  DROP("--drop", "dropCols"),
  CATEGORICAL("--categorical", "categoricalCols"),
  ORDER("--order", "stageOrder"),
  COUNTS("--counts", "countCols"),
  STRICT("--strict", "strict"),
  WHERE("--where", "the filter"),
  NUMERIC("--numeric", "numericCols"),
  DATES("--dates", "dateCols"),
  LITERAL("--literal", "literalCols"),
  IGNORE_CASE("--ignore-case", "ignoreCaseCols"),
  TAGS("--tags", "tagCols"),
  TEXT("--text", "textCols"),
  INCREASING("--increasing", "increasingCols"),
  DECREASING("--decreasing", "decreasingCols"),
  DATE_ORDER("--date-order dmy, mdy or ymd", "dateOrder dmy, mdy or ymd"),
  TOTALS("--totals", "totals"),
  EMPTY("--empty", "emptyOutcome"),
  EVENTS("--events, --order and --id", "JourneyAssembler"),
  TIME("--time", "timeCol"),
  WINDOW("--window", "windows"),
  LOG_END("--log-end", "logEnd"),
  FORGETTING("--forgetting-factor", "forgettingFactor"),
  NEWLY_CLOSED("--newly-closed", "newlyClosed"),
  ALLOW_REPEATS("--allow-repeats", "allowRepeats");

  private final String flag;
  private final String param;

  OptionName(String flag, String param) {
    this.flag = flag;
    this.param = param;
  }

  public String flag() {
    return flag;
  }

  public String param() {
    return param;
  }
}
