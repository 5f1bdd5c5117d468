package prestoml.columns;

import java.util.Locale;

/** What a column is for, when it is not a feature. */
public enum Role {
  OUTCOME,
  WEIGHT,
  FOLD,
  GROUP,
  TIME,
  ID,
  RECORD;

  /** The word that users see. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
