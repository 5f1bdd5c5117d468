package prestoml.files;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import prestoml.spark.ml.Staged;
import prestoml.util.BadInputException;

/** Finds the files of a {@link Source}. */
final class Listing {
  private Listing() {}

  static Source of(String name, Configuration hadoop) throws IOException {
    Path path = new Path(name);
    FileSystem system = Staged.fileSystem(path, hadoop);
    FileStatus[] matches =
        system.exists(path) ? new FileStatus[] {system.getFileStatus(path)} : glob(system, path);
    if (matches.length == 0) {
      throw new BadInputException("Input " + name + " does not exist.");
    }

    List<FileStatus> files = new ArrayList<>();
    for (FileStatus match : matches) {
      if (match.isFile() && isHidden(match)) {
        throw new BadInputException(
            "Spark does not read files whose names start with _ or a dot. Rename " + name + ".");
      }
      collect(system, match, files);
    }
    List<String> passedOver =
        files.stream()
            .filter(Listing::isHidden)
            .map(file -> file.getPath().getName())
            .sorted()
            .toList();
    files.removeIf(Listing::isHidden);
    if (files.isEmpty()) {
      throw new BadInputException("Input " + name + " is empty.");
    }
    if (files.stream().anyMatch(Lakes::mayBeData)) {
      Lakes.refuseAbove(system, matches);
    }
    return new Source(
        name,
        hadoop,
        Arrays.stream(matches).map(FileStatus::getPath).toList(),
        files.stream().map(FileStatus::getPath).sorted().toList(),
        files.stream().mapToLong(FileStatus::getLen).sum(),
        passedOver);
  }

  private static FileStatus[] glob(FileSystem system, Path pattern) {
    try {
      FileStatus[] matches = system.globStatus(pattern);
      return matches == null
          ? new FileStatus[0]
          : Arrays.stream(matches).filter(match -> !isHidden(match)).toArray(FileStatus[]::new);
    } catch (IOException e) {
      throw new BadInputException(
          "Input %s does not exist, and cannot be read as a pattern: %s", pattern, e.getMessage());
    }
  }

  private static void collect(FileSystem system, FileStatus status, List<FileStatus> files)
      throws IOException {
    if (status.isDirectory()) {
      for (FileStatus child : system.listStatus(status.getPath())) {
        if (Lakes.mayMark(child)) {
          Lakes.refuseAt(system, status.getPath());
        }
        String name = child.getPath().getName();
        if (!isHidden(child)
            || (child.isFile() && name.startsWith("_") && Format.ofName(name).isPresent())) {
          collect(system, child, files);
        }
      }
    } else if (status.getLen() > 0) {
      files.add(status);
    }
  }

  private static boolean isHidden(FileStatus status) {
    String name = status.getPath().getName();
    return name.startsWith(".") || (name.startsWith("_") && !name.contains("="));
  }
}
