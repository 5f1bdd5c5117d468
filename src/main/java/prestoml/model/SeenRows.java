package prestoml.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import prestoml.util.Checks;

/**
 * What a model remembers of the rows that it has learned from, beyond their loss.
 *
 * @param fingerprints one for the rows of each fit and refresh, the latest last
 * @param constants the columns that held one value in the first fit, each with that cell. One that
 *     is no feature yet has held it ever since
 * @param time the column of the rows' times; null if they had none, as {@code until} is then
 * @param until for each boundary, the latest time of a row that counted there, in microseconds
 * @param keys the columns that are keys of the properties in another
 * @param gaps by column, the share of the rows that lacked a value; the mean over the fits
 * @param baselines by the name of each variable
 */
public record SeenRows(
    List<Long> fingerprints,
    Map<String, String> constants,
    String time,
    long[] until,
    List<String> keys,
    Map<String, Double> gaps,
    Map<String, Baseline> baselines)
    implements Serializable {
  /** For a model that was saved before format version 5. */
  public static final SeenRows UNKNOWN =
      new SeenRows(List.of(), Map.of(), null, null, List.of(), Map.of(), Map.of());

  private static final int MOST_FINGERPRINTS = 10_000;

  public SeenRows {
    fingerprints = List.copyOf(fingerprints);
    constants = new LinkedHashMap<>(constants);
    keys = List.copyOf(keys);
    gaps = new LinkedHashMap<>(gaps);
    baselines = new LinkedHashMap<>(baselines);
    Checks.require(
        (time == null) == (until == null), "its record of the rows' times is incomplete");
  }

  /** With one more batch of rows. {@code column} and {@code latest} are null if it has no times. */
  public SeenRows plus(
      long fingerprint, String column, long[] latest, Map<String, Double> newGaps) {
    Map<String, Double> shares = new LinkedHashMap<>(gaps);
    newGaps.forEach(
        (name, share) ->
            shares.merge(name, share, (old, now) -> old + (now - old) / (fingerprints.size() + 1)));
    List<Long> all = new ArrayList<>(fingerprints);
    all.add(fingerprint);
    long[] later =
        latest == null
            ? until
            : until == null
                ? latest
                : IntStream.range(0, latest.length)
                    .mapToLong(k -> Math.max(latest[k], until[k]))
                    .toArray();
    return new SeenRows(
        all.subList(Math.max(0, all.size() - MOST_FINGERPRINTS), all.size()),
        constants,
        column == null ? time : column,
        later,
        keys,
        shares,
        baselines);
  }

  public SeenRows with(Map<String, Baseline> others) {
    return new SeenRows(fingerprints, constants, time, until, keys, gaps, others);
  }
}
