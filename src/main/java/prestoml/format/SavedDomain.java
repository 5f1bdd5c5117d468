package prestoml.format;

import java.util.Base64;
import java.util.Map;
import prestoml.model.LevelFilter;
import prestoml.model.TrainingDomain;

/** A {@link TrainingDomain}, as ColumnParser's Param {@code seen} holds it. */
public record SavedDomain(Map<String, double[]> ranges, Filter hashed) {
  /** A {@link LevelFilter} in base 64. */
  record Filter(String bits) {}

  public static SavedDomain of(TrainingDomain live) {
    return new SavedDomain(
        live.ranges(),
        Saved.orNull(
            live.hashed(), own -> new Filter(Base64.getEncoder().encodeToString(own.bits()))));
  }

  public TrainingDomain toLive() {
    return new TrainingDomain(
        ranges, Saved.orNull(hashed, own -> new LevelFilter(Base64.getDecoder().decode(own.bits))));
  }
}
