package prestoml.columns;

/** A choice that an error or a warning may advise, as the command line and the library spell it. */
public enum Setting {
  FEATURES("--features", "featureCols"),
  DROP("--drop", "dropCols"),
  CATEGORICAL("--categorical", "categoricalCols"),
  ORDER("--order", "stageOrder"),
  COUNTS("--counts", "countCols"),
  STRICT("--strict", "strict");

  private final String flag;
  private final String param;

  Setting(String flag, String param) {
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
