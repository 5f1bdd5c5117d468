package prestoml.spark.ml;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/**
 * Compares qualified paths by where they lead, through any link or second mount of a local disk.
 */
public final class Locations {
  private Locations() {}

  /** Whether one path is another, or lies within it. */
  public static boolean liesIn(Path inner, Path outer) {
    if ((inner + "/").startsWith(outer + "/")) {
      return true;
    }
    if (!isLocal(inner) || !isLocal(outer)) {
      return false;
    }
    java.nio.file.Path within = resolved(local(outer));
    // A link on the way to the inner path is lost with the folder that holds it, too.
    return Stream.of(local(inner), resolved(local(inner)))
        .flatMap(path -> Stream.iterate(path, Objects::nonNull, java.nio.file.Path::getParent))
        .anyMatch(above -> isSame(above, within));
  }

  /** Whether one of two paths lies in the other. */
  public static boolean overlap(Path one, Path other) {
    return liesIn(one, other) || liesIn(other, one);
  }

  private static boolean isLocal(Path path) {
    return "file".equals(path.toUri().getScheme());
  }

  private static java.nio.file.Path local(Path path) {
    return new File(path.toUri().getPath()).toPath();
  }

  /** Without links, as far as it exists. */
  private static java.nio.file.Path resolved(java.nio.file.Path path) {
    try {
      return path.toRealPath();
    } catch (IOException absent) {
      return path.getParent() == null
          ? path
          : resolved(path.getParent()).resolve(path.getFileName());
    }
  }

  private static boolean isSame(java.nio.file.Path one, java.nio.file.Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException absent) {
      return false;
    }
  }
}
