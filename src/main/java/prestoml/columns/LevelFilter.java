package prestoml.columns;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import prestoml.blocks.Observation;
import prestoml.distributed.Bytes;
import prestoml.scoring.LevelSource;
import prestoml.sheets.Sheets;

/**
 * A Bloom filter of the levels of hashed columns, whose names a model does not keep. It may take a
 * new level for a known one, but never the reverse. Part of the saved formats; Spark's own filter
 * is not read alike by all its versions.
 *
 * @param bits in base 64
 */
public record LevelFilter(String bits) implements Serializable {
  private static final int PROBES = 4;
  private static final int BITS_PER_LEVEL = 24;
  private static final int MOST_BYTES = 1 << 19;

  /** One job, for about so many levels. */
  public static LevelFilter of(Sheets sheets, List<LevelSource> sources, long levels) {
    int size = (int) Math.min(MOST_BYTES, levels * BITS_PER_LEVEL / Byte.SIZE);
    int[] columns = sheets.positions(sources.stream().map(LevelSource::column).toList());
    LevelSource[] readers = sources.toArray(LevelSource[]::new);
    byte[] filter =
        Bytes.reduce(
            sheets.rdd(),
            byte[].class,
            part -> {
              byte[] own = new byte[size];
              part.forEachRemaining(
                  sheet -> {
                    for (int i = 0; i < columns.length; i++) {
                      for (Object cell : sheet.cells(columns[i])) {
                        for (int bit : probes(readers[i].column(), readers[i].level(cell), size)) {
                          own[bit >> 3] |= (byte) (1 << (bit & 7));
                        }
                      }
                    }
                  });
              return own;
            },
            (one, other) -> {
              for (int i = 0; i < size; i++) {
                one[i] |= other[i];
              }
              return one;
            });
    return new LevelFilter(Base64.getEncoder().encodeToString(filter));
  }

  private static int[] probes(String column, String level, int bytes) {
    long hash = Observation.mix(column + "=" + level);
    int[] probes = new int[PROBES];
    Arrays.setAll(probes, i -> Math.floorMod(Observation.mix(hash + i), bytes * Byte.SIZE));
    return probes;
  }

  public SeenLevels of(LevelSource source) {
    byte[] filter = Base64.getDecoder().decode(bits);
    return new SeenLevels(
        source,
        level ->
            Arrays.stream(probes(source.column(), level, filter.length))
                .allMatch(bit -> (filter[bit >> 3] & (1 << (bit & 7))) != 0));
  }
}
