package prestoml.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import prestoml.files.Input;
import prestoml.spark.ml.Locations;
import prestoml.spark.ml.Staged;
import prestoml.util.BadInputException;
import prestoml.workflow.SavedModels;

/** A command's outputs. None appears until all are written. */
final class Outputs implements AutoCloseable {
  private final Session session;
  private final boolean overwrite;
  private final Optional<Input> input;
  private final List<Staged> staged = new ArrayList<>();

  Outputs(Session session, boolean overwrite, Optional<Input> input) {
    this.session = session;
    this.overwrite = overwrite;
    this.input = input;
  }

  /**
   * Reserves a path, or refuses it at once. Even with --overwrite, only an earlier output is
   * replaced.
   */
  Staged add(String path) {
    try {
      Staged output = new Staged(path, session.hadoop(path), overwrite);
      staged.add(output);
      check(path, output);
      return output;
    } catch (java.nio.file.FileAlreadyExistsException e) {
      throw new BadInputException(path + " already exists. Give --overwrite to replace it.");
    } catch (IOException | IllegalArgumentException e) {
      throw BadInputException.of(e, "Cannot write " + path + ": " + e.getMessage());
    }
  }

  /** Reserves a path that must leave a saved model as it is. */
  Staged addBeside(String model, String path) throws IOException {
    Staged output = add(path);
    Path folder = new Path(model);
    BadInputException.require(
        !Locations.overlap(
            Staged.fileSystem(folder, session.hadoop(model)).makeQualified(folder),
            output.target()),
        "Writing " + path + " would change the model. Choose another path.");
    return output;
  }

  private void check(String path, Staged output) throws IOException {
    Path target = output.target();
    FileSystem files = output.files();
    if (input.isPresent() && input.get().liesAtOrUnder(target)) {
      throw new BadInputException(
          "Writing " + path + " would destroy the input. Choose another path.");
    }
    if (staged.stream()
        .anyMatch(other -> other != output && Locations.overlap(other.target(), target))) {
      throw new BadInputException(
          path + " is, or lies inside, another output. Give each output a path of its own.");
    }
    if (files.exists(target)
        && files.getFileStatus(target).isDirectory()
        && files.listStatus(target).length > 0
        && !SavedModels.isSavedAt(files, target)
        && !files.exists(new Path(target, "_SUCCESS"))) {
      throw new BadInputException(
          path
              + " is a folder that holds neither a model nor a table from Spark, so it is not replaced.");
    }
  }

  void commit() throws IOException {
    for (Staged output : staged) {
      output.commit(session::warn);
      session.progress("wrote " + output.name());
    }
  }

  @Override
  public void close() throws IOException {
    for (Staged output : staged) {
      output.close();
    }
  }
}
