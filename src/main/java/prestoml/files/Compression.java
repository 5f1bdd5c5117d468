package prestoml.files;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import prestoml.spark.ml.Staged;
import prestoml.spark.sql.Failures;

/** Unpacks a file by what its first bytes show, whatever it is named. */
final class Compression {
  /** Each format's first bytes, under its name in commons-compress. */
  private static final Map<String, String> MARKS =
      Map.of(
          CompressorStreamFactory.GZIP, "1f8b.*",
          CompressorStreamFactory.BZIP2, "425a683.314159.*",
          CompressorStreamFactory.ZSTANDARD, "(28b52ffd|5.2a4d18).*",
          CompressorStreamFactory.LZ4_FRAMED, "04224d18.*",
          CompressorStreamFactory.XZ, "fd377a585a00.*");

  private static final int MARK_BYTES = 8;

  /** Of Parquet and ORC, whose files may be named for the codec inside them. */
  private static final String COLUMNAR = "(50415231|4f5243).*";

  private Compression() {}

  /**
   * A file's bytes.
   *
   * @param suitsSpark whether Spark, which goes by the name, would unpack it rightly too
   */
  record Unpacked(InputStream bytes, boolean packed, boolean suitsSpark) implements AutoCloseable {
    @Override
    public void close() throws IOException {
      bytes.close();
    }
  }

  static Unpacked open(Path file, Configuration hadoop) throws IOException {
    InputStream raw = new BufferedInputStream(Staged.fileSystem(file, hadoop).open(file), 1 << 16);
    try {
      raw.mark(MARK_BYTES);
      String head = HexFormat.of().formatHex(raw.readNBytes(MARK_BYTES));
      raw.reset();
      Optional<String> shown =
          MARKS.keySet().stream().filter(format -> head.matches(MARKS.get(format))).findFirst();
      CompressionCodec codec = new CompressionCodecFactory(hadoop).getCodec(file);
      String named = codec == null ? "" : codec.getDefaultExtension();
      if (shown.isPresent()) {
        boolean agrees =
            (named.equals(".gz") && shown.get().equals(CompressorStreamFactory.GZIP))
                || (named.equals(".bz2") && shown.get().equals(CompressorStreamFactory.BZIP2));
        return new Unpacked(
            new CompressorStreamFactory(true).createCompressorInputStream(shown.get(), raw),
            true,
            agrees);
      }
      // Hadoop's own framings have no mark.
      return named.matches("\\.(deflate|lz4|snappy)") && !head.matches(COLUMNAR)
          ? new Unpacked(codec.createInputStream(raw), true, true)
          : new Unpacked(raw, false, codec == null);
    } catch (Exception e) { // Only newer versions of commons-compress throw an IOException.
      raw.close();
      throw new IOException(Failures.firstLine(Failures.root(e)), e);
    }
  }
}
